// Files, pipes and devices as inputs.

import { closeSync, open, openSync, read, type Stats, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { pause } from '#platform';
import { type HostInput, inputOf, type Reading } from '../cpu/input.js';
import type { FileRange } from '../cpu/worker-protocol.js';
import { expected, requireInteger } from '../model/arguments.js';
import { MILLISECONDS_BETWEEN_PAUSES } from '../sources/pieces.js';
import { type ByteRange, checkRangeFits, rangeOfStream } from '../sources/range.js';
import { readRange, readSome } from './read-range.js';

export type FilePath = string | URL | Uint8Array;

const CHUNK_BYTES = 2 ** 20;
const LARGEST_PSEUDO_FILE = 65536;

/** Gives `use` a range of the file as an input, and closes the file afterwards. */
export async function withFile<T>(
  path: FilePath,
  range: ByteRange,
  use: (input: HostInput) => Promise<T>,
  knownStats?: Stats,
): Promise<T> {
  if (typeof path !== 'string' && !(path instanceof URL) && !(path instanceof Uint8Array)) {
    throw new TypeError(expected('path', 'a string, a file URL or a Buffer', path));
  }
  const offset = requireInteger('offset', range.offset ?? 0);
  const length = range.length === undefined ? undefined : requireInteger('length', range.length);
  const stats = knownStats ?? statSync(path as string);
  if (!hasTrueSize(stats)) {
    // A disk can seek. A pipe has to be read up to the offset.
    const start = stats.isBlockDevice() && offset > 0 ? offset - 1 : null;
    return use(inputOf(rangeOfStream(chunksUntilEnd(path, start), { offset: offset - (start ?? 0), length })));
  }
  checkRangeFits({ offset, length }, stats.size);
  const fd = openSync(path as string, 'r');
  try {
    return await use(inputOfRange({ fd, start: offset, end: length === undefined ? stats.size : offset + length }));
  } finally {
    closeSync(fd);
  }
}

/** Files in /proc and /sys claim no bytes or one page, whatever they hold, and take no space on a disk. */
function hasTrueSize(stats: Stats): boolean {
  return stats.isFile() && (stats.blocks > 0 || stats.size > LARGEST_PSEUDO_FILE);
}

function inputOfRange(range: FileRange): HostInput {
  const { fd, start, end } = range;
  const share = (from: number, to: number): FileRange => ({ fd, start: start + from, end: start + to });
  return {
    size: end - start,
    open: (): AsyncIterable<Uint8Array> => chunksOfRange(range),
    async read({ kernel, register, signal, onBytes }: Reading): Promise<void> {
      for (let at = start; at < end; ) {
        if (at > start) await pause();
        signal?.throwIfAborted();
        const reached = readRange(
          kernel,
          register,
          { fd, start: at, end },
          performance.now() + MILLISECONDS_BETWEEN_PAUSES,
        );
        onBytes(reached - at);
        at = reached;
      }
    },
    parts: { share, slice: (from: number, to: number): HostInput => inputOfRange(share(from, to)) },
  };
}

async function* chunksOfRange({ fd, start, end }: FileRange): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - start));
  for (let at = start; at < end; ) {
    const count = readSome({ fd, start: at, end }, buffer);
    at += count;
    yield buffer.subarray(0, count);
  }
}

// These two open and read off the main thread, since a pipe may make either wait for ever.

async function* chunksUntilEnd(path: FilePath, start: number | null): AsyncGenerator<Uint8Array> {
  const fd = await promisify(open)(path as string, 'r');
  try {
    yield* chunksOfDescriptor(fd, start);
  } finally {
    closeSync(fd);
  }
}

/** From `start`, or from the descriptor's own position if that is null. */
export async function* chunksOfDescriptor(fd: number, start: number | null): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let at = start; ; ) {
    const { bytesRead } = await promisify(read)(fd, buffer, 0, buffer.length, at);
    if (bytesRead === 0) return;
    if (at !== null) at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
