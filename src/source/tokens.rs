//! Splits Java text into tokens.

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// In bytes.
    pub start: usize,
}

/// Longest first.
const OPERATORS: [&str; 25] = [
    ">>>=", "<<=", ">>=", ">>>", "...", "->", "::", "++", "--", "&&", "||", "==", "!=", "<=", ">=",
    "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<", ">>",
];

/// The tokens of any text, without its comments.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let (bytes, mut start, mut found) = (text.as_bytes(), 0, Vec::new());
    while start < bytes.len() {
        if bytes[start].is_ascii_whitespace() {
            start += 1;
            continue;
        }
        let rest = &text[start..];
        let through = |end: &str| {
            rest[2..]
                .find(end)
                .map_or(rest.len(), |at| at + 2 + end.len())
        };
        let (length, is_comment) = match rest.as_bytes() {
            [b'/', b'/', ..] => (through("\n"), true),
            [b'/', b'*', ..] => (through("*/"), true),
            _ => (token_length(rest), false),
        };
        if !is_comment {
            let text = &rest[..length];
            found.push(Token { text, start });
        }
        start += length;
    }
    found
}

fn token_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let run = |goes_on: fn(u8) -> bool| bytes.iter().take_while(|byte| goes_on(**byte)).count();
    match bytes {
        [b'"', b'"', b'"', ..] => quoted(bytes, &bytes[..3]),
        [b'"' | b'\'', ..] => quoted(bytes, &bytes[..1]),
        [b'0'..=b'9', ..] => run(|byte| byte == b'.' || is_letter(byte)),
        [first, ..] if is_letter(*first) => run(is_letter),
        [b'(' | b')' | b'{' | b'}' | b';' | b',', ..] | [b'.', b'A'..=b'z', ..] => 1,
        _ => (OPERATORS.iter().find(|known| rest.starts_with(**known))).map_or(1, |it| it.len()),
    }
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

fn quoted(bytes: &[u8], quote: &[u8]) -> usize {
    let mut at = quote.len();
    while at < bytes.len() && !bytes[at..].starts_with(quote) {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    bytes.len().min(at + quote.len())
}

pub fn is_word(text: &str) -> bool {
    (text.bytes().next()).is_some_and(|first| is_letter(first) && !first.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_and_operators_are_whole() {
        let text = "a>>>=1.5f/*x*/+'\\''+\"//\\\"\"// b\n--é";
        let found: Vec<_> = tokens(text).iter().map(|token| token.text).collect();
        assert_eq!(found.join(" "), "a >>>= 1.5f + '\\'' + \"//\\\"\" -- é");
    }
}
