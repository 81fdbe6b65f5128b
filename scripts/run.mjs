// Runs a TypeScript script of this repository, which Node 20 cannot do by itself. The script and what it imports from
// src/ are bundled as the library is, so a benchmark measures the same code.

import { basename } from 'node:path';
import { build } from 'vite';

const [script] = process.argv.splice(2, 1);
await build({ mode: 'script', build: { ssr: script } });
process.chdir(process.env.INIT_CWD ?? '.');
await import(`../dist/script/${basename(script, '.ts')}.js`);
