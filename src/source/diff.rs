//! Compares two versions of a file: as a unified diff, as replacements, and line by line.

use super::{Edit, Source};
use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices, group_diff_ops};

const CONTEXT: usize = 3;

/// It has no `diff --git` line, so that `git apply` reads its paths from the current folder.
pub fn unified_diff(name: &str, before: &[u8], after: &[u8]) -> Vec<u8> {
    let lines = |bytes| <[u8]>::split_inclusive(bytes, |byte| *byte == b'\n').collect::<Vec<_>>();
    let (old, new) = (lines(before), lines(after));
    // A tab ends a name that has spaces.
    let end = if name.contains(' ') { "\t" } else { "" };
    let mut diff = format!("--- a/{name}{end}\n+++ b/{name}{end}\n").into_bytes();
    for hunk in group_diff_ops(
        capture_diff_slices(Algorithm::Patience, &old, &new),
        CONTEXT,
    ) {
        let range = |side: fn(&DiffOp) -> std::ops::Range<usize>| {
            let length: usize = hunk.iter().map(|op| side(op).len()).sum();
            format!(
                "{},{length}",
                side(&hunk[0]).start + usize::from(length > 0)
            )
        };
        diff.extend(
            format!(
                "@@ -{} +{} @@\n",
                range(DiffOp::old_range),
                range(DiffOp::new_range)
            )
            .bytes(),
        );
        for op in &hunk {
            if op.tag() == DiffTag::Equal {
                write_lines(&mut diff, b' ', &old[op.old_range()]);
            } else {
                write_lines(&mut diff, b'-', &old[op.old_range()]);
                write_lines(&mut diff, b'+', &new[op.new_range()]);
            }
        }
    }
    diff
}

fn write_lines(diff: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        diff.push(sign);
        diff.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            diff.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }
}

fn line_ops(before: &Source, after: &Source) -> Vec<DiffOp> {
    fn lines(source: &Source) -> Vec<&str> {
        (1..=source.line_count())
            .map(|line| &source.text[source.line_span(line)])
            .collect()
    }
    capture_diff_slices(Algorithm::Patience, &lines(before), &lines(after))
}

/// One edit for each run of changed lines, without the text that its two sides begin and end with.
pub fn replacements(before: &Source, after: &Source) -> Vec<Edit> {
    let span = |source: &Source, lines: std::ops::Range<usize>| {
        source.line_span(lines.start as u32 + 1).start..source.line_span(lines.end as u32 + 1).start
    };
    let changed = line_ops(before, after)
        .into_iter()
        .filter(|op| op.tag() != DiffTag::Equal);
    changed
        .map(|op| {
            let whole = span(before, op.old_range());
            let (old, new) = (
                &before.text[whole.clone()],
                &after.text[span(after, op.new_range())],
            );
            let same = |(a, b): &(char, char)| a == b;
            let head: usize = old
                .chars()
                .zip(new.chars())
                .take_while(same)
                .map(|(c, _)| c.len_utf8())
                .sum();
            let tails = old[head..].chars().rev().zip(new[head..].chars().rev());
            let tail: usize = tails.take_while(same).map(|(c, _)| c.len_utf8()).sum();
            Edit::replace(
                whole.start + head..whole.end - tail,
                &new[head..new.len() - tail],
            )
        })
        .collect()
}

/// `later` without the step from `before` to `step`. `None` if what came later overlaps the step.
pub fn revert(before: &Source, step: &Source, later: &Source) -> Option<Source> {
    step.edited(&[replacements(step, before), replacements(step, later)].concat())
}

/// For each line of `before`, from the first, the lines of `after` that took its place.
/// Inserted lines count as part of the line that follows them.
pub fn line_map(before: &Source, after: &Source) -> Vec<std::ops::Range<u32>> {
    let (mut map, mut next) = (Vec::new(), 1);
    for op in line_ops(before, after) {
        let new = op.new_range();
        for offset in 0..op.old_range().len() {
            let end = if op.tag() == DiffTag::Equal {
                new.start + offset + 1
            } else {
                new.end
            } as u32
                + 1;
            map.push(next..end.max(next));
            if op.tag() == DiffTag::Equal || offset + 1 == op.old_range().len() {
                next = end.max(next);
            }
        }
    }
    map
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use std::path::Path;
    use std::process::Command;

    fn source(text: &str) -> Source {
        Source::decode(Path::new("A.java"), text.as_bytes(), None).unwrap()
    }

    #[test]
    fn maps_lines_across_an_insertion_and_a_change() {
        assert_eq!(
            line_map(&source("a\nb\nc\nd\n"), &source("a\nx\nb\nC\nd\n")),
            [1..2, 2..4, 4..5, 5..6]
        );
    }

    #[test]
    fn reverts_a_step_unless_a_later_one_builds_on_it() {
        let reverted = |later| {
            revert(
                &source("a\nb\nc\n"),
                &source("x\ny\nb\nc\n"),
                &source(later),
            )
            .map(|it| it.text)
        };
        assert_eq!(reverted("x\ny\nb\nC\n").as_deref(), Some("a\nb\nC\n"));
        assert_eq!(reverted("x\nY\nb\nc\n"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 40, ..ProptestConfig::default() })]

        #[test]
        fn git_applies_the_diff(before in "([abé]{0,2}(\n|\r\n)){1,14}c?", after in "([abé]{0,2}(\n|\r\n)){1,14}c?") {
            prop_assume!(before != after);
            let folder = tempfile::tempdir().unwrap();
            let file = folder.path().join("a b.java");
            std::fs::write(&file, &before).unwrap();
            let diff = unified_diff("a b.java", before.as_bytes(), after.as_bytes());
            std::fs::write(folder.path().join("diff"), diff).unwrap();
            let git = Command::new("git").args(["apply", "diff"]).current_dir(&folder).output().unwrap();
            prop_assert!(git.status.success());
            prop_assert_eq!(&std::fs::read_to_string(file).unwrap(), &after);

            let edits = replacements(&source(&before), &source(&after));
            prop_assert_eq!(source(&before).edited(&edits).unwrap().text, after);
        }
    }
}
