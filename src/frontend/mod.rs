//! Class files, jars and folders to IR.
