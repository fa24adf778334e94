//! Builds the parts that travel inside the binary.

mod z3;

fn main() {
    z3::embed();
}
