// Arithmetic on polynomials over GF(2), modulo P = x^width + poly. Bit i of a bigint is the coefficient of x^i,
// whatever the model's reflection. Addition is XOR. Nothing here divides by x, so even polynomials work too.

export interface Modulus {
  readonly width: number;
  readonly poly: bigint;
}

export function maskOf(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** P with its leading term. */
export function generatorOf({ width, poly }: Modulus): bigint {
  return (1n << BigInt(width)) | poly;
}

/** The exponents of a polynomial's terms, highest first. */
export function exponentsOf(polynomial: bigint): number[] {
  const digits = [...polynomial.toString(2)];
  return digits.flatMap((digit, index) => (digit === '1' ? [digits.length - 1 - index] : []));
}

export function timesX(modulus: Modulus, a: bigint): bigint {
  const doubled = a << 1n;
  return doubled >> BigInt(modulus.width) ? doubled ^ generatorOf(modulus) : doubled;
}

/** a · b mod P, by Horner's rule over the bits of `b`, which may have any degree. */
export function multiply(modulus: Modulus, a: bigint, b: bigint): bigint {
  const generator = generatorOf(modulus);
  const overflow = generator ^ modulus.poly;
  let product = 0n;
  for (const digit of b.toString(2)) {
    product <<= 1n;
    if (product >= overflow) product ^= generator;
    if (digit === '1') product ^= a;
  }
  return product;
}

let squaresByModulus: WeakMap<Modulus, bigint[]> | undefined;

/** a · x^exponent mod P, in one multiplication per set bit of the exponent. */
export function timesPowerOfX(modulus: Modulus, a: bigint, exponent: number | bigint): bigint {
  squaresByModulus ??= new WeakMap();
  const squares = squaresByModulus.get(modulus) ?? [timesX(modulus, 1n)];
  squaresByModulus.set(modulus, squares);
  let product = a;
  for (let k = 0, rest = BigInt(exponent); rest > 0n && product !== 0n; k++, rest >>= 1n) {
    squares[k] ??= multiply(modulus, squares[k - 1], squares[k - 1]);
    if (rest & 1n) product = multiply(modulus, product, squares[k]);
  }
  return product;
}

/** What a remainder becomes when `length` more bytes follow it. */
export function shiftByBytes(modulus: Modulus, a: bigint, length: number | bigint): bigint {
  return timesPowerOfX(modulus, a, 8n * BigInt(length));
}

/** The remainder of two runs of bytes, one after the other. Chunks, threads and cloud parts all join here. */
export function join(modulus: Modulus, first: bigint, second: bigint, secondLength: number | bigint): bigint {
  return shiftByBytes(modulus, first, secondLength) ^ second;
}
