// Loads Dawn, the optional dependency that gives Node its WebGPU.

import { askForAdapter, unavailable } from '../gpu/adapter.js';
import { messageOf } from '../model/errors.js';

export interface DawnSetup {
  readonly flags: readonly string[];
  /** Drivers read these while Dawn looks for adapters. They are put back afterwards. */
  readonly environment?: Readonly<Record<string, string>>;
  readonly fallback?: boolean;
}

/** Dawn aborts the process if an instance is collected while one of its devices lives. */
const instances = new Map<string, GPU>();
let lastSearch: Promise<unknown> = Promise.resolve();

async function loadDawn(): Promise<(flags: string[]) => GPU> {
  try {
    return (await import('webgpu')).create;
  } catch (cause) {
    const missing = /MODULE_NOT_FOUND/.test(String((cause as { code?: unknown }).code));
    const problem = missing ? 'is not installed' : `did not load (${messageOf(cause).split('\n')[0]})`;
    throw unavailable(`the optional package "webgpu" ${problem}. Install it with: npm install webgpu`, cause);
  }
}

export async function askDawn({ flags, environment = {}, fallback }: DawnSetup): Promise<GPUAdapter | null> {
  const create = await loadDawn();
  const key = JSON.stringify([flags, environment]);
  const search = async (): Promise<GPUAdapter | null> => {
    const before = Object.keys(environment).map((name) => [name, process.env[name]] as const);
    Object.assign(process.env, environment);
    try {
      const gpu = instances.get(key) ?? create([...flags]);
      instances.set(key, gpu);
      return await askForAdapter(gpu, fallback);
    } catch {
      // With a `backend` or `adapter` flag, Dawn throws in place of returning null.
      return null;
    } finally {
      for (const [name, value] of before) {
        if (value === undefined) delete process.env[name];
        else process.env[name] = value;
      }
    }
  };
  // The environment is the whole process's, so searches take turns.
  const result = lastSearch.then(search);
  lastSearch = result;
  return result;
}
