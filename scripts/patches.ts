// A Vite plugin with our two changes to bundled libraries. A change that no longer applies fails the build.

import type { Plugin } from 'vite';

const PATCHES = [
  {
    // Commander needs it only for subcommands that are other programs, and loading it is a fifth of our start-up.
    file: 'commander/lib/command.js',
    from: "const childProcess = require('node:child_process');",
    to: "const childProcess = { spawn: (...args) => require('node:child_process').spawn(...args) };",
  },
  {
    // Under a POSIX locale Chromium's language is "en-US@posix", on which uPlot throws as it loads.
    file: 'uplot/dist/uPlot.esm.js',
    from: "new Intl.NumberFormat(domEnv ? nav.language : 'en-US')",
    to: "new Intl.NumberFormat('en-US')",
  },
];

export function patches(): Plugin {
  return {
    name: 'patches',
    transform(code: string, id: string): string | undefined {
      const patch = PATCHES.find(({ file }) => id.endsWith(file));
      if (patch && !code.includes(patch.from)) throw new Error(`${patch.file} no longer has: ${patch.from}`);
      return patch && code.replace(patch.from, patch.to);
    },
  };
}
