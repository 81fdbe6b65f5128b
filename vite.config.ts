// Three builds, by --mode. `web` and `node` are the library, one file for each module so that users' bundlers can drop
// what they do not import. `cli` is the command, in few files so that it starts quickly.

import { type ConfigEnv, defineConfig, type UserConfig } from 'vite';
import { sourceConfig } from './scripts/source-config.ts';

const LIBRARY = ['index', 'catalogue', 'gpu', 'algebra'];

const ENTRIES: Record<string, string[]> = {
  web: LIBRARY.map((name) => `src/${name}.ts`),
  node: [...LIBRARY, 'node'].map((name) => `src/${name}.ts`),
  cli: ['src/cli/gpucrc.ts'],
};

export default defineConfig(
  ({ mode }: ConfigEnv): UserConfig => ({
    ...sourceConfig(mode === 'web' ? 'web' : 'node'),
    logLevel: 'warn',
    build: {
      outDir: `dist/${mode}`,
      target: 'es2022',
      minify: false,
      reportCompressedSize: false,
      lib: { entry: ENTRIES[mode], formats: ['es'] },
      rolldownOptions: {
        external: [/^node:/, 'webgpu', 'commander'],
        output: {
          preserveModules: mode !== 'cli',
          preserveModulesRoot: 'src',
          // V8 folds a top-level const into optimised code, but not a var.
          topLevelVar: false,
          entryFileNames: '[name].js',
          chunkFileNames: '[name].js',
        },
      },
    },
  }),
);
