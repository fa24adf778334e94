//! The one small place at which two versions of a file differ.

use super::skim::{bodies, essence, text_at, texts};
use crate::source::tokens::{Token, is_word};
use similar::{Algorithm, DiffTag};
use std::ops::Range;

/// In tokens: what a fix may add, what it may remove, and the stretch over which it may do so.
const MOST_CHANGED: usize = 28;
const WIDEST: usize = 90;

pub struct Difference<'a> {
    pub before: Vec<Token<'a>>,
    pub after: Vec<Token<'a>>,
    /// How many tokens both start with, and how many of the others both end with.
    pub head: usize,
    tail: usize,
    /// What is removed and what is put in its place, for each run of changed tokens.
    pub runs: Vec<(Vec<&'a str>, Vec<&'a str>)>,
}

impl<'a> Difference<'a> {
    /// `None` unless the texts differ by a small change of behaviour, in one body or initializer.
    pub fn between(before: &'a str, after: &'a str) -> Option<Self> {
        let (before, after) = (essence(before), essence(after));
        let head = common(before.iter(), after.iter());
        let tail = common(before[head..].iter().rev(), after[head..].iter().rev());
        let mut difference = Self {
            before,
            after,
            head,
            tail,
            runs: Vec::new(),
        };
        let (old, new) = (texts(difference.old()), texts(difference.new_tokens()));
        if old.len().max(new.len()) > WIDEST {
            return None;
        }
        difference.runs = (similar::capture_diff_slices(Algorithm::Myers, &old, &new).iter())
            .filter(|edit| edit.tag() != DiffTag::Equal)
            .map(|edit| (old[edit.old_range()].into(), new[edit.new_range()].into()))
            .collect();
        let size = difference.removed().count().max(difference.added().count());
        let is_fix = (1..=MOST_CHANGED).contains(&size)
            && difference.is_in_code()
            && !difference.is_cosmetic();
        is_fix.then_some(difference)
    }

    /// From the first changed token to the last.
    pub fn old(&self) -> &[Token<'a>] {
        &self.before[self.head..self.before.len() - self.tail]
    }

    pub fn new_tokens(&self) -> &[Token<'a>] {
        &self.after[self.head..self.after.len() - self.tail]
    }

    pub fn removed(&self) -> impl Iterator<Item = &'a str> {
        self.runs.iter().flat_map(|(old, _)| old.iter().copied())
    }

    pub fn added(&self) -> impl Iterator<Item = &'a str> {
        self.runs.iter().flat_map(|(_, new)| new.iter().copied())
    }

    /// The byte offset, before the fix, of the first token that differs.
    pub fn position(&self) -> usize {
        self.before[self.head].start
    }

    /// Where else the change may be said to start, as an insertion can slide over like tokens.
    pub fn earliest(&self) -> usize {
        let tail = common(self.before.iter().rev(), self.after.iter().rev());
        (self.before.len().min(self.after.len()) - tail).min(self.head)
    }

    pub fn is_within_statement(&self) -> bool {
        let mut changed = self.old().iter().chain(self.new_tokens());
        !changed.any(|token| is_boundary(token.text))
    }

    /// The statements around the change, before and after it, for a person to read.
    pub fn excerpts(&self) -> [String; 2] {
        let head = &self.before[..self.head];
        let start = (head.iter().rposition(|token| is_boundary(token.text))).map_or(0, |at| at + 1);
        let tail = &self.before[self.before.len() - self.tail..];
        let more = (tail.iter().position(|token| is_boundary(token.text))).map_or(0, |at| at + 1);
        [&self.before, &self.after]
            .map(|tokens| texts(&tokens[start..tokens.len() - self.tail + more]).join(" "))
    }

    fn is_in_code(&self) -> bool {
        let (first, end) = (self.head, self.head + self.old().len());
        let holds = |body: &Range<usize>| body.start < first && end < body.end;
        let mut declaration =
            (self.before[..first].iter().rev()).take_while(|token| !is_boundary(token.text));
        self.tail > 0
            && (bodies(&self.before).iter().any(holds)
                || self.is_within_statement() && declaration.any(|token| token.text == "="))
    }

    /// Braces, `this.`, a guard of a log statement, or a new name for a variable.
    fn is_cosmetic(&self) -> bool {
        let changed = || self.removed().chain(self.added());
        let is_moved = self.removed().next().is_some() && self.added().next().is_some();
        let declares = is_word(text_at(&self.before, self.head.wrapping_sub(1)))
            && text_at(&self.before, self.head + 1) == "="
            && self.before[self.head - 1].text != "else";
        let renames = matches!(&self.runs[0], (old, new) if old.len() == 1 && new.len() == 1)
            && self.runs.iter().all(|run| *run == self.runs[0])
            && (declares || self.runs.len() > 2);
        let asks_log = |word: &str| {
            let levels = [
                "isTraceEnabled",
                "isDebugEnabled",
                "isInfoEnabled",
                "isLoggable",
            ];
            levels.contains(&word)
        };
        renames
            || changed().any(asks_log)
            || !is_moved && changed().all(|token| matches!(token, "{" | "}" | ";" | "this" | "."))
    }
}

pub fn is_boundary(token: &str) -> bool {
    matches!(token, ";" | "{" | "}")
}

fn common<'t>(
    one: impl Iterator<Item = &'t Token<'t>>,
    other: impl Iterator<Item = &'t Token<'t>>,
) -> usize {
    one.zip(other).take_while(|(a, b)| a.text == b.text).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excerpts(before: &str, after: &str) -> Option<[String; 2]> {
        let [before, after] = [before, after].map(|code| format!("class A {{ {code} }}"));
        Some(Difference::between(&before, &after)?.excerpts())
    }

    #[test]
    fn finds_a_change_in_a_body_or_an_initializer() {
        let found = excerpts(
            "int f() { g(); return a<b; }",
            "int f() { g(); return a<=b; }",
        );
        assert_eq!(found.unwrap(), ["return a < b ;", "return a <= b ;"]);
        assert!(excerpts("int a = 1;", "int a = 2;").is_some());
        assert!(excerpts("void f() { }", "void f() { g(); }").is_some());
    }

    #[test]
    fn leaves_out_what_is_no_small_change_of_behaviour() {
        let long = format!("void f() {{ {} }}", "g();".repeat(8));
        for (before, after) in [
            ("void f() { g(1); }", "void f() {\n g( 1 ); // why\n }"),
            (
                "void f() { int a = 1; g(a); }",
                "void f() { int b = 1; g(b); }",
            ),
            ("void f() { if (a) g(); }", "void f() { if (a) { g(); } }"),
            (
                "void f() { log.info(\"a\"); }",
                "void f() { log.info(\"b\"); }",
            ),
            ("void f() { }", "private void f() { }"),
            (
                "void f() { a(); } void g() { a(); }",
                "void f() { b(); } void g() { c(); }",
            ),
            ("void f() { }", &long),
        ] {
            assert_eq!(excerpts(before, after), None, "{after}");
        }
    }
}
