// Remainders modulo P, shared by every stage that uses the model's tables.
//
// A `Poly` has WORDS words. As a *register* its bytes stand in message order, ready for table lookups. As a
// *remainder* it is reflected, whatever the model: bit 0 holds the highest power, so times x is a shift to the right.

@group(0) @binding(0) var<storage, read> tables: array<Poly>;

fn shift_right(value: Poly, bits: u32) -> Poly {
  let words = widen(value);
  return narrow((words >> vec4u(bits)) | (vec4u(words.yzw, 0u) << vec4u(32u - bits)));
}

fn if_low_bit(condition: Poly, value: Poly) -> Poly {
  return value & Poly(0u - (widen(condition).x & 1u));
}

// remainder · factor mod P, by Horner's rule over the factor's bits.
fn multiply(remainder: Poly, factor: Poly) -> Poly {
  let polynomial = tables[POLYNOMIAL_AT];
  var product = Poly();
  var rest = factor;
  for (var bit = 0u; bit < 32u * WORDS; bit++) {
    product = shift_right(product, 1u) ^ if_low_bit(product, polynomial) ^ if_low_bit(rest, remainder);
    rest = shift_right(rest, 1u);
  }
  return product;
}

fn remainder_of(crc: Poly) -> Poly {
  let reversed = reverseBits(widen(crc));
  let halves = (reversed >> vec4u(16u)) | (reversed << vec4u(16u));
  let mirrored = ((halves >> vec4u(8u)) & vec4u(0x00ff00ffu)) | ((halves & vec4u(0x00ff00ffu)) << vec4u(8u));
  return select(narrow(mirrored), crc, widen(tables[REFIN_AT]).x != 0u);
}

// Looks a word's bytes up in four rows of position tables. Its last byte is in the row that starts at `nearest`.
fn look_up_word(nearest: u32, word: u32) -> Poly {
  return tables[nearest + 768u + (word & 0xffu)]
    ^ tables[nearest + 512u + ((word >> 8u) & 0xffu)]
    ^ tables[nearest + 256u + ((word >> 16u) & 0xffu)]
    ^ tables[nearest + (word >> 24u)];
}

fn take_word(crc: Poly, word: u32) -> Poly {
  let words = widen(crc);
  return narrow(vec4u(words.yzw, 0u)) ^ look_up_word(WORD_TABLES_AT, words.x ^ word);
}

fn take_byte(crc: Poly, byte: u32) -> Poly {
  return shift_right(crc, 8u) ^ tables[WORD_TABLES_AT + ((widen(crc).x ^ byte) & 0xffu)];
}
