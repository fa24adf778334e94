//! Builds the parts that travel inside the binary.

fn main() {}
