//! Builds the parts that travel inside the binary.

mod agent;
mod describers;
mod maven;
mod models;
mod z3;

fn main() {
    agent::build();
    describers::embed();
    models::compile();
    z3::embed();
}
