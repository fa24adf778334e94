//! What calling a method may do.

/// Ordered from harmless to harmful, so the effect of several calls is their maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    /// Writes nothing that existed before the call, logs and cached hashes aside. It may
    /// allocate, throw or loop.
    Pure,
    /// May change objects or static fields.
    Mutates,
    /// May write or delete files, start processes, open connections or end the JVM.
    Dangerous,
}
