// A web worker of the pool. The build turns this file and its imports into one string.

import { serveTasks } from '../cpu/worker-service.js';
import { chunksOfBlob } from '../sources/blob.js';

const serve = serveTasks(
  (reply) => postMessage(reply),
  async (kernel, register, part) => {
    for await (const chunk of chunksOfBlob(part as Blob, true)) kernel.advance(register, chunk);
  },
);
addEventListener('message', ({ data }) => serve(data));
