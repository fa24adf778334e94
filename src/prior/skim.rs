//! Reads the structure of Java from its tokens, and strips what does not bear on behaviour.

use crate::source::tokens::{Token, is_word, tokens};
use std::ops::Range;

pub fn texts<'a>(tokens: &[Token<'a>]) -> Vec<&'a str> {
    tokens.iter().map(|token| token.text).collect()
}

/// The text of a token, or nothing beyond either end.
pub fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

/// The index of the bracket that closes the one at `open`, or else of the last token.
pub fn closing(tokens: &[Token<'_>], open: usize) -> usize {
    let mut depth = 0;
    let closes = |index: &usize| {
        depth += match tokens[*index].text {
            "(" | "{" | "[" => 1,
            ")" | "}" | "]" => -1,
            _ => 0,
        };
        depth <= 0
    };
    ((open..tokens.len()).find(closes)).unwrap_or(tokens.len().saturating_sub(1))
}

/// Without the ranges that `skipped` names when it is asked about their first token.
pub fn without<'a>(
    tokens: &[Token<'a>],
    skipped: impl Fn(usize) -> Option<Range<usize>>,
) -> Vec<Token<'a>> {
    let (mut kept, mut index) = (Vec::with_capacity(tokens.len()), 0);
    while index < tokens.len() {
        let range = skipped(index).unwrap_or(index + 1..index + 1);
        kept.extend_from_slice(&tokens[index..range.start]);
        index = range.end;
    }
    kept
}

/// The index after a dotted name.
fn name_end(tokens: &[Token<'_>], first: usize) -> usize {
    let mut end = first + 1;
    while text_at(tokens, end) == "." && is_word(text_at(tokens, end + 1)) {
        end += 2;
    }
    end
}

/// Without annotations, but for `@Deprecated`.
pub fn unannotated<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    without(tokens, |index| {
        if tokens[index].text != "@"
            || matches!(text_at(tokens, index + 1), "interface" | "Deprecated")
        {
            return None;
        }
        let end = name_end(tokens, index + 1);
        let has_values = text_at(tokens, end) == "(";
        Some(
            index..if has_values {
                closing(tokens, end) + 1
            } else {
                end
            },
        )
    })
}

/// The tokens that a test could notice: no imports, annotations, `final`, assertions, log
/// statements or arguments of a thrown exception.
pub fn essence(text: &str) -> Vec<Token<'_>> {
    let tokens = unannotated(&tokens(text));
    let at = |index| text_at(&tokens, index);
    let statement_end = |first| (first..tokens.len()).find(|index| at(*index) == ";");
    without(&tokens, |index| match at(index) {
        "final" => Some(index..index + 1),
        "import" | "assert" => Some(index..statement_end(index)? + 1),
        "throw" if at(index + 1) == "new" => {
            let open = name_end(&tokens, index + 2);
            (at(open) == "(").then(|| open + 1..closing(&tokens, open).max(open + 1))
        }
        word if is_word(word)
            && matches!(
                at(index.wrapping_sub(1)),
                ";" | "{" | "}" | ")" | ":" | "else"
            ) =>
        {
            let name = tokens.get(index..name_end(&tokens, index))?;
            (name.len() > 1 && logs(name)).then(|| Some(index..statement_end(index)? + 1))?
        }
        _ => None,
    })
}

/// Whether a statement that starts with this dotted name writes to a log.
fn logs(name: &[Token<'_>]) -> bool {
    let is_log = |word: &str| {
        let word = word.trim_matches('_').to_ascii_lowercase();
        word == "log" || word.ends_with("logger") || word.ends_with("_log")
    };
    match texts(name)[..] {
        ["System", ".", "out" | "err", ..] | [.., "printStackTrace"] => true,
        [.., receiver, ".", method] => is_log(receiver) && !method.starts_with("is"),
        _ => false,
    }
}

/// The outermost pairs of braces that hold code or values, and not the members of a type.
pub fn bodies(tokens: &[Token<'_>]) -> Vec<Range<usize>> {
    let (mut found, mut index, mut declares_type) = (Vec::new(), 0, false);
    while index < tokens.len() {
        match tokens[index].text {
            "class" | "interface" | "enum" if text_at(tokens, index.wrapping_sub(1)) != "." => {
                declares_type = true;
            }
            "record" if is_word(text_at(tokens, index + 1)) => declares_type = true,
            "{" if !declares_type => {
                let close = closing(tokens, index);
                found.push(index..close + 1);
                index = close;
            }
            "{" | ";" => declares_type = false,
            _ => {}
        }
        index += 1;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn joined(tokens: &[Token<'_>]) -> String {
        texts(tokens).join(" ")
    }

    #[test]
    fn the_essence_is_what_a_test_could_notice() {
        let text = r#"import a.B; @Named("x") void f(final int a) { assert a > 0; LOG.warn("a");
            catalog.add(a); throw new a.E("m" + g(a)); }"#;
        let expected = "void f ( int a ) { catalog . add ( a ) ; throw new a . E ( ) ; }";
        assert_eq!(joined(&essence(text)), expected);
    }

    #[test]
    fn bodies_are_not_those_of_types() {
        let tokens = tokens("class A { Object c = B.class; void f() { {x} } enum E { X {y} } }");
        let found: Vec<_> = (bodies(&tokens).into_iter())
            .map(|body| joined(&tokens[body]))
            .collect();
        assert_eq!(found, ["{ { x } }", "{ y }"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn broken_text_yields_its_own_parts_in_order(
            text in r#"(throw new |import |log\.a|class |[@a.(){};"'\\/*é1 \n]){0,30}"#
        ) {
            let (found, mut end) = (essence(&text), 0);
            for token in &found {
                prop_assert!(token.start >= end && text[token.start..].starts_with(token.text));
                end = token.start + token.text.len();
            }
            prop_assert!(bodies(&found).iter().all(|body| body.end <= found.len()));
        }
    }
}
