// A shift register, one bit at a time. It shares nothing with the product.

function reverse(value, width) {
  return BigInt(`0b${[...value.toString(2).padStart(width, '0')].reverse().join('')}`);
}

/** The register is kept at the top of four 32-bit limbs, which is much quicker than a bigint. */
export function oracle({ width, poly, init, refin, refout, xorout }, bytes) {
  const spare = BigInt(128 - width);
  const limbs = (value) => [96n, 64n, 32n, 0n].map((at) => Number(((BigInt(value) << spare) >> at) & 0xffffffffn) | 0);
  const [p0, p1, p2, p3] = limbs(poly);
  let [r0, r1, r2, r3] = limbs(init);
  for (let i = 0; i < bytes.length; i++) {
    for (let bit = 0; bit < 8; bit++) {
      const feedback = -((r0 >>> 31) ^ ((bytes[i] >> (refin ? bit : 7 - bit)) & 1));
      r0 = ((r0 << 1) | (r1 >>> 31)) ^ (p0 & feedback);
      r1 = ((r1 << 1) | (r2 >>> 31)) ^ (p1 & feedback);
      r2 = ((r2 << 1) | (r3 >>> 31)) ^ (p2 & feedback);
      r3 = (r3 << 1) ^ (p3 & feedback);
    }
  }
  const state = [r0, r1, r2, r3].reduce((all, limb) => (all << 32n) | BigInt(limb >>> 0), 0n) >> spare;
  const value = (refout ? reverse(state, width) : state) ^ BigInt(xorout);
  return width > 32 ? value : Number(value);
}
