//! All that a port to another operating system would replace.
