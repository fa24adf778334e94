//! Puts candidates to the tests in warm workers, through holes where it can.

mod bench;
mod budget;
mod compiled;
mod examine;
mod form;
mod found;
mod parting;
mod readings;
mod serve;
mod shrink;
mod sketched;
mod turns;

pub use bench::Trials;
pub use budget::TRUST;
pub use found::Found;
pub use serve::Batch;
pub use sketched::Sketched;
pub use turns::Turns;
