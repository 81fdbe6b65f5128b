import type { UserConfig } from 'vite';
import { bundled } from './bundled.ts';
import { patches } from './patches.ts';
import { fromRoot } from './root.ts';

/** What Vite needs to load src/, whether for a build, a test or a script. */
export function sourceConfig(platform: 'web' | 'node'): UserConfig {
  return {
    publicDir: false,
    plugins: [bundled(), patches()],
    resolve: { alias: { '#platform': fromRoot(`src/${platform}/platform.ts`) } },
  };
}
