import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The package finds itself by name, so this holds wherever a script is bundled to. */
export function fromRoot(path: string): string {
  return join(dirname(createRequire(import.meta.url).resolve('gpucrc/package.json')), path);
}
