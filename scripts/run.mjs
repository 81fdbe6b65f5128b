// Runs a TypeScript script of this repository through Vite, which Node 20 cannot do by itself.

import { resolve } from 'node:path';
import { runnerImport } from 'vite';

const [script] = process.argv.splice(2, 1);
await runnerImport(resolve(script));
