// First pass for what does not fill a tile: short messages, and the ragged ends of long ones. One invocation takes a
// whole strand, of any alignment, four position-table lookups at a time.

@group(0) @binding(2) var<storage, read_write> remainders: array<Poly>;
@group(0) @binding(3) var<storage, read> words: array<u32>;

fn byte_at(at: u32) -> u32 {
  return words[at / 4u] >> (8u * (at % 4u));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = spans.tile_count + id.x;
  if (index >= spans.count) {
    return;
  }
  let strand = spans.items[index];
  let end = strand.start_byte + strand.size_bytes;
  var at = strand.start_byte;
  var crc = Poly();
  for (; at < end && at % 4u != 0u; at++) {
    crc = take_byte(crc, byte_at(at));
  }
  for (; at + 4u <= end; at += 4u) {
    crc = take_word(crc, words[at / 4u]);
  }
  for (; at < end; at++) {
    crc = take_byte(crc, byte_at(at));
  }
  remainders[index] = remainder_of(crc);
}
