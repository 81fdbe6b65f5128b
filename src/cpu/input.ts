// Host bytes as the back ends see them.

import { SHARES_BLOBS } from '#platform';
import { isShared } from '../model/data.js';
import type { Register } from '../model/register.js';
import { readPieces } from '../sources/pieces.js';
import { type ByteSource, isBlob, sizeOf } from '../sources/source.js';
import type { CpuKernel } from './kernel.js';
import type { SharedPart } from './worker-protocol.js';

export interface Reading {
  readonly kernel: CpuKernel;
  readonly register: Register;
  readonly signal: AbortSignal | undefined;
  readonly onBytes: (count: number) => void;
}

export interface HostInput {
  /** Known for whatever can be opened more than once, and only for that. */
  readonly size: number | undefined;
  open(): ByteSource;
  /** Takes all of the input into a register, by the fastest way that it has. */
  read(reading: Reading): Promise<void>;
  /** Present if other threads can read the input. */
  readonly parts?: Parts | undefined;
}

export interface Parts {
  /** Default 1. A browser reads a Blob in another process, which keeps a second core busy. */
  readonly coresPerThread?: number;
  slice(start: number, end: number): HostInput;
  share(start: number, end: number): SharedPart;
}

/** Shorter chunks are gathered for the fold. Longer ones are cut, so that a page gets its turn between them. */
export const CPU_PIECES = { minBytes: 16 * 1024, maxBytes: 4 * 1024 * 1024 };

export function inputOf(source: ByteSource): HostInput {
  return {
    size: sizeOf(source),
    open: (): ByteSource => source,
    read: ({ kernel, register, signal, onBytes }: Reading): Promise<void> =>
      readPieces(source, { ...CPU_PIECES, signal }, (piece) => {
        kernel.advance(register, piece);
        onBytes(piece.length);
      }),
    parts: partsOf(source),
  };
}

function partsOf(source: ByteSource): Parts | undefined {
  let share: (start: number, end: number) => Uint8Array | Blob;
  if (source instanceof Uint8Array && isShared(source)) share = source.subarray.bind(source);
  else if (SHARES_BLOBS && isBlob(source)) share = source.slice.bind(source);
  else return undefined;
  return {
    share,
    coresPerThread: isBlob(source) ? 2 : 1,
    slice: (start: number, end: number): HostInput => inputOf(share(start, end)),
  };
}
