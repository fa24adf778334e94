//! Reads a unified diff, as `diff -u`, `git diff` and `git format-patch` write it, and applies its hunks.

use crate::error::{Error, Result};
use crate::git::path_of;
use regex::bytes::Regex;
use std::path::PathBuf;
use std::sync::LazyLock;

const NEXT_STEP: &str = "Make the patch again with `git diff` or `diff -u`.";

#[derive(Debug, Default)]
pub struct FileDiff<'a> {
    /// As the diff spells them. `None` stands for /dev/null.
    pub old: Option<PathBuf>,
    pub new: Option<PathBuf>,
    pub is_renamed: bool,
    hunks: Vec<Hunk<'a>>,
}

#[derive(Debug)]
struct Hunk<'a> {
    /// How many lines of the old file come before it.
    start: usize,
    /// Each with its sign, and without its line end.
    lines: Vec<(u8, &'a [u8])>,
    /// Whether its last new line has a line end.
    ends_line: bool,
}

fn bare(line: &[u8]) -> &[u8] {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    line.strip_suffix(b"\r").unwrap_or(line)
}

pub fn parse(diff: &[u8]) -> Result<Vec<FileDiff<'_>>> {
    let lines: Vec<&[u8]> = diff
        .split_inclusive(|byte| *byte == b'\n')
        .map(bare)
        .collect();
    let (mut files, mut at, mut is_renaming) = (Vec::<FileDiff>::new(), 0, false);
    while let Some(line) = lines.get(at) {
        let pair = |first: &str, second: &str| {
            line.strip_prefix(first.as_bytes())
                .zip(lines.get(at + 1)?.strip_prefix(second.as_bytes()))
        };
        if line.starts_with(b"GIT binary patch") || line.starts_with(b"Binary files ") {
            return Err(Error::new(
                "the patch changes a binary file",
                "Check it without that file.",
            ));
        } else if let Some((old, new)) = pair("rename from ", "rename to ") {
            files.push(FileDiff {
                old: name(old),
                new: name(new),
                is_renamed: true,
                hunks: Vec::new(),
            });
            is_renaming = true;
        } else if let Some((old, new)) = pair("--- ", "+++ ") {
            if !std::mem::take(&mut is_renaming) {
                files.push(FileDiff {
                    old: name(old),
                    new: name(new),
                    ..FileDiff::default()
                });
            }
        } else if line.starts_with(b"diff ") {
            is_renaming = false;
        } else if let Some(file) = files.last_mut().filter(|_| line.starts_with(b"@@")) {
            file.hunks.push(hunk(&lines, &mut at)?);
            continue;
        }
        at += 1;
    }
    if files.is_empty()
        || files
            .iter()
            .any(|file| file.hunks.is_empty() && !file.is_renamed)
    {
        return Err(Error::new(
            "the patch is no unified diff: it lacks `---`, `+++` or `@@` lines",
            NEXT_STEP,
        ));
    }
    Ok(files)
}

/// Reads the hunk whose header is at a line, and moves past it.
fn hunk<'a>(lines: &[&'a [u8]], at: &mut usize) -> Result<Hunk<'a>> {
    static HEADER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^@@ -([0-9]{1,9})(?:,([0-9]{1,9}))? \+[0-9]+(?:,([0-9]{1,9}))? @@")
            .expect("a valid pattern")
    });
    let number = *at + 1;
    let damaged = || {
        Error::new(
            format!(
                "the hunk at line {number} of the patch does not have the lines that its header counts"
            ),
            NEXT_STEP,
        )
    };
    let header = HEADER.captures(lines[*at]).ok_or_else(damaged)?;
    let [first, mut old, mut new] = [1, 2, 3].map(|group| {
        let digits = header
            .get(group)
            .and_then(|it| str::from_utf8(it.as_bytes()).ok());
        digits
            .and_then(|digits| digits.parse::<usize>().ok())
            .unwrap_or(1)
    });
    let start = first.saturating_sub(usize::from(old > 0));
    let mut hunk = Hunk {
        start,
        lines: Vec::new(),
        ends_line: true,
    };
    *at += 1;
    while old + new > 0 || lines.get(*at).is_some_and(|line| line.starts_with(b"\\")) {
        // Mail and editors strip the space from an empty line of context.
        let (&sign, text) = lines
            .get(*at)
            .ok_or_else(damaged)?
            .split_first()
            .unwrap_or((&b' ', b""));
        *at += 1;
        match sign {
            b'\\' => hunk.ends_line &= hunk.lines.last().is_some_and(|(sign, _)| *sign == b'-'),
            b' ' | b'-' | b'+' => {
                old = old
                    .checked_sub(usize::from(sign != b'+'))
                    .ok_or_else(damaged)?;
                new = new
                    .checked_sub(usize::from(sign != b'-'))
                    .ok_or_else(damaged)?;
                hunk.lines.push((sign, text));
            }
            _ => return Err(damaged()),
        }
    }
    // To pass over such a line would be to check less than the patch says.
    let goes_on = |line: &&[u8]| {
        matches!(line, [b'+' | b'-' | b' ', ..])
            && !line.starts_with(b"--")
            && !line.trim_ascii().is_empty()
    };
    if lines.get(*at).is_some_and(goes_on) {
        Err(damaged())
    } else {
        Ok(hunk)
    }
}

/// A path up to the tab before its date, or in git's quotes.
fn name(field: &[u8]) -> Option<PathBuf> {
    let field = field.split(|byte| *byte == b'\t').next()?;
    let Some(mut rest) = field
        .strip_prefix(b"\"")
        .and_then(|rest| rest.strip_suffix(b"\""))
    else {
        return (field != b"/dev/null").then(|| path_of(field));
    };
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match rest {
            [] => return Some(path_of(&bytes)),
            [b'\\', a @ b'0'..=b'3', b, c, ..] => ((a & 3) << 6 | (b & 7) << 3 | c & 7, 4),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', byte, ..] => (*byte, 2),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

impl FileDiff<'_> {
    /// Whether it is made for an empty file, which is how `diff -N` writes a new one.
    pub fn starts_empty(&self) -> bool {
        matches!(&self.hunks[..], [hunk] if hunk.start == 0 && hunk.lines.iter().all(|(sign, _)| *sign == b'+'))
    }

    /// The new content, or the line of the first hunk that fits nowhere. A hunk may have moved, and
    /// the file's line ends count, not the diff's.
    pub fn apply(&self, content: &[u8]) -> std::result::Result<Vec<u8>, usize> {
        let lines: Vec<&[u8]> = content.split_inclusive(|byte| *byte == b'\n').collect();
        let is_crlf = lines.first().is_some_and(|line| line.ends_with(b"\r\n"));
        let line_end: &[u8] = if is_crlf { b"\r\n" } else { b"\n" };
        let (mut result, mut copied) = (Vec::new(), 0);
        for hunk in &self.hunks {
            let old = || {
                hunk.lines
                    .iter()
                    .filter(|(sign, _)| *sign != b'+')
                    .map(|(_, text)| *text)
            };
            let length = old().count();
            let fits = |start: &usize| {
                (lines.get(*start..start + length))
                    .is_some_and(|found| found.iter().map(|line| bare(line)).eq(old()))
            };
            let nearest = (copied..=lines.len())
                .filter(fits)
                .min_by_key(|start| start.abs_diff(hunk.start));
            let start = nearest.ok_or(hunk.start + 1)?;
            result.extend(lines[copied..start].concat());
            copied = start;
            for (sign, text) in &hunk.lines {
                match sign {
                    b'+' => result.extend([text, line_end].concat()),
                    b' ' => result.extend(lines[copied]),
                    _ => {}
                }
                copied += usize::from(*sign != b'+');
            }
            if !hunk.ends_line {
                result.truncate(bare(&result).len());
            }
        }
        result.extend(lines[copied..].concat());
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::unified_diff;
    use proptest::prelude::*;

    #[test]
    fn reads_a_mail_with_a_rename_and_quoted_names() {
        let mail = "From 1\nSubject: x\n\n- why\n---\n a | 1 +\n\ndiff --git a/a b/b\nrename from a\nrename to b\n\
                    diff --git x y\n--- /dev/null\n+++ \"b/caf\\303\\251\"\n@@ -0,0 +1 @@\n+x\n-- \n2.39\n";
        let files = parse(mail.as_bytes()).unwrap();
        let names: Vec<_> = files
            .iter()
            .map(|file| (file.old.clone(), file.new.clone()))
            .collect();
        assert_eq!(
            names,
            [
                (Some("a".into()), Some("b".into())),
                (None, Some("b/café".into()))
            ]
        );
        assert_eq!(files[1].apply(b""), Ok(b"x\n".into()));
    }

    #[test]
    fn refuses_a_hunk_that_is_shorter_or_longer_than_it_says() {
        for body in ["-a\n", "-a\n+b\n+c\n"] {
            let error = parse(format!("--- a\n+++ a\n@@ -1 +1 @@\n{body}").as_bytes()).unwrap_err();
            assert!(error.cause.contains("line 3"), "{error}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_diff_applies_whatever_the_line_ends(before in "x\n([ab+ -]{0,3}\n){1,14}c?", after in "x\n([ab+ -]{0,3}\n){1,14}c?", in_diff: bool, in_file: bool) {
            prop_assume!(before != after);
            let ends = |text: &str, is_crlf| if is_crlf { text.replace('\n', "\r\n") } else { text.into() };
            let diff = ends(&String::from_utf8(unified_diff("A", before.as_bytes(), after.as_bytes())).unwrap(), in_diff);
            let applied = parse(diff.as_bytes()).unwrap()[0].apply(ends(&before, in_file).as_bytes());
            prop_assert_eq!(applied, Ok(ends(&after, in_file).into_bytes()));
        }

        #[test]
        fn no_text_makes_it_panic(body in "(@@ -[0-3](,[0-3])? \\+1(,[0-3])? @@\n|[+ \\\\-]a?\n){0,8}") {
            for file in parse(format!("--- \"\\\"\n+++ a\n{body}").as_bytes()).into_iter().flatten() {
                let _ = file.apply(b"a\n\na");
            }
        }
    }
}
