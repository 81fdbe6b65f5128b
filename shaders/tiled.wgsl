// First pass of `tiled`: one position-table lookup for each byte of a tile.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let tile = spans.items[group.x];
  let last = (tile.start_byte + tile.size_bytes) / CELL_BYTES - WORKGROUP_SIZE + lane;
  var crc = Poly();
  for (var at = tile.start_byte / CELL_BYTES + lane; at < last; at += WORKGROUP_SIZE) {
    crc = leap(crc, cells[at]);
  }
  sum_columns(group.x, lane, finish_column(lane, crc, cells[last]));
}
