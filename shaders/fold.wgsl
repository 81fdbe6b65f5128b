// First pass of `fold`. A row is 2^k bits, and P(x^(2^k)) = P(x)^(2^k) is a multiple of P. So a tile can be divided
// by P with whole rows as its coefficients, by XORs alone, and keep its CRC. DEGREE rows are left, for the tables.
//
// The host generates `Ring`, which holds a column's DEGREE cells in registers, and `fold_rows`, which takes in
// UNROLLED_ROWS rows and leaves the ring in the order in which it found it.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let tile = spans.items[group.x];
  let end = (tile.start_byte + tile.size_bytes) / CELL_BYTES;
  var ring = Ring();
  for (var row = tile.start_byte / CELL_BYTES; row < end; row += UNROLLED_ROWS * WORKGROUP_SIZE) {
    ring = fold_rows(ring, row + lane);
  }

  var rest = rows_left(ring);
  var crc = Poly();
  for (var row = 0u; row + 1u < DEGREE; row++) {
    crc = leap(crc, rest[row]);
  }
  sum_columns(group.x, lane, finish_column(lane, crc, rest[DEGREE - 1u]));
}
