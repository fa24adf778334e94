//! Tells the lines of a unified diff apart, for colouring.

use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Header,
    Hunk,
    Context,
    Removed,
    Added,
}

#[derive(Debug, Serialize)]
pub struct Line<'a> {
    pub kind: Kind,
    /// With its leading sign, without its line end.
    pub text: &'a str,
}

/// Counts the lines of each hunk, because a removed `-- x` looks just like a file's header.
pub fn lines(diff: &str) -> Vec<Line<'_>> {
    let mut left = 0_usize;
    let mut classify = |text: &str| {
        let (kind, sides) = match text.bytes().next() {
            _ if text.starts_with("@@ ") => {
                left = text.split(' ').skip(1).take(2).map(range_length).sum();
                return Kind::Hunk;
            }
            Some(b'\\') => (Kind::Context, 0),
            _ if left == 0 => (Kind::Header, 0),
            Some(b'-') => (Kind::Removed, 1),
            Some(b'+') => (Kind::Added, 1),
            _ => (Kind::Context, 2),
        };
        left = left.saturating_sub(sides);
        kind
    };
    let line = |text| Line {
        kind: classify(text),
        text,
    };
    diff.lines().map(line).collect()
}

fn range_length(range: &str) -> usize {
    let length = range.split_once(',').map_or("1", |(_, length)| length);
    length.parse::<u32>().map_or(0, |length| length as usize)
}

#[cfg(test)]
mod tests {
    use super::Kind::{Added, Context, Header, Hunk, Removed};

    #[test]
    fn a_removed_decrement_is_no_header() {
        let diff = "--- a/A\n+++ b/A\n@@ -1,2 +1,2 @@\n--- i;\n+++ i;\n }\n--- a/B\n";
        let kinds: Vec<_> = super::lines(diff).iter().map(|line| line.kind).collect();
        assert_eq!(
            kinds,
            [Header, Header, Hunk, Removed, Added, Context, Header]
        );
    }
}
