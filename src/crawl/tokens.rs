//! Compares Java sources by their tokens, so that comments, layout and imports do not count.

use regex::bytes::Regex;
use similar::{Algorithm, DiffTag};
use std::sync::LazyLock;

type Line<'a> = Vec<&'a [u8]>;

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let alternatives = [
        r"\n",
        r"//[^\r\n]*",
        r"/\*.*?\*/",
        r"import\s[\w\s.*$]*;",
        r#""""(?:\\.|[^\\])*?""""#,
        r#""(?:\\.|[^"\\\n])*""#,
        r"'(?:\\.|[^'\\\n])+'",
        r"[\w$\x80-\xff]+",
        r"\+\+|--|\S",
    ];
    Regex::new(&format!("(?s-u){}", alternatives.join("|"))).expect("a valid pattern")
});

/// The lines that hold code.
fn lines(source: &[u8]) -> Vec<Line<'_>> {
    let mut lines = vec![Line::new()];
    for token in TOKEN.find_iter(source).map(|token| token.as_bytes()) {
        let is_import = token.starts_with(b"import") && token.ends_with(b";");
        match (token, lines.last_mut()) {
            ([b'/', b'/' | b'*', ..], _) => {}
            _ if is_import => {}
            (b"\n", _) | (_, None) => lines.push(Line::new()),
            (_, Some(line)) => line.push(token),
        }
    }
    lines.retain(|line| !line.is_empty());
    lines
}

pub fn same_code(one: &[u8], other: &[u8]) -> bool {
    lines(one).concat() == lines(other).concat()
}

/// A replaced line counts once, like an added or a removed one.
pub fn changed_lines(before: &[u8], after: &[u8]) -> usize {
    let (before, after) = (lines(before), lines(after));
    if before.concat() == after.concat() {
        return 0;
    }
    (similar::capture_diff_slices(Algorithm::Myers, &before, &after).iter())
        .filter(|edit| edit.tag() != DiffTag::Equal)
        .map(|edit| (&before[edit.old_range()], &after[edit.new_range()]))
        .filter(|(old, new)| old.concat() != new.concat())
        .map(|(old, new)| old.len().max(new.len()))
        .sum()
}

pub fn mentions(source: &[u8], names: &[&[u8]]) -> bool {
    (TOKEN.find_iter(source)).any(|token| names.contains(&token.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::{changed_lines, same_code};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn counts_lines_of_code() {
        let before = b"import a.B;\nint a = 1;\nint b = f(1,\n  2);\nint c = 3;\n";
        let count = |after: &str| changed_lines(before, after.as_bytes());
        assert_eq!(count("int a=1; /* x\ny */ int b=f(1,2);\r\nint c=3;"), 0);
        assert_eq!(count("int a = 2;\nint b = f(1,\n2);\nint c = 3;"), 1);
        assert_eq!(count("int a = 1;\nint b = f(1, 2);\nint c = 3;\nc++;"), 1);
        assert_eq!(count("int a = 1;\n// int b = f(1,\n// 2);\nint c = 3;"), 2);
    }

    #[test]
    fn literals_and_operators_keep_their_spaces() {
        assert!(!same_code(br#"s = "a b";"#, br#"s = "a  b";"#));
        assert!(!same_code(br#"s = "http://a";"#, br#"s = "http://b";"#));
        assert!(!same_code(
            b"s = \"\"\"\n//a\"\"\";",
            b"s = \"\"\"\n//b\"\"\";"
        ));
        assert!(!same_code(b"c = a - -b;", b"c = a --b;"));
        assert!(!same_code(b"important = 1;", b"important = 2;"));
        assert!(same_code(b"c = '\"'; // \"a", b"c = '\"'; // \"b"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn only_tokens_count(parts in prop::collection::vec((
            r#"[a-h]{1,3}|[0-9]{1,2}|[(){};=+/]|"[a /*]{0,4}""#,
            r" |\t|\r\n| // [a/*']{0,4}\n| /\* [a\n']{0,4} \*/ ",
        ), 1..30)) {
            let plain: String = parts.iter().map(|(token, _)| format!("{token} ")).collect();
            let laid_out: String = parts.iter().map(|(token, gap)| format!("{token}{gap}")).collect();
            prop_assert_eq!(changed_lines(plain.as_bytes(), laid_out.as_bytes()), 0);
            let longer = format!("{laid_out}\nextra");
            prop_assert_eq!(changed_lines(laid_out.as_bytes(), longer.as_bytes()), 1);
        }
    }
}
