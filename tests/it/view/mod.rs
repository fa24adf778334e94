//! Tests run in a private view of the file system, by each means, and no ending loses the result.

mod census;
mod endings;
mod generated;
mod options;
mod surroundings;
mod system;
mod world;
