import { fileURLToPath } from 'node:url';
import type { UserConfig } from 'vite';
import { bundled } from './bundled.ts';

export function fromRoot(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

/** What Vite needs to load src/, whether for a build, a test or a script. */
export function sourceConfig(platform: 'web' | 'node'): UserConfig {
  return {
    publicDir: false,
    plugins: [bundled()],
    resolve: { alias: { '#platform': fromRoot(`src/${platform}/platform.ts`) } },
  };
}
