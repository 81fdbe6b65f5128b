// Reads a Blob in bounded memory. A chunk is valid only until the next is asked for.

const CHUNK_BYTES = 2 * 2 ** 20;

/** Undefined where a Blob's stream is not a byte stream, as in Safari. */
function byteReaderOf(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: 'byob' });
  } catch {
    return undefined;
  }
}

/** In Chromium, filling one buffer again and again is several times as fast as getting a new one for each slice. */
async function* intoOneBuffer(reader: ReadableStreamBYOBReader, size: number): AsyncGenerator<Uint8Array> {
  try {
    // Each read takes the buffer away and gives it back.
    for (let buffer = new ArrayBuffer(Math.min(CHUNK_BYTES, size + 1)); ; ) {
      const { done, value } = await reader.read(new Uint8Array(buffer));
      if (done) return;
      yield value;
      buffer = value.buffer;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}

async function* inSlices(blob: Blob): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < blob.size; start += CHUNK_BYTES) {
    yield new Uint8Array(await blob.slice(start, start + CHUNK_BYTES).arrayBuffer());
  }
}

export async function* chunksOfBlob(blob: Blob, byStream: boolean): AsyncGenerator<Uint8Array> {
  // A File that has gone says that its size is 0, and only reading it tells.
  if (blob.size === 0) await blob.arrayBuffer();
  const reader = byStream && blob.size > 0 ? byteReaderOf(blob) : undefined;
  let length = 0;
  for await (const chunk of reader ? intoOneBuffer(reader, blob.size) : inSlices(blob)) {
    length += chunk.length;
    yield chunk;
  }
  if (length !== blob.size) throw new Error(`the Blob ended after ${length} of its ${blob.size} bytes`);
}
