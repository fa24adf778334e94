//! The sizes past which input is refused. Each is far above what compilers produce.

/// Bytes in one class file.
pub const CLASS_SIZE: u64 = 32 << 20;

/// Bytes in all the class files of one archive, unpacked.
pub const UNPACKED_SIZE: u64 = 2 << 30;

/// Levels of annotations within annotations, and of dynamic constants within dynamic constants.
pub const NESTING: usize = 64;

/// Levels of folders below one that holds classes.
pub const FOLDER_DEPTH: usize = 256;
