//! Builds the parts that travel inside the binary.

mod agent;
mod describers;
mod models;
mod z3;

fn main() {
    agent::build();
    describers::embed();
    models::compile();
    z3::embed();
}
