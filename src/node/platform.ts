// What differs between runtimes, for Node, Deno and Bun. web/platform.ts says what each export is for.

import { existsSync } from 'node:fs';
import type { WorkerEvents, WorkerHandle } from '../cpu/worker-protocol.js';
import { requireAdapter } from '../gpu/adapter.js';
import workerSource from './worker.ts?bundled';

/** Node aborts the process when a worker reads a slice of a file-backed Blob, and nothing tells such a Blob apart. */
export const SHARES_BLOBS: boolean = false;

/** Node's stream copies each of a Blob's parts whole, however large. */
export const STREAMS_BLOBS: boolean = false;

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

/** Lets a script that was written as a web worker run here. */
const WEB_WORKER_GLOBALS = `{
  const { parentPort } = require('node:worker_threads');
  globalThis.postMessage = (message) => parentPort.postMessage(message);
  globalThis.addEventListener = (type, listener) => parentPort.on(type, (data) => listener({ data }));
}`;

function startThread<In, Out>(
  source: string,
  { onReply, onDeath }: WorkerEvents<Out>,
  keepsAlive: boolean,
): WorkerHandle<In> {
  const { Worker } = builtin<typeof import('node:worker_threads')>('node:worker_threads');
  // The parent's flags, such as --input-type=module or a loader, would change how the source is run.
  const worker = new Worker(source, { eval: true, execArgv: [], env: {} });
  worker.on('message', onReply).on('error', onDeath).on('exit', onDeath);
  if (!keepsAlive) worker.unref();
  return { post: (task: In): void => worker.postMessage(task), terminate: (): void => void worker.terminate() };
}

export function startScript<In, Out>(source: string, events: WorkerEvents<Out>): WorkerHandle<In> {
  return startThread(`'use strict';${WEB_WORKER_GLOBALS}${source}`, events, true);
}

export function startWorker(events: WorkerEvents): WorkerHandle {
  return startThread(workerSource, events, false);
}

export function describeMachine(): { cpu: string; system: string; runtime: string } {
  const os = builtin<typeof import('node:os')>('node:os');
  const { deno, bun, node } = process.versions;
  const runtime = deno ? `Deno ${deno}` : bun ? `Bun ${bun}` : `Node ${node}`;
  return { cpu: os.cpus()[0]?.model.trim() ?? 'unknown', system: `${os.type()} ${os.arch()}`, runtime };
}

const LINUX_GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/mali0', '/dev/kgsl-3d0'];

/** Spares a machine without a GPU the loading of Dawn, which is slow and prints warnings. */
export function mayHaveHardwareGpu(): boolean {
  if (globalThis.navigator?.gpu) return true;
  if (/^(software|llvmpipe|swiftshader)$/i.test(process.env.GPUCRC_ADAPTER ?? '')) return false;
  return process.platform !== 'linux' || LINUX_GPU_DEVICES.some((path) => existsSync(path));
}

export async function requestAdapter(): Promise<GPUAdapter> {
  // Deno has WebGPU of its own, which needs no permission to read files or the environment.
  const gpu = globalThis.navigator?.gpu;
  if (gpu) return requireAdapter(gpu, 'the runtime gave no adapter; install a Vulkan, Metal or Direct3D 12 driver');
  const { findAdapter } = await import('./adapters.js');
  return findAdapter(process.env.GPUCRC_ADAPTER || undefined, mayHaveHardwareGpu());
}
