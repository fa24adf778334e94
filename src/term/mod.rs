//! The expressions and Java arithmetic that controller and worker share.
