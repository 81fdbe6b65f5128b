import { emptyRegister, type Register, remainderOf } from '../model/register.js';
import { type CpuKernel, kernelFor } from './kernel.js';
import type { Reply, SharedPart, Task } from './worker-protocol.js';

export type ReadPart = (kernel: CpuKernel, register: Register, part: SharedPart) => void | Promise<void>;

/** The inside of a worker. Announces itself, and returns the handler for its tasks. */
export function serveTasks(reply: (message: Reply) => void, readPart: ReadPart): (task: Task) => Promise<void> {
  reply('ready');
  return async ({ id, divisor, part }: Task): Promise<void> => {
    try {
      const register = emptyRegister(divisor);
      if (part instanceof Uint8Array) kernelFor(divisor).advance(register, part);
      else await readPart(kernelFor(divisor), register, part);
      reply({ id, remainder: remainderOf(divisor, register) });
    } catch {
      reply({ id });
    }
  };
}
