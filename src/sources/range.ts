// A range of bytes within a longer input. One that reaches past the end is an error, never a shorter range.

export interface ByteRange {
  /** Default 0. */
  readonly offset?: number | undefined;
  /** Default: to the end. */
  readonly length?: number | undefined;
}

export function checkRangeFits({ offset = 0, length = 0 }: ByteRange, size: number): void {
  if (offset + length <= size) return;
  throw new RangeError(`expected at least ${offset + length} bytes for the range, got ${size}`);
}

export async function* rangeOfStream(chunks: AsyncIterable<Uint8Array>, range: ByteRange): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY } = range;
  let seen = 0;
  for await (const chunk of chunks) {
    const wanted = chunk.subarray(Math.max(0, offset - seen), Math.min(chunk.length, offset + length - seen));
    seen += chunk.length;
    yield wanted;
    if (seen >= offset + length) return;
  }
  checkRangeFits(range, seen);
}
