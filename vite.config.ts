// The builds, by --mode. `web` and `node` are the library, one file for each module so that users' bundlers can drop
// what they do not import. `cli` is the command, as CommonJS, which Node starts sooner than ES modules.
// Commander and uPlot are bundled, so the package has no dependency but the optional Dawn.

import { type BuildEnvironmentOptions, type ConfigEnv, defineConfig, type UserConfig } from 'vite';
import { sourceConfig } from './scripts/source-config.ts';

const LIBRARY = ['index', 'catalogue', 'gpu', 'algebra', 'formats', 'research'];
const external = [/^node:/, 'webgpu'];
// V8 folds a top-level const into optimised code, but not a var.
const topLevelVar = false;

/** npm leaves folders called node_modules out of a package. */
function entryFileNames({ name }: { name: string }): string {
  return `${name.replace('node_modules/', 'vendor/')}.js`;
}

function library(entries: string[]): BuildEnvironmentOptions {
  return {
    lib: { entry: entries.map((name) => `src/${name}.ts`), formats: ['es'] },
    rolldownOptions: {
      external,
      output: { topLevelVar, preserveModules: true, preserveModulesRoot: 'src', entryFileNames },
    },
  };
}

const BUILDS: Record<string, BuildEnvironmentOptions> = {
  web: library(LIBRARY),
  node: library([...LIBRARY, 'node']),
  // For scripts/run.mjs.
  script: { emptyOutDir: false, rolldownOptions: { output: { topLevelVar, chunkFileNames: '[name]-[hash].js' } } },
  cli: {
    minify: true,
    lib: { entry: 'src/cli/gpucrc.ts', formats: ['cjs'] },
    rolldownOptions: {
      external,
      platform: 'node',
      output: {
        topLevelVar,
        strict: true,
        entryFileNames: '[name].cjs',
        chunkFileNames: '[name].cjs',
        codeSplitting: { groups: [{ name: 'core', tags: ['$initial'] }] },
      },
    },
  },
};

export default defineConfig(
  ({ mode }: ConfigEnv): UserConfig => ({
    ...sourceConfig(mode === 'web' ? 'web' : 'node'),
    logLevel: 'warn',
    build: { outDir: `dist/${mode}`, target: 'es2022', minify: false, reportCompressedSize: false, ...BUILDS[mode] },
  }),
);
