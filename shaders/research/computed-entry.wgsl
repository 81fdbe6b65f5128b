// An entry of the position table, computed from nothing but the polynomial: byte · x^(8 · distance + width) mod P.

fn x_to_the_8() -> Poly {
  var words = vec4u();
  words[WORDS - 1u] = 0x80000000u >> 8u;
  return narrow(words);
}

// As a remainder, by squaring and multiplying.
fn computed_entry(distance: u32, byte: u32) -> Poly {
  var entry = remainder_of(narrow(vec4u(byte, 0u, 0u, 0u)));
  var square = x_to_the_8();
  for (var rest = distance + 1u; rest != 0u; rest >>= 1u) {
    if ((rest & 1u) != 0u) {
      entry = multiply(entry, square);
    }
    square = multiply(square, square);
  }
  return entry;
}
