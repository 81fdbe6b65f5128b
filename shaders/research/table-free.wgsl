// Tosoni and Sorio's second open idea: no table, and each invocation computes its own entry.

fn entry_for(distance: u32, byte: u32) -> Poly {
  // The change of bit order is its own inverse, so this turns the remainder into a register.
  return remainder_of(computed_entry(distance, byte));
}
