//! Builds the parts that travel inside the binary.

mod describers;
mod z3;

fn main() {
    describers::embed();
    z3::embed();
}
