//! A source file as text, in a way that gives back every byte that an edit does not touch.

use crate::error::{Error, IoContext, Result};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Byte offsets into [`Source::text`].
pub type Span = Range<usize>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self {
            span,
            text: text.into(),
        }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(at..at, text)
    }
}

#[derive(Debug, Clone)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    encoding: &'static Encoding,
    line_starts: Vec<usize>,
    /// After each character that is not ASCII: the offset in UTF-16 units, and in bytes.
    landmarks: Vec<(usize, usize)>,
}

impl Source {
    pub fn read(path: &Path, encoding: Option<&str>) -> Result<Self> {
        Self::decode(path, &fs::read(path).cannot("read", path)?, encoding)
    }

    /// Takes the given encoding or else UTF-8, and Windows-1252 if that does not fit, as the agent does.
    pub fn decode(path: &Path, bytes: &[u8], label: Option<&str>) -> Result<Self> {
        let declared = label
            .and_then(|label| Encoding::for_label(label.as_bytes()))
            .unwrap_or(UTF_8);
        let source = [declared, WINDOWS_1252].into_iter().find_map(|encoding| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            Some(Self::new(path, text.into_owned(), encoding))
        });
        source
            .filter(|source| source.bytes() == bytes)
            .ok_or_else(|| {
                Error::new(
                    format!(
                        "{} cannot be rewritten in {} without changing it",
                        path.display(),
                        declared.name()
                    ),
                    "Convert the file to UTF-8, or name its charset with --encoding.",
                )
            })
    }

    fn new(path: &Path, text: String, encoding: &'static Encoding) -> Self {
        let (mut line_starts, mut landmarks, mut units) = (vec![0], Vec::new(), 0);
        for (at, character) in text.char_indices() {
            units += character.len_utf16();
            if character == '\n' || character == '\r' && !text[at + 1..].starts_with('\n') {
                line_starts.push(at + 1);
            } else if !character.is_ascii() {
                landmarks.push((units, at + character.len_utf8()));
            }
        }
        Self {
            path: path.into(),
            text,
            encoding,
            line_starts,
            landmarks,
        }
    }

    /// Another version of this file. Bytes that its encoding lacks are replaced.
    pub(crate) fn with_bytes(&self, bytes: &[u8]) -> Self {
        let text = self.encoding.decode_without_bom_handling(bytes).0;
        Self::new(&self.path, text.into_owned(), self.encoding)
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text).0.into_owned()
    }

    /// Edits that start at one place keep their order. Returns `None` if two overlap.
    pub fn edited(&self, edits: &[Edit]) -> Option<Self> {
        let mut edits: Vec<&Edit> = edits.iter().collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let (mut text, mut copied) = (String::with_capacity(self.text.len()), 0);
        for edit in edits {
            text.push_str(self.text.get(copied..edit.span.start)?);
            text.push_str(&edit.text);
            copied = edit.span.end;
        }
        text.push_str(self.text.get(copied..)?);
        Some(Self::new(&self.path, text, self.encoding))
    }

    /// The byte offset of an offset in UTF-16 units, which is what javac counts.
    pub fn from_units(&self, units: usize) -> usize {
        let before = self.landmarks.partition_point(|(at, _)| *at <= units);
        let (base_units, base) = before
            .checked_sub(1)
            .map_or((0, 0), |last| self.landmarks[last]);
        self.text.floor_char_boundary(base + units - base_units)
    }

    pub fn to_units(&self, offset: usize) -> usize {
        let before = self.landmarks.partition_point(|(_, at)| *at <= offset);
        let (base_units, base) = before
            .checked_sub(1)
            .map_or((0, 0), |last| self.landmarks[last]);
        base_units + offset - base
    }

    /// Counted from 1.
    pub fn line_of(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|start| *start <= offset) as u32
    }

    pub fn line_count(&self) -> u32 {
        self.line_of(self.text.len().saturating_sub(1))
    }

    /// With its line end.
    pub fn line_span(&self, line: u32) -> Span {
        let start = |line: usize| {
            self.line_starts
                .get(line)
                .copied()
                .unwrap_or(self.text.len())
        };
        start(line as usize - 1)..start(line as usize)
    }

    /// Without its line end.
    pub fn line(&self, line: u32) -> &str {
        self.text[self.line_span(line)].trim_end_matches(['\r', '\n'])
    }

    /// The white space that begins the line of an offset.
    pub fn indentation(&self, offset: usize) -> &str {
        let line = self.line(self.line_of(offset));
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// The line end in use at an offset.
    pub fn line_end(&self, offset: usize) -> &str {
        let line = self.line_of(offset);
        let end = |line| &self.text[self.line_span(line)][self.line(line).len()..];
        [end(line), end(line.max(2) - 1), "\n"]
            .into_iter()
            .find(|end| !end.is_empty())
            .unwrap_or("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn source(bytes: &[u8]) -> Source {
        Source::decode(Path::new("A.java"), bytes, None).unwrap()
    }

    #[test]
    fn counts_lines_as_javac_does() {
        let source = source(b"a\r\n\tb\rc\nd");
        assert_eq!(
            [1, 2, 3, 4].map(|line| source.line(line)),
            ["a", "\tb", "c", "d"]
        );
        assert_eq!(
            (
                source.line_end(0),
                source.line_end(8),
                source.indentation(4)
            ),
            ("\r\n", "\n", "\t")
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

        #[test]
        fn an_edit_keeps_every_other_byte(before: Vec<u8>, after: Vec<u8>) {
            let source = source(&[&before[..], b"<old>", &after].concat());
            let at = source.text.find("<old>").unwrap();
            let edited = source.edited(&[Edit::replace(at..at + 5, "new")]).unwrap();
            prop_assert_eq!(edited.bytes(), [&before[..], b"new", &after].concat());
        }

        #[test]
        fn offsets_match_utf16(text: String) {
            let source = source(text.as_bytes());
            for (at, _) in text.char_indices() {
                let units = text[..at].encode_utf16().count();
                prop_assert_eq!((source.to_units(at), source.from_units(units)), (units, at));
            }
        }
    }
}
