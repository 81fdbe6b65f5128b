// What differs between runtimes, for browsers. Other modules import "#platform", which each build points at this file
// or at node/platform.ts.

import type { Task, WorkerEvents, WorkerHandle } from '../cpu/worker-protocol.js';
import { askForAdapter, unavailable } from '../gpu/adapter.js';
import workerSource from './worker.ts?bundled';

/** Whether a Blob can be posted to a worker. */
export const SHARES_BLOBS: boolean = true;

export function coreCount(): number {
  return globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** Lets the event loop turn. A timer would be slowed to 4 ms, or to a second in a hidden tab. */
export function pause(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === 'undefined') {
      setTimeout(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

let workerUrl: string | undefined;

/** The worker is a string, so no bundler has a file to lose. */
export function startWorker({ onReply, onDeath }: WorkerEvents): WorkerHandle {
  workerUrl ??= URL.createObjectURL(new Blob([workerSource], { type: 'text/javascript' }));
  const worker = new Worker(workerUrl, { name: 'gpucrc' });
  worker.onmessage = ({ data }: MessageEvent): void => onReply(data);
  worker.onerror = (event: Event): void => {
    event.preventDefault();
    onDeath();
  };
  return { post: (task: Task): void => worker.postMessage(task), terminate: (): void => worker.terminate() };
}

/** False if it is cheap to tell that there is none. */
export function mayHaveHardwareGpu(): boolean {
  return globalThis.navigator?.gpu !== undefined;
}

export async function requestAdapter(): Promise<GPUAdapter> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu) {
    throw unavailable(
      globalThis.isSecureContext === false ? 'it needs a page on HTTPS or localhost' : 'this browser does not offer it',
    );
  }
  const adapter = await askForAdapter(gpu);
  if (!adapter)
    throw unavailable('the browser gave no adapter; its GPU may be blocklisted, or hardware acceleration off');
  return adapter;
}
