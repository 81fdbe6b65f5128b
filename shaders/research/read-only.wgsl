// The limit for any CRC kernel: read every cell once, as the tile kernels do, and XOR.

@group(0) @binding(0) var<storage, read> cells: array<Cell>;
@group(0) @binding(1) var<storage, read_write> total: atomic<u32>;

const ROW = WORKGROUP_SIZE;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let tile_cells = arrayLength(&cells) / groups.x;
  var sum = Cell();
  for (var row = group.x * tile_cells; row < (group.x + 1u) * tile_cells; row += 8u * ROW) {
    let at = row + lane;
    sum ^= cells[at] ^ cells[at + ROW] ^ cells[at + 2u * ROW] ^ cells[at + 3u * ROW];
    sum ^= cells[at + 4u * ROW] ^ cells[at + 5u * ROW] ^ cells[at + 6u * ROW] ^ cells[at + 7u * ROW];
  }
  let words = widen_cell(sum);
  atomicXor(&total, words.x ^ words.y ^ words.z ^ words.w);
}
