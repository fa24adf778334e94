//! Java source files: their typed outline, edits and diffs.
