//! The expressions, Java arithmetic and test ids that controller and worker share.

pub mod arithmetic;
pub mod program;
pub mod test_id;
