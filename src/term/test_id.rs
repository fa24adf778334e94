//! A test's id is the name that users see, a tab, and what finds the test again.

pub fn test_name(id: &str) -> &str {
    id.split('\t').next().unwrap_or(id)
}

/// The name without a parameterized test's row, which all its rows therefore share.
pub(crate) fn method_of(id: &str) -> &str {
    let name = test_name(id);
    name.split('[').next().unwrap_or(name)
}
