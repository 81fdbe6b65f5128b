// A tile is rows of WORKGROUP_SIZE cells, and each invocation owns one column, so neighbours read neighbouring cells
// (Kadatch and Jenkins, section 4.11). A column counts as the tile with all other cells zero.

@group(0) @binding(3) var<storage, read> cells: array<Cell>;

const CELL_BYTES = 4u * CELL_WORDS;
const LEAP_WORDS = max(CELL_WORDS, WORDS);

// The register as it stands at the column's next cell, one row on.
fn leap(crc: Poly, cell: Cell) -> Poly {
  let words = widen(crc) ^ widen_cell(cell);
  let first = LEAP_TABLES_AT + (LEAP_WORDS - 1u) * 1024u;
  var next = look_up_word(first, words.x);
  if (LEAP_WORDS > 1u) {
    next ^= look_up_word(first - 1024u, words.y);
  }
  if (LEAP_WORDS > 2u) {
    next ^= look_up_word(first - 2048u, words.z) ^ look_up_word(first - 3072u, words.w);
  }
  return next;
}

// The column's share of the tile's remainder: its last cell, then the cells to the right of that.
fn finish_column(lane: u32, crc: Poly, last: Cell) -> Poly {
  let words = widen_cell(last);
  var ended = crc;
  for (var word = 0u; word < CELL_WORDS; word++) {
    ended = take_word(ended, words[word]);
  }
  return multiply(remainder_of(ended), tables[LANE_POWERS_AT + lane]);
}
