//! The differences in code between two versions of a file, and the edits that take one of them back.
//!
//! Layout and comments are no difference, so taking one back keeps the newer ones where it can.

use super::text::{Edit, Source, Span};
use super::tokens::{Token, tokens};
use similar::{Algorithm, DiffTag, capture_diff_slices};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};

/// Indexes into the older version and the newer one.
type Sides = (Range<usize>, Range<usize>);

struct Code<'a> {
    source: &'a Source,
    tokens: Vec<Token<'a>>,
    /// The tokens of each line that has any.
    lines: Vec<Range<usize>>,
}

impl<'a> Code<'a> {
    fn new(source: &'a Source) -> Self {
        let tokens = tokens(&source.text);
        let same_line = |a: &Token, b: &Token| source.line_of(a.start) == source.line_of(b.start);
        let mut end = 0;
        let next = |line: &[Token]| {
            end += line.len();
            end - line.len()..end
        };
        let lines = tokens.chunk_by(same_line).map(next).collect();
        Self {
            source,
            tokens,
            lines,
        }
    }

    fn words(&self, range: &Range<usize>) -> Vec<&'a str> {
        self.tokens[range.clone()]
            .iter()
            .map(|token| token.text)
            .collect()
    }

    fn tokens_of(&self, lines: &Range<usize>) -> Range<usize> {
        let start = |line: usize| {
            self.lines
                .get(line)
                .map_or(self.tokens.len(), |it| it.start)
        };
        start(lines.start)..start(lines.end)
    }

    fn start(&self, token: usize) -> usize {
        self.tokens
            .get(token)
            .map_or(self.source.text.len(), |it| it.start)
    }

    /// Where the token before this one ends.
    fn end_before(&self, token: usize) -> usize {
        let before = token.checked_sub(1).map(|index| self.tokens[index]);
        before.map_or(0, |it| it.start + it.text.len())
    }

    /// The whole lines of some tokens. Without any, the place after the line before.
    fn whole_lines(&self, range: &Range<usize>) -> Span {
        let around = |offset| self.source.line_span(self.source.line_of(offset));
        let end = if range.end == 0 {
            0
        } else {
            around(self.end_before(range.end) - 1).end
        };
        let start = if range.is_empty() {
            end
        } else {
            around(self.start(range.start)).start
        };
        start..end
    }

    /// The numbers of the lines of some tokens. Without any, those on both sides.
    fn numbers(&self, range: &Range<usize>) -> RangeInclusive<u32> {
        let ends = [self.start(range.start), self.end_before(range.end)];
        let [a, b] = ends.map(|offset| self.source.line_of(offset));
        a.min(b)..=a.max(b)
    }
}

/// Takes back a part of a revision.
#[derive(Debug, Clone)]
pub struct Undo {
    /// Of the newer version.
    pub edits: Vec<Edit>,
    pub lines: RangeInclusive<u32>,
    /// The tokens of the newer version that go, and those of the older one that return.
    pub taken: Vec<String>,
    pub restored: Vec<String>,
}

impl Undo {
    /// Both at once. They must not overlap.
    pub fn and(&self, other: &Self) -> Self {
        let (a, b) = (&self.lines, &other.lines);
        Self {
            edits: [&self.edits[..], &other.edits].concat(),
            lines: *a.start().min(b.start())..=*a.end().max(b.end()),
            taken: [&self.taken[..], &other.taken].concat(),
            restored: [&self.restored[..], &other.restored].concat(),
        }
    }

    /// Whether it leaves every bracket with its partner.
    fn is_balanced(&self) -> bool {
        let depth = |words: &[String], [open, close]: [&str; 2]| -> isize {
            let step = |word: &String| isize::from(word == open) - isize::from(word == close);
            words.iter().map(step).sum()
        };
        let pairs = [["(", ")"], ["{", "}"], ["[", "]"]];
        pairs
            .into_iter()
            .all(|pair| depth(&self.taken, pair) == depth(&self.restored, pair))
    }
}

pub struct Revision<'a> {
    old: Code<'a>,
    new: Code<'a>,
    /// The runs of lines that differ.
    hunks: Vec<Sides>,
}

fn differences<T: std::hash::Hash + Ord>(algorithm: Algorithm, old: &[T], new: &[T]) -> Vec<Sides> {
    let (mut found, mut at) = (Vec::<Sides>::new(), (0, 0));
    for op in capture_diff_slices(algorithm, old, new) {
        let end = (at.0 + op.old_range().len(), at.1 + op.new_range().len());
        match found
            .last_mut()
            .filter(|last| (last.0.end, last.1.end) == at)
        {
            _ if op.tag() == DiffTag::Equal => {}
            Some(last) => (last.0.end, last.1.end) = end,
            None => found.push((at.0..end.0, at.1..end.1)),
        }
        at = end;
    }
    found
}

impl<'a> Revision<'a> {
    pub fn new(old: &'a Source, new: &'a Source) -> Self {
        let (old, new) = (Code::new(old), Code::new(new));
        let lines =
            |code: &Code<'a>| Vec::from_iter(code.lines.iter().map(|line| code.words(line)));
        let mut hunks = differences(Algorithm::Patience, &lines(&old), &lines(&new));
        hunks.retain(|(before, now)| {
            old.words(&old.tokens_of(before)) != new.words(&new.tokens_of(now))
        });
        Self { old, new, hunks }
    }

    /// For each run of changed lines, the edit that gives it its older text.
    pub fn hunks(&self) -> Vec<Undo> {
        self.hunks.iter().map(|hunk| self.of_lines(hunk)).collect()
    }

    /// The lines of the hunks. One line between two hunks counts too if it is indented anew, since
    /// it then only happens to read as an old one does.
    pub(crate) fn changed_lines(&self) -> BTreeSet<u32> {
        let mut lines = BTreeSet::from_iter(self.hunks().into_iter().flat_map(|hunk| hunk.lines));
        let indentation = |code: &Code<'a>, line: usize| {
            code.source.indentation(code.start(code.lines[line].start))
        };
        for pair in self.hunks.windows(2) {
            let (old, new) = (pair[0].0.end, pair[0].1.end);
            if pair[1].1.start == new + 1
                && indentation(&self.old, old) != indentation(&self.new, new)
            {
                lines.extend(self.new.numbers(&self.new.lines[new]));
            }
        }
        lines
    }

    /// Every part that may be a mistake by itself: some tokens, a line, a hunk, or two hunks in a
    /// row, as a moved statement and a new `if` around old code are.
    pub fn parts(&self) -> Vec<Undo> {
        let mut parts = self.hunks();
        for pair in self.hunks.windows(2) {
            let (old, new) = (
                pair[0].0.start..pair[1].0.end,
                pair[0].1.start..pair[1].1.end,
            );
            parts.push(self.of_lines(&(old, new)));
        }
        for (old, new) in &self.hunks {
            if !old.is_empty() && !new.is_empty() {
                let mut by_line: BTreeMap<u32, Undo> = BTreeMap::new();
                for atom in self.atoms(&(old.clone(), new.clone())) {
                    let part = self.of_tokens(&atom);
                    let line = by_line.entry(*part.lines.end());
                    line.and_modify(|all| *all = all.and(&part))
                        .or_insert_with(|| part.clone());
                    parts.push(part);
                }
                parts.extend(by_line.into_values());
            }
            let is_gone = |line: &usize| new.is_empty() && self.is_statement(&self.old, *line);
            let is_added = |line: &usize| old.is_empty() && self.is_statement(&self.new, *line);
            let gone = old
                .clone()
                .filter(is_gone)
                .map(|line| (line..line + 1, new.clone()));
            let added = new
                .clone()
                .filter(is_added)
                .map(|line| (old.clone(), line..line + 1));
            parts.extend(gone.chain(added).map(|sides| self.of_lines(&sides)));
        }
        parts.retain(Undo::is_balanced);
        let mut seen = rustc_hash::FxHashSet::default();
        // Of two that do the same, the later is the finer one, which keeps the newer layout.
        parts.reverse();
        parts.retain(|part| {
            seen.insert((*part.lines.end(), part.taken.clone(), part.restored.clone()))
        });
        parts.reverse();
        parts
            .into_iter()
            .map(|part| self.with_imports(part))
            .collect()
    }

    fn is_statement(&self, code: &Code<'_>, line: usize) -> bool {
        code.tokens[code.lines[line].end - 1].text == ";"
    }

    /// Code that returns needs the imports that went with it.
    fn with_imports(&self, mut part: Undo) -> Undo {
        for (old, new) in &self.hunks {
            for line in old.clone() {
                if let ["import", .., name, ";"] = self.old.words(&self.old.lines[line])[..]
                    && part.restored.iter().any(|word| word == name)
                    && !part.restored.iter().any(|word| word == "import")
                {
                    part.edits
                        .extend(self.of_lines(&(line..line + 1, new.start..new.start)).edits);
                }
            }
        }
        part
    }

    /// The runs of tokens that differ within some lines.
    fn atoms(&self, (old, new): &Sides) -> Vec<Sides> {
        let (old, new) = (self.old.tokens_of(old), self.new.tokens_of(new));
        let shift = |range: Range<usize>, by: usize| range.start + by..range.end + by;
        let found = differences(
            Algorithm::Myers,
            &self.old.words(&old),
            &self.new.words(&new),
        );
        found
            .into_iter()
            .map(|(a, b)| (shift(a, old.start), shift(b, new.start)))
            .collect()
    }

    fn of_lines(&self, lines: &Sides) -> Undo {
        let (old, new) = (self.old.tokens_of(&lines.0), self.new.tokens_of(&lines.1));
        let edit = self.edit(self.old.whole_lines(&old), self.new.whole_lines(&new));
        self.undo(edit, &new, &self.atoms(lines))
    }

    fn of_tokens(&self, atom @ (old, new): &Sides) -> Undo {
        // What comes or goes altogether takes the space before it along.
        let with_space = old.is_empty() || new.is_empty();
        let span = |code: &Code<'_>, range: &Range<usize>| {
            let start = if with_space {
                code.end_before(range.start)
            } else {
                code.start(range.start)
            };
            start..code.end_before(range.end)
        };
        let edit = self.edit(span(&self.old, old), span(&self.new, new));
        self.undo(edit, new, std::slice::from_ref(atom))
    }

    fn edit(&self, old: Span, new: Span) -> Edit {
        let text = self.old.source.text[old].replace("\r\n", "\n");
        Edit::replace(
            new.clone(),
            text.replace('\n', self.new.source.line_end(new.start)),
        )
    }

    fn undo(&self, edit: Edit, tokens: &Range<usize>, atoms: &[Sides]) -> Undo {
        let taken = atoms.iter().flat_map(|(_, new)| self.new.words(new));
        let restored = atoms.iter().flat_map(|(old, _)| self.old.words(old));
        Undo {
            edits: vec![edit],
            lines: self.new.numbers(tokens),
            taken: taken.map(String::from).collect(),
            restored: restored.map(String::from).collect(),
        }
    }
}

/// Whether two texts differ in nothing but layout and comments.
pub fn is_same_code(a: &str, b: &str) -> bool {
    let words = |text| tokens(text).into_iter().map(|token| token.text);
    words(a).eq(words(b))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use std::path::Path;

    fn source(text: &str) -> Source {
        Source::decode(Path::new("A.java"), text.as_bytes(), None).unwrap()
    }

    fn undone(old: &str, new: &str) -> Vec<String> {
        let (old, new) = (source(old), source(new));
        let parts = Revision::new(&old, &new).parts();
        parts
            .iter()
            .filter_map(|part| Some(new.edited(&part.edits)?.text))
            .collect()
    }

    #[test]
    fn one_token_returns_and_the_rest_of_its_line_stays() {
        let all = undone("if (i <= n) go();\n", "if (index < n) go(); // new\n");
        assert!(
            all.contains(&"if (index < n) go(); // new\n".replace("index <", "i <=")),
            "{all:?}"
        );
        let all = undone("x = a(i) <= n;\n", "x = a(index) < n;\n");
        assert!(all.contains(&"x = a(index) <= n;\n".into()), "{all:?}");
    }

    #[test]
    fn one_of_several_deleted_statements_returns_with_its_import_and_the_new_line_ends() {
        let all = undone(
            "import a.B;\nclass A {\n  B.x();\n  y();\n}\n",
            "class A {\r\n}\r\n",
        );
        assert!(
            all.contains(&"import a.B;\r\nclass A {\r\n  B.x();\r\n}\r\n".into()),
            "{all:?}"
        );
    }

    #[test]
    fn layout_and_comments_are_no_difference() {
        assert!(undone("a(b,\n c);\n", "/* why\n * not; */\n  a(b, c);\n").is_empty());
    }

    #[test]
    fn a_line_that_only_reads_as_an_old_one_counts_as_changed() {
        let changed = |new: &str| {
            let (old, new) = (source("a();\n  if (x) {\nb(); }\n"), source(new));
            Vec::from_iter(Revision::new(&old, &new).changed_lines())
        };
        assert_eq!(changed("c();\nif (x) {\nd(); }\n"), [1, 2, 3]);
        assert_eq!(changed("c();\n  if (x) {\nd(); }\n"), [1, 3]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn all_hunks_together_give_the_older_code(old in "( ?([ab;{}é] ){0,3}(// c)?\r?\n){0,9}", new in "( ?([ab;{}é] ){0,3}(// c)?\r?\n){0,9}") {
            let (old, new) = (source(&old), source(&new));
            let revision = Revision::new(&old, &new);
            let edits: Vec<Edit> = revision.hunks().into_iter().flat_map(|hunk| hunk.edits).collect();
            prop_assert!(is_same_code(&new.edited(&edits).unwrap().text, &old.text));
            for part in revision.parts() {
                prop_assert!(new.edited(&part.edits).is_some());
            }
        }
    }
}
