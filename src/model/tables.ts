// Position tables. Row d, entry b is the raw remainder of the byte b followed by d zero bytes, as a register.
// The raw remainder of a message is the XOR of one entry per byte. Row 0 is Sarwate's table.

import { shiftByBytes, timesX } from './polynomial.js';
import { type Divisor, registerOf, registerWords } from './register.js';

/** `rows` rows from distance `first` on, laid out as [row][byte][word]. */
export function positionTables(divisor: Divisor, rows: number, first: number | bigint = 0): Int32Array<ArrayBuffer> {
  const words = registerWords(divisor.width);
  const rowWords = 256 * words;
  const nearest = rowAt(divisor, 0);
  const tables = new Int32Array(rows * rowWords);
  if (rows > 0) tables.set(first ? rowAt(divisor, first) : nearest);
  // An entry is the one in the row before, advanced by one zero byte.
  for (let to = rowWords; to < tables.length; to += words) {
    const from = to - rowWords;
    const entry = (tables[from] & 0xff) * words;
    for (let w = 0; w < words; w++) {
      const incoming = w + 1 < words ? tables[from + w + 1] << 24 : 0;
      tables[to + w] = ((tables[from + w] >>> 8) | incoming) ^ nearest[entry + w];
    }
  }
  return tables;
}

/** The remainder is linear in the byte, so the entries of the eight single bits span the row. */
function rowAt(divisor: Divisor, distance: number | bigint): Int32Array {
  const words = registerWords(divisor.width);
  const row = new Int32Array(256 * words);
  let remainder = shiftByBytes(divisor, divisor.poly, distance);
  for (let power = 0; power < 8; power++, remainder = timesX(divisor, remainder)) {
    row.set(registerOf(divisor, remainder), (divisor.refin ? 0x80 >> power : 1 << power) * words);
  }
  for (let byte = 3; byte < 256; byte++) {
    const lowestBit = byte & -byte;
    if (lowestBit === byte) continue;
    for (let w = 0; w < words; w++)
      row[byte * words + w] = row[lowestBit * words + w] ^ row[(byte ^ lowestBit) * words + w];
  }
  return row;
}
