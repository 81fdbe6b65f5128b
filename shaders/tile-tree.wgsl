// Sums a tile's columns by a tree in workgroup memory, as Tosoni and Sorio do.

@group(0) @binding(2) var<storage, read_write> remainders: array<Poly>;

fn sum_columns(tile: u32, lane: u32, column: Poly) {
  let sum = xor_tree(lane, column);
  if (lane == 0u) {
    remainders[tile] = sum;
  }
}
