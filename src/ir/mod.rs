//! The three-address intermediate representation.
