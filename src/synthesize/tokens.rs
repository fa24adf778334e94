//! Splits Java text into tokens, roughly: enough to compare lines and to show where two differ.

use regex::Regex;
use std::ops::Range;
use std::sync::LazyLock;

/// The spans of the tokens, without comments.
pub fn spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r#"//.*|/\*(?s:.*?)\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[0-9][\w.]*|[\w$]+|[-+*/%&|^<>=!]+|\S"#;
        // Classes of all of Unicode's letters are slow to build.
        Regex::new(&pattern.replace(r"\w", r"0-9A-Za-z_\x{80}-\x{10FFFF}"))
            .expect("a valid pattern")
    });
    let is_code = |token: &regex::Match<'_>| {
        !token.as_str().starts_with("//") && !token.as_str().starts_with("/*")
    };
    TOKEN
        .find_iter(text)
        .filter(is_code)
        .map(|token| token.range())
}

/// The tokens with a placeholder for each variable and literal, so that parallel lines are equal.
pub fn shape(text: &str) -> Vec<&str> {
    const KEPT: [&str; 21] = [
        "if",
        "else",
        "for",
        "while",
        "return",
        "throw",
        "new",
        "null",
        "true",
        "false",
        "break",
        "continue",
        "case",
        "instanceof",
        "length",
        "byte",
        "short",
        "char",
        "int",
        "long",
        "double",
    ];
    let abstracted = |span: Range<usize>| {
        let (token, is_called) = (&text[span.clone()], text[span.end..].starts_with('('));
        match token.chars().next() {
            Some('"' | '\'') => "\"\"",
            Some('0'..='9') => "0",
            Some(first)
                if (first.is_alphabetic() || first == '_')
                    && !is_called
                    && !KEPT.contains(&token) =>
            {
                "_"
            }
            _ => token,
        }
    };
    spans(text).map(abstracted).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parallel_lines_have_one_shape() {
        assert_eq!(
            shape("größe = in.read(\"a)\", 0x1F); // x"),
            shape("n = s.read(\"\\\"\", 2.5);")
        );
        assert_ne!(shape("n = s.read();"), shape("n = s.peek();"));
        assert_ne!(shape("a < b"), shape("a <= b"));
    }
}
