//! A test's id is the name that users see, a tab, and what finds the test again.

pub fn test_name(id: &str) -> &str {
    id.split('\t').next().unwrap_or(id)
}
