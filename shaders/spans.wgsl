// The host cuts messages into spans. The first pass puts each span's remainder in `remainders`, and the
// second joins them.

@group(0) @binding(1) var<storage, read> spans: Spans;

struct Span {
  start_byte: u32,
  size_bytes: u32,
  message: u32,
  // How much of the message follows the span.
  after_bytes_low: u32,
  after_bytes_high: u32,
}

// Tiles come first, one for each workgroup; then strands, one for each invocation.
struct Spans {
  tile_count: u32,
  count: u32,
  items: array<Span>,
}
