// Bytes, Blobs, web streams and async iterables (Node streams among them) as one sequence of chunks.

import { STREAMS_BLOBS } from '#platform';
import { expected, tagOf } from '../model/arguments.js';
import { type Data, isData, toBytes } from '../model/data.js';
import { chunksOfBlob } from './blob.js';

export type Source = Data | Blob | ReadableStream<Uint8Array> | AsyncIterable<Data>;

/** A source whose `Data` has become bytes, so that its size is known and a string is encoded once. */
export type ByteSource = Exclude<Source, Data> | Uint8Array;

export interface Chunks {
  next(): Promise<IteratorResult<unknown, unknown>>;
  /** Tells the producer that no more is wanted. It is not waited for: the producer may be what has stalled. */
  cancel(reason: unknown): void;
}

export function isBlob(value: unknown): value is Blob {
  return /^(Blob|File)$/.test(tagOf(value));
}

function isWebStream(value: unknown): value is ReadableStream<Uint8Array> {
  return typeof (value as ReadableStream | undefined)?.getReader === 'function';
}

export function toByteSource(source: Source): ByteSource {
  if (isData(source)) return toBytes(source, 'source');
  if (isBlob(source) || isWebStream(source) || typeof source?.[Symbol.asyncIterator] === 'function') {
    refuseMisleadingNodeStream(source);
    return source;
  }
  throw new TypeError(expected('source', 'bytes, a string, a Blob, a stream or an async iterable', source));
}

function refuseMisleadingNodeStream(source: object): void {
  const { readableEncoding, readableEnded } = source as { readableEncoding?: unknown; readableEnded?: unknown };
  // Text decoded from a file, then encoded as UTF-8, is often not the file's bytes.
  if (readableEncoding)
    throw new TypeError(`source: expected a stream of bytes, got one that decodes them as ${readableEncoding}`);
  // It would pass for an empty message.
  if (readableEnded) throw new TypeError('source: expected a stream to read, got one that was already read to its end');
}

export function sizeOf(source: ByteSource): number | undefined {
  if (source instanceof Uint8Array) return source.length;
  return isBlob(source) ? source.size : undefined;
}

export function openChunks(source: ByteSource): Chunks {
  if (isWebStream(source)) return openWebStream(source);
  const iterable =
    source instanceof Uint8Array ? whole(source) : isBlob(source) ? chunksOfBlob(source, STREAMS_BLOBS) : source;
  const iterator = iterable[Symbol.asyncIterator]();
  return {
    next: (): Promise<IteratorResult<unknown>> => iterator.next(),
    cancel(): void {
      Promise.resolve(iterator.return?.()).catch(ignore);
      // A Node stream's iterator hears of `return` only after its next chunk, which may never come.
      const stream = source as { destroy?(): void; pipe?: unknown };
      if (stream.pipe) stream.destroy?.();
    },
  };
}

function ignore(): void {}

function openWebStream(stream: ReadableStream<Uint8Array>): Chunks {
  const reader = stream.getReader();
  return {
    async next(): Promise<IteratorResult<unknown>> {
      const result = await reader.read();
      if (result.done) reader.releaseLock();
      return result;
    },
    cancel(reason: unknown): void {
      reader.cancel(reason).catch(ignore);
      reader.releaseLock();
    },
  };
}

async function* whole(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}
