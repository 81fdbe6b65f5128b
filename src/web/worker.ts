// A web worker of the pool. The build turns this file and its imports into one string.

import { serveTasks } from '../cpu/worker-service.js';
import { slicesOf } from '../sources/source.js';

const serve = serveTasks(
  (reply) => postMessage(reply),
  async (kernel, register, part) => {
    for await (const slice of slicesOf(part as Blob)) kernel.advance(register, new Uint8Array(slice));
  },
);
addEventListener('message', ({ data }) => serve(data));
