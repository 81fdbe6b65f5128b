// What differs between runtimes, for Node, Deno and Bun. web/platform.ts says what each export is for.

import { existsSync } from 'node:fs';
import type { Task, WorkerEvents, WorkerHandle } from '../cpu/worker-protocol.js';
import workerSource from './worker.ts?bundled';

/** Node aborts the process when a worker reads a slice of a file-backed Blob, and nothing tells such a Blob apart. */
export const SHARES_BLOBS: boolean = false;

/** Loads a built-in module at first use: each would add a millisecond or more to every start. */
function builtin<T>(name: string): T {
  return process.getBuiltinModule(name) as T;
}

export function coreCount(): number {
  return builtin<typeof import('node:os')>('node:os').availableParallelism();
}

export function pause(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

export function startWorker({ onReply, onDeath }: WorkerEvents): WorkerHandle {
  const { Worker } = builtin<typeof import('node:worker_threads')>('node:worker_threads');
  // The parent's flags, such as --input-type=module or a loader, would change how the source is run.
  const worker = new Worker(workerSource, { eval: true, execArgv: [], env: {} });
  worker.on('message', onReply).on('error', onDeath).on('exit', onDeath).unref();
  return { post: (task: Task): void => worker.postMessage(task), terminate: (): void => void worker.terminate() };
}

const LINUX_GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/mali0', '/dev/kgsl-3d0'];

/** Spares a machine without a GPU the loading of Dawn, which is slow and prints warnings. */
export function mayHaveHardwareGpu(): boolean {
  if (/^(software|llvmpipe|swiftshader)$/i.test(process.env.GPUCRC_ADAPTER ?? '')) return false;
  return process.platform !== 'linux' || LINUX_GPU_DEVICES.some((path) => existsSync(path));
}

export async function requestAdapter(): Promise<GPUAdapter> {
  const { findAdapter } = await import('./adapters.js');
  return findAdapter(process.env.GPUCRC_ADAPTER || undefined, mayHaveHardwareGpu());
}
