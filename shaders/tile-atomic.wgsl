// Sums a tile's columns straight into its remainder, which the host has cleared. This is for software adapters: they
// run a shader that has a barrier as a coroutine, which slows even the loops before the barrier.

@group(0) @binding(2) var<storage, read_write> remainders: array<atomic<u32>>;

fn sum_columns(tile: u32, lane: u32, column: Poly) {
  let words = widen(column);
  for (var word = 0u; word < WORDS; word++) {
    atomicXor(&remainders[tile * WORDS + word], words[word]);
  }
}
