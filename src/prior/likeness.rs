//! Tells whether a candidate's edits give the same code as the maintainer's fix.

use super::difference::Difference;
use super::skim::{closing, essence, text_at, texts};
use crate::source::tokens::{Token, is_word};
use crate::source::{Edit, Span};
use std::borrow::Cow;

pub struct Goal<'a> {
    text: &'a str,
    /// Of the member that the fix changes.
    span: Span,
    exact: Vec<&'a str>,
    /// Absent if the fix changes nothing that the plain form keeps, as with new parentheses.
    plain: Option<Vec<Cow<'a, str>>>,
    /// Tokens of which the fix leaves more, and fewer. Edits that lack one need no closer look.
    gained: Vec<&'a str>,
    lost: Vec<&'a str>,
}

impl<'a> Goal<'a> {
    /// `span` is that of the member around the difference, in the `text` before the fix.
    pub fn new(text: &'a str, span: Span, difference: &Difference<'a>) -> Self {
        let index = |offset| (difference.before).partition_point(|token| token.start < offset);
        let (first, end) = (index(span.start), index(span.end));
        let new_end = (end + difference.after.len()).saturating_sub(difference.before.len());
        let before = &difference.before[first..end];
        let after = difference.after.get(first..new_end).unwrap_or_default();
        let (old, new) = (plain(before), plain(after));
        let surplus = |tokens: &[Token<'a>], more: &[Cow<'_, str>], fewer: &[Cow<'_, str>]| {
            let count = |all: &[Cow<'_, str>], text| all.iter().filter(|it| **it == text).count();
            let mut texts = texts(tokens);
            texts.retain(|text| count(more, *text) > count(fewer, *text) && !is_number(text));
            texts
        };
        Self {
            text,
            span,
            exact: texts(after),
            gained: surplus(difference.new_tokens(), &new, &old),
            lost: surplus(difference.old(), &old, &new),
            plain: (old != new).then_some(new),
        }
    }

    pub fn is_met_by(&self, edits: &[Edit]) -> bool {
        let adds = |token: &&str| edits.iter().any(|edit| edit.text.contains(token));
        let removes =
            |token: &&str| (edits.iter()).any(|edit| self.text[edit.span.clone()].contains(token));
        if !self.gained.iter().all(adds) || !self.lost.iter().all(removes) {
            return false;
        }
        self.edited(edits).is_some_and(|text| {
            let tokens = essence(&text);
            texts(&tokens) == self.exact
                || (self.plain.as_ref()).is_some_and(|goal| *goal == plain(&tokens))
        })
    }

    /// The member after the edits. Those before it add imports.
    fn edited(&self, edits: &[Edit]) -> Option<String> {
        let mut edits: Vec<_> =
            (edits.iter().filter(|it| it.span.end >= self.span.start)).collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let (mut text, mut copied) = (String::new(), self.span.start);
        for edit in edits {
            text += self.text.get(copied..edit.span.start)?;
            text += &edit.text;
            copied = edit.span.end;
        }
        Some(text + self.text.get(copied..self.span.end)?)
    }
}

fn is_number(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_digit())
}

/// Without what is a matter of taste: parentheses that group, braces around one statement, `this.`,
/// the class before a constant, a number's radix, and the side on which `null` stands.
fn plain<'a>(tokens: &[Token<'a>]) -> Vec<Cow<'a, str>> {
    let at = |index: usize| text_at(tokens, index);
    let is_constant = |word: &str| is_word(word) && !word.contains(char::is_lowercase);
    let (mut words, mut dropped) = (texts(tokens), vec![false; tokens.len()]);
    for (index, token) in tokens.iter().enumerate() {
        let previous = at(index.wrapping_sub(1));
        let partner = match token.text {
            "(" if !is_word(previous) || previous == "return" => closing(tokens, index),
            "{" => {
                let inside = &tokens[index..closing(tokens, index)];
                if inside.iter().filter(|token| token.text == ";").count() != 1 {
                    continue;
                }
                index + inside.len()
            }
            "this" if at(index + 1) == "." => index + 1,
            class
                if class.starts_with(char::is_uppercase)
                    && at(index + 1) == "."
                    && is_constant(at(index + 2)) =>
            {
                index + 1
            }
            "null"
                if matches!(at(index + 1), "==" | "!=")
                    && matches!(at(index + 3), ")" | "&&" | "||" | "?") =>
            {
                words.swap(index, index + 2);
                continue;
            }
            _ => continue,
        };
        (dropped[index], dropped[partner]) = (true, true);
    }
    let kept = words.into_iter().zip(dropped).filter(|(_, gone)| !gone);
    kept.map(|(word, _)| decimal(word).map_or(word.into(), Cow::Owned))
        .collect()
}

fn decimal(token: &str) -> Option<String> {
    let digits = token.strip_prefix("0x")?;
    let (digits, suffix) = (digits.strip_suffix(['l', 'L'])).map_or((digits, ""), |it| (it, "L"));
    Some(format!("{}{suffix}", u64::from_str_radix(digits, 16).ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `candidate` in the place of `old` is the same as `fix` there.
    fn meets(old: &str, fix: &str, candidate: &str) -> bool {
        let [before, after] = [old, fix].map(|code| format!("class A {{ void f() {{ {code} }} }}"));
        let difference = Difference::between(&before, &after).unwrap();
        let (member, start) = (10..before.len() - 2, before.find(old).unwrap());
        let edit = Edit::replace(start..start + old.len(), candidate);
        Goal::new(&before, member, &difference).is_met_by(&[edit])
    }

    #[test]
    fn taste_does_not_count() {
        assert!(meets(
            "g(a);",
            "if (null != a) g(a);",
            "if (a != null) { g(a); }"
        ));
        assert!(meets("x = a;", "x = (this.b & 0xFF);", "x = b & 255;"));
        assert!(meets("x = a;", "x = Kind.ONE;", "x = ONE;"));
        assert!(meets(
            "g();",
            "if (a) throw new E(\"a\"); g();",
            "if (a) throw new E(); g();"
        ));
    }

    #[test]
    fn meaning_does() {
        assert!(!meets("x = a < b;", "x = a <= b;", "x = a >= b;"));
        assert!(!meets(
            "g(); h();",
            "if (a) { g(); h(); }",
            "if (a) { g(); } h();"
        ));
        assert!(meets(
            "x = a + b * c;",
            "x = (a + b) * c;",
            "x = (a + b) * c;"
        ));
        assert!(!meets(
            "x = a + b * c;",
            "x = (a + b) * c;",
            "x = a + (b * c);"
        ));
    }
}
