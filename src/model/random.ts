/** Repeatable unsigned 32-bit numbers: a Weyl sequence through a multiply-and-shift mixer. */
export function seededRandom(seed: number): () => number {
  let counter = seed | 0;
  return (): number => {
    counter = (counter + 0x9e3779b9) | 0;
    const once = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return (twice ^ (twice >>> 16)) >>> 0;
  };
}

/** Shuffles in place. */
export function shuffle<T>(items: T[], random: () => number): T[] {
  for (let i = items.length - 1; i > 0; i--) {
    const other = random() % (i + 1);
    [items[i], items[other]] = [items[other], items[i]];
  }
  return items;
}

/** Repeatable bytes. They are multiplied as well as shifted, so no CRC finds a pattern in them. */
export function randomBytes(length: number, seed: number): Uint8Array<ArrayBuffer> {
  const random = seededRandom(seed);
  const words = new Uint32Array(Math.ceil(length / 4));
  for (let i = 0; i < words.length; i++) words[i] = random();
  return new Uint8Array(words.buffer, 0, length);
}
