// A worker thread of the pool. The build turns this file and its imports into one string.

import { type MessagePort, parentPort } from 'node:worker_threads';
import type { FileRange } from '../cpu/worker-protocol.js';
import { serveTasks } from '../cpu/worker-service.js';
import { readRange } from './read-range.js';

const port = parentPort as MessagePort;
port.on(
  'message',
  serveTasks(
    (reply) => port.postMessage(reply),
    (kernel, register, part) => void readRange(kernel, register, part as FileRange),
  ),
);
