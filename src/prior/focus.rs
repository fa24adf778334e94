//! A file with the code of only a few of its methods, which is quicker to type than all of it.

use super::difference::is_boundary;
use super::skim::{bodies, text_at, texts, unannotated};
use crate::source::tokens::{Token, is_word, tokens};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The tokens of other methods that are kept, since edits borrow from similar code.
const BORROWED: usize = 800;

pub struct Focus<'a> {
    /// With spaces for the code that is left out, so that every offset that javac counts stays.
    pub text: String,
    /// A byte offset of the original text in each method that is kept.
    pub positions: Vec<usize>,
    /// Those of the member that is in focus.
    pub words: Vec<&'a str>,
}

impl<'a> Focus<'a> {
    /// Keeps the member at a byte offset, and the methods that have most in common with it.
    pub fn on(text: &'a str, position: usize) -> Self {
        let all = unannotated(&tokens(text));
        let at = all.partition_point(|token| token.start < position);
        let holds_values =
            |body: &Range<usize>| matches!(text_at(&all, body.start.wrapping_sub(1)), "=" | "]");
        let (own, mut others): (Vec<_>, Vec<_>) = bodies(&all)
            .into_iter()
            .partition(|body| body.contains(&at));
        others.retain(|body| body.len() > 2 && !holds_values(body));
        let value = at..(at..all.len())
            .find(|end| all[*end].text == ";")
            .unwrap_or(at);
        let own = own.into_iter().next().unwrap_or(value);
        let header = all[..own.start]
            .iter()
            .rposition(|token| is_boundary(token.text));
        let words = words(&all[header.map_or(0, |end| end + 1)..own.end]);

        let similar = most_similar(&all, &others, &words);
        let (mut kept, mut copied) = (String::with_capacity(text.len()), 0);
        for body in others.iter().filter(|body| !similar.contains(body)) {
            let inside = all[body.start].start + 1..all[body.end - 1].start;
            kept += &text[copied..inside.start];
            kept += &" ".repeat(text[inside.clone()].encode_utf16().count());
            copied = inside.end;
        }
        let starts = similar.iter().map(|body| all[body.start].start);
        Self {
            text: kept + &text[copied..],
            positions: starts.chain([position]).collect(),
            words,
        }
    }
}

fn words<'a>(tokens: &[Token<'a>]) -> Vec<&'a str> {
    let (mut words, mut seen) = (texts(tokens), FxHashSet::default());
    words.retain(|word| is_word(word) && seen.insert(*word));
    words
}

fn most_similar<'b>(
    all: &[Token<'_>],
    bodies: &'b [Range<usize>],
    own: &[&str],
) -> Vec<&'b Range<usize>> {
    let likeness = |body: &Range<usize>| {
        let words = words(&all[body.clone()]);
        let shared = words.iter().filter(|word| own.contains(word)).count();
        1000 * shared / (words.len() + own.len() - shared).max(1)
    };
    let mut ranked: Vec<_> = bodies.iter().collect();
    ranked.sort_by_cached_key(|body| std::cmp::Reverse(likeness(body)));
    let mut room = BORROWED;
    ranked.retain(|body| {
        room.checked_sub(body.len())
            .map(|left| room = left)
            .is_some()
    });
    ranked
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_method_its_like_and_all_offsets() {
        let (unlike, like) = ("k(\"é\");".repeat(100), "h(F.Y);".repeat(100));
        let text = format!(
            "class A {{ void e() {{ {unlike} }} void f() {{ {like} }} void g(F f) {{ h(G.X); }} }}"
        );
        let focus = Focus::on(&text, text.find("G.X").unwrap());
        assert_eq!(focus.words, ["void", "g", "F", "f", "h", "G", "X"]);
        assert!(focus.text.contains("h(G.X)") && focus.text.contains(&like));
        assert!(!focus.text.contains("k("));
        assert_eq!(focus.positions.len(), 2);
        assert_eq!(
            focus.text.encode_utf16().count(),
            text.encode_utf16().count()
        );
    }
}
