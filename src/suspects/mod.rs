//! The statements that may be at fault: ranked by coverage, then judged by the solver.

mod context;
mod fields;
mod listing;
mod rank;
mod site;
mod solving;

pub use listing::{list, order};
pub use rank::rank;
pub use site::Site;
pub use solving::solve;
