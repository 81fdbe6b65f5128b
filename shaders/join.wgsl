// Second pass. Each span's remainder is multiplied by x^(8 · bytes after it), which leaves a plain XOR.

@group(0) @binding(2) var<storage, read> remainders: array<Poly>;
@group(0) @binding(3) var<storage, read_write> totals: array<atomic<u32>>;

// One multiplication for each non-zero hex digit of the distance.
fn at_message_end(index: u32) -> Poly {
  var remainder = remainders[index];
  var distance = vec2u(spans.items[index].after_bytes_low, spans.items[index].after_bytes_high);
  for (var powers = DIGIT_POWERS_AT; (distance.x | distance.y) != 0u; powers += 16u) {
    let digit = distance.x & 15u;
    if (digit != 0u) {
      remainder = multiply(remainder, tables[powers + digit]);
    }
    distance = vec2u((distance.x >> 4u) | (distance.y << 28u), distance.y >> 4u);
  }
  return remainder;
}

fn add_to_total(message: u32, remainder: Poly) {
  let words = widen(remainder);
  for (var word = 0u; word < WORDS; word++) {
    atomicXor(&totals[message * WORDS + word], words[word]);
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn one_message(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  var remainder = Poly();
  if (id.x < spans.count) {
    remainder = at_message_end(id.x);
  }
  let sum = xor_tree(lane, remainder);
  if (lane == 0u) {
    add_to_total(0u, sum);
  }
}

// Neighbours may belong to different messages, so there is no tree.
@compute @workgroup_size(WORKGROUP_SIZE)
fn many_messages(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < spans.count) {
    add_to_total(spans.items[id.x].message, at_message_end(id.x));
  }
}
