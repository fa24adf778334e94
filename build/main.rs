//! Builds the parts that travel inside the binary.

mod agent;
mod describers;
mod z3;

fn main() {
    agent::build();
    describers::embed();
    z3::embed();
}
