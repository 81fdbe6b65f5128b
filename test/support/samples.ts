// Seeded inputs and models, and published vectors.

import { createCipheriv, createHash } from 'node:crypto';

export const NINE = new TextEncoder().encode('123456789');

export function noise(length, seed = 0) {
  const key = createHash('sha256').update(String(seed)).digest();
  return new Uint8Array(createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(length)));
}

/** Returns a function that gives whole numbers below its argument. */
export function dice(seed) {
  let count = 0;
  return (below) => createHash('sha256').update(`${seed}:${count++}`).digest().readUIntBE(0, 6) % below;
}

/** Any polynomial, even ones too, and any pair of reflections. */
export function randomParameters(seed, width = 1 + dice(`width ${seed}`)(128)) {
  const bits = (name) =>
    BigInt.asUintN(width, BigInt(`0x${Buffer.from(noise(16, `${name} ${seed}`)).toString('hex')}`));
  const roll = dice(seed);
  return {
    width,
    poly: bits('poly'),
    init: bits('init'),
    xorout: bits('xorout'),
    refin: roll(2) > 0,
    refout: roll(2) > 0,
  };
}

/** Models at the edges of each register size, with awkward polynomials. */
export const ODD_MODELS = [
  { width: 1, poly: 1n, init: 0n, refin: false, refout: false, xorout: 0n },
  { width: 5, poly: 0n, init: 0x15n, refin: true, refout: false, xorout: 3n },
  { width: 16, poly: 0x8004n, init: 0xbeefn, refin: false, refout: true, xorout: 1n },
  { ...randomParameters('31', 31), refin: true, refout: false },
  { ...randomParameters('33', 33), refin: false, refout: true },
  { ...randomParameters('65', 65), refin: false, refout: false },
  { ...randomParameters('128', 128), refin: true, refout: true },
  { width: 128, poly: 2n ** 128n - 2n, init: 1n, refin: false, refout: true, xorout: 2n ** 127n },
];

const filled = (length, byteAt) => Uint8Array.from({ length }, (_, index) => byteAt(index));

/** From RFC 3720 B.4 (CRC-32C) and the NVMe specification (CRC-64/NVME), and cases that other packages got wrong. */
export const VECTORS = [
  ['crc32c', filled(32, () => 0), '8a9136aa'],
  ['crc32c', filled(32, () => 0xff), '62a8ab43'],
  ['crc32c', filled(32, (index) => index), '46dd794e'],
  ['crc32c', filled(32, (index) => 31 - index), '113fdb5c'],
  ['crc64nvme', filled(4096, () => 0), '6482d367eb22b64e'],
  ['crc64nvme', filled(4096, () => 0xff), 'c0ddba7302eca3ac'],
  ['crc32', 'a', 'e8b7be43'],
  ['crc32', 'row188', '0096fe12'],
  ['crc32', 'é', '0e048d3e'],
  ['crc32', Uint8Array.of(0xe9), '0bd4b551'],
  ['crc32', '😀', '054db544'],
  ['crc32', '\ud83d', '8b7233c9'],
  ['crc32', '', '00000000'],
];

/** Each boundary, and the lengths just around it. */
export function around(...boundaries) {
  return [...new Set(boundaries.flatMap((at) => [at - 1, at, at + 1]).filter((length) => length >= 0))];
}

export async function* inChunks(bytes, sizeOf) {
  for (let at = 0; at < bytes.length; ) {
    const size = sizeOf();
    yield bytes.subarray(at, at + size);
    at += size;
  }
}
