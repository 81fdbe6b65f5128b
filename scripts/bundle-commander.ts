// A Vite plugin for the command's build, which holds Commander so that it starts quickly and needs no dependency.

import type { Plugin } from 'vite';

const EAGER = "const childProcess = require('node:child_process');";
/** Commander needs it only for subcommands that are other programs, and loading it is a fifth of our start-up. */
const LAZY = "const childProcess = { spawn: (...args) => require('node:child_process').spawn(...args) };";

export function bundleCommander(): Plugin {
  return {
    name: 'bundle-commander',
    transform(code: string, id: string): string | undefined {
      return id.endsWith('commander/lib/command.js') ? code.replace(EAGER, LAZY) : undefined;
    },
  };
}
