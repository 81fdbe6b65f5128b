// Finds a multiple of P with few terms, by information-set decoding. Think of x^i mod P as column i of a matrix: a
// multiple of P is a set of columns that XOR to zero. Choose a basis among the columns at random. Any other column is
// then the XOR of about half of the basis, and among the many pairs of other columns, added to the leading term's
// column, some need far fewer.

import { writeWords } from './bits.js';
import { type Modulus, timesX } from './polynomial.js';
import { seededRandom, shuffle } from './random.js';
import { registerWords } from './register.js';

/** A polynomial as the exponents of its terms, highest first. */
export type Exponents = readonly number[];

export interface SearchLimits {
  /** The result's degree is at most this. */
  readonly degree: number;
  /** Its two highest exponents are at least this far apart. */
  readonly gap: number;
  readonly rounds: number;
  readonly seed: number;
}

export function isSparser(a: Exponents, b: Exponents): boolean {
  return a.length < b.length || (a.length === b.length && a[0] < b[0]);
}

/** The sparsest multiple found, if any. The same limits always give the same result. */
export function searchSparseMultiple(modulus: Modulus, limits: SearchLimits): Exponents | undefined {
  const random = seededRandom(limits.seed);
  const powers = [1n];
  while (powers.length <= limits.degree) powers.push(timesX(modulus, powers[powers.length - 1]));
  const lowestLead = modulus.width + limits.gap;
  let best: Exponents | undefined;
  for (let round = 0; round < limits.rounds; round++) {
    const lead = round === 0 ? limits.degree : lowestLead + (random() % (limits.degree - lowestLead + 1));
    const candidates = Array.from({ length: lead - limits.gap + 1 }, (_, exponent) => exponent);
    const found = searchOneBasis(modulus, powers, lead, shuffle(candidates, random));
    if (found && (!best || isSparser(found, best))) best = found;
  }
  return best;
}

function searchOneBasis(modulus: Modulus, powers: bigint[], lead: number, candidates: number[]): Exponents | undefined {
  const { basis, coordinatesOf } = eliminate(powers, candidates);
  const target = coordinatesOf(powers[lead]);
  if (target === undefined) return undefined;
  const others = candidates.filter((exponent) => !basis.includes(exponent));
  // Two zero columns at the end stand for "no column", so single columns and the bare lead are tried too.
  const columns = [...others.map((exponent) => coordinatesOf(powers[exponent]) ?? 0n), 0n, 0n];
  const [i, j] = lightestPair(columns, target, registerWords(modulus.width));
  const fromBasis = target ^ columns[i] ^ columns[j];
  const exponents = [
    lead,
    ...others.filter((_, index) => index === i || index === j),
    ...basis.filter((_, index) => (fromBasis >> BigInt(index)) & 1n),
  ].sort((a, b) => b - a);
  // Dividing by a power of x keeps it a multiple only if x has an inverse modulo P.
  const lowest = modulus.poly & 1n ? exponents[exponents.length - 1] : 0;
  return exponents.map((exponent) => exponent - lowest);
}

interface Basis {
  readonly basis: number[];
  /** Which basis columns XOR to this column, as a bit set. Undefined if none do. */
  coordinatesOf(column: bigint): bigint | undefined;
}

function eliminate(powers: bigint[], candidates: number[]): Basis {
  const basis: number[] = [];
  const rows: { pivot: bigint; column: bigint; coordinates: bigint }[] = [];
  const reduce = (column: bigint): [rest: bigint, coordinates: bigint] => {
    let rest = column;
    let coordinates = 0n;
    for (const row of rows) {
      if (rest & row.pivot) {
        rest ^= row.column;
        coordinates ^= row.coordinates;
      }
    }
    return [rest, coordinates];
  };
  for (const exponent of candidates) {
    const [rest, coordinates] = reduce(powers[exponent]);
    if (rest === 0n) continue;
    rows.push({ pivot: rest & -rest, column: rest, coordinates: coordinates | (1n << BigInt(basis.length)) });
    basis.push(exponent);
  }
  return {
    basis,
    coordinatesOf(column: bigint): bigint | undefined {
      const [rest, coordinates] = reduce(column);
      return rest === 0n ? coordinates : undefined;
    },
  };
}

function lightestPair(columns: bigint[], target: bigint, words: number): [number, number] {
  const packed = new Int32Array((columns.length + 1) * words);
  [...columns, target].forEach((column, index) => {
    writeWords(column, packed.subarray(index * words, (index + 1) * words));
  });
  const targetAt = columns.length * words;
  const firstEmpty = columns.length - 2;
  let lightest: [number, number] = [0, 1];
  let fewest = Number.POSITIVE_INFINITY;
  for (let i = 0; i < columns.length; i++) {
    for (let j = i + 1; j < columns.length; j++) {
      let terms = (i < firstEmpty ? 1 : 0) + (j < firstEmpty ? 1 : 0);
      for (let w = 0; w < words; w++)
        terms += countBits(packed[targetAt + w] ^ packed[i * words + w] ^ packed[j * words + w]);
      if (terms < fewest) {
        fewest = terms;
        lightest = [i, j];
      }
    }
  }
  return lightest;
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
