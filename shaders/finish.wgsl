// Writes a finished CRC for a recording, whose remainder the host never sees. A CRC is its raw remainder, in the
// model's output order, XOR the CRC of as many zero bytes; the host works that constant out.

@group(0) @binding(0) var<storage, read> finishing: Finishing;
@group(0) @binding(1) var<storage, read> total: array<u32, WORDS>;
@group(0) @binding(2) var<storage, read_write> output: array<u32>;

struct Finishing {
  width_bits: u32,
  refout: u32,
  output_word: u32,
  crc_of_zeros: array<u32, WORDS>,
}

@compute @workgroup_size(1)
fn main() {
  let width = finishing.width_bits;
  for (var word = 0u; 32u * word < width; word++) {
    var value = finishing.crc_of_zeros[word];
    for (var bit = 32u * word; bit < min(width, 32u * word + 32u); bit++) {
      let source = select(width - 1u - bit, bit, finishing.refout != 0u);
      value ^= ((total[source / 32u] >> (source % 32u)) & 1u) << (bit % 32u);
    }
    output[finishing.output_word + word] = value;
  }
}
