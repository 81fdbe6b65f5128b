// A Vite plugin for the command's build, which holds Commander so that it starts quickly and needs no dependency.

import { readFileSync } from 'node:fs';
import type { Plugin, Rolldown } from 'vite';
import { fromRoot } from './source-config.ts';

const EAGER = "const childProcess = require('node:child_process');";
/** Commander needs it only for subcommands that are other programs, and loading it is a fifth of our start-up. */
const LAZY = "const childProcess = { spawn: (...args) => require('node:child_process').spawn(...args) };";

export function bundleCommander(): Plugin {
  return {
    name: 'bundle-commander',
    transform(code: string, id: string): string | undefined {
      return id.endsWith('commander/lib/command.js') ? code.replace(EAGER, LAZY) : undefined;
    },
    generateBundle(this: Rolldown.PluginContext): void {
      const source = readFileSync(fromRoot('node_modules/commander/LICENSE'), 'utf8');
      this.emitFile({ type: 'asset', fileName: 'LICENSE.commander', source });
    },
  };
}
