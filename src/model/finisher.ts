import { readWords, reflect, reflectWord } from './bits.js';
import { type CrcModel, type CrcValue, finish } from './model.js';
import { registerWords } from './register.js';

/**
 * `finish` for many messages, from their reflected remainders as the GPU leaves them. A CRC is its raw remainder, in
 * output order, XOR the CRC of as many zero bytes, so the arithmetic is done once for each distinct length.
 */
export function finishAll(model: CrcModel, reflected: Int32Array, lengths: ArrayLike<number>): CrcValue[] {
  const { width, refout } = model;
  const words = registerWords(width);
  const crcOfZeros = new Map<number, CrcValue>();
  const values: CrcValue[] = new Array(lengths.length);
  for (let i = 0; i < lengths.length; i++) {
    let constant = crcOfZeros.get(lengths[i]);
    if (constant === undefined) {
      constant = finish(model, 0n, lengths[i]);
      crcOfZeros.set(lengths[i], constant);
    }
    if (typeof constant === 'number') {
      values[i] = ((refout ? reflected[i] : reflectWord(reflected[i], width)) ^ constant) >>> 0;
    } else {
      const remainder = readWords(reflected.subarray(i * words, (i + 1) * words));
      values[i] = (refout ? remainder : reflect(remainder, width)) ^ constant;
    }
  }
  return values;
}
