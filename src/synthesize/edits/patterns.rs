//! Small edits of regular expressions, formats and date patterns, each in its own syntax.

use regex::Regex;
use std::ops::Range;
use std::sync::LazyLock;

/// What an edit does to a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    EscapeAll,
    Escape,
    Quantifier,
    Optional,
    Sign,
    Fraction,
    Hexadecimal,
    Class,
    Anchor,
    Conversion,
    Padding,
    Letter,
    Order,
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("a valid pattern")
}

fn spliced(text: &str, span: Range<usize>, new: &str) -> String {
    [&text[..span.start], new, &text[span.end..]].concat()
}

/// Whether a string is a regular expression, or a piece of one, by its looks.
pub fn looks_like_regex(text: &str) -> bool {
    static SIGNS: LazyLock<Regex> = LazyLock::new(|| {
        regex(r"[a-z.\])][+*]|[a-z\])]\{[0-9]|[\])]\?|\([a-z.]+\)|\(\[|\\[dswDSW.]|\[\^|\(\?")
    });
    SIGNS.is_match(text) && text.matches(' ').count() < 3
}

/// A character, a class, a run of one letter or a group, with its quantifier.
struct Atom {
    core: Range<usize>,
    quantifier: Range<usize>,
}

fn atoms(pattern: &str) -> Vec<Atom> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        regex(r"^(?s:\\[pP]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?<?[:=!>]|.)")
    });
    static QUANTIFIER: LazyLock<Regex> =
        LazyLock::new(|| regex(r"^(?:[+*?]|\{[0-9]+(?:,[0-9]*)?\})[?+]?"));
    let (mut atoms, mut open, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some(token) = TOKEN.find(&pattern[at..]).map(|token| token.as_str()) {
        let (mut start, mut end) = (at, at + token.len());
        at = end;
        match token.as_bytes() {
            [b'(', ..] => {
                open.push(start);
                continue;
            }
            [b'|' | b'^' | b'$'] => continue,
            [b')'] => start = open.pop().unwrap_or(start),
            [letter] if letter.is_ascii_alphabetic() => {
                end += pattern[end..]
                    .bytes()
                    .take_while(|next| next == letter)
                    .count()
            }
            _ => {}
        }
        at = end
            + QUANTIFIER
                .find(&pattern[end..])
                .map_or(0, |quantifier| quantifier.len());
        atoms.push(Atom {
            core: start..end,
            quantifier: end..at,
        });
    }
    atoms
}

impl Atom {
    /// What stands for several characters. Builders of patterns often write `d` for `\d`, so a repeated letter does too.
    fn class<'p>(&self, pattern: &'p str) -> Option<&'p str> {
        let core = &pattern[self.core.clone()];
        match core.as_bytes() {
            [b'[', _, ..] => Some(core),
            [b'\\', letter, ..] if letter.is_ascii_alphabetic() => Some(core),
            [b'.'] if !self.quantifier.is_empty() => Some(core),
            [letter, rest @ ..] if letter.is_ascii_lowercase() => {
                let is_alone = pattern[..self.core.start].ends_with('(')
                    && pattern[self.core.end..].starts_with(')');
                (!rest.is_empty() || !self.quantifier.is_empty() || is_alone).then(|| &core[..1])
            }
            _ => None,
        }
    }
}

/// The classes that a pattern uses.
pub fn classes(pattern: &str) -> Vec<&str> {
    atoms(pattern)
        .iter()
        .filter_map(|atom| atom.class(pattern))
        .collect()
}

fn other_quantifiers(old: &str) -> Vec<String> {
    let counts = old
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'));
    let number = |digits: &str| digits.parse::<u16>().ok().map(u32::from);
    let all = |texts: &[&str]| texts.iter().map(|text| (*text).to_owned()).collect();
    match (
        old,
        counts.map(|counts| counts.split_once(',').unwrap_or((counts, counts))),
    ) {
        (_, Some((least, most))) => {
            let Some((least, most)) = number(least).filter(|least| *least > 0).zip(number(most))
            else {
                return all(&["+"]);
            };
            let mut new = vec![
                "+".into(),
                format!("{{{},{most}}}", least - 1),
                format!("{{{least},{}}}", most + 1),
            ];
            if least == most {
                new.extend([least - 1, least + 1].map(|count| format!("{{{count}}}")));
            }
            new
        }
        ("+", _) => all(&["*"]),
        ("*", _) => all(&["+", "*?"]),
        ("*?" | "+?", _) => all(&[&old[..1]]),
        ("?", _) => all(&["", "*"]),
        _ => Vec::new(),
    }
}

/// `known` are the classes of the patterns nearby, and `inputs` what the failing tests may have tried to match.
pub fn of_regex(pattern: &str, known: &[&str], inputs: &[String]) -> Vec<(String, Step)> {
    static NEGATIVE: LazyLock<Regex> = LazyLock::new(|| regex("[-+][0-9]"));
    static FRACTION: LazyLock<Regex> = LazyLock::new(|| regex(r"[0-9]\.[0-9]"));
    static HEXADECIMAL: LazyLock<Regex> =
        LazyLock::new(|| regex("[0-9][xX]?[a-fA-F]|[a-fA-F][0-9]"));
    let may_meet =
        |kind: &Regex| inputs.is_empty() || inputs.iter().any(|input| kind.is_match(input));
    let mut edits = Vec::new();
    if pattern.len() == 1 && r".|*+?^$([{\".contains(pattern) {
        return vec![(format!(r"\{pattern}"), Step::EscapeAll)];
    }
    for atom in atoms(pattern) {
        let (core, quantifier) = (
            &pattern[atom.core.clone()],
            &pattern[atom.quantifier.clone()],
        );
        let (whole, class) = (atom.core.start..atom.quantifier.end, atom.class(pattern));
        let mut put = |new: String, step| edits.push((spliced(pattern, whole.clone(), &new), step));
        for new in other_quantifiers(quantifier) {
            put(format!("{core}{new}"), Step::Quantifier);
        }
        let is_run = class.is_some_and(|class| class != core);
        match class {
            Some(letter) if is_run && quantifier.is_empty() => {
                for new in [
                    format!("{letter}+"),
                    format!("{core}{letter}?"),
                    format!("{core}?"),
                ] {
                    put(new, Step::Quantifier);
                }
            }
            Some(_) if quantifier.is_empty() => put(format!("{core}+"), Step::Quantifier),
            _ => {}
        }
        if quantifier.is_empty() && !is_run && !core.starts_with(char::is_alphanumeric) {
            put(format!("{core}?"), Step::Optional);
        }
        if core == "." && quantifier.is_empty() && !classes(pattern).contains(&"d") {
            put(r"\.".into(), Step::Escape);
        }
        let Some(class) = class else { continue };
        if ["d", r"\d", "[0-9]"].contains(&class) {
            let (before, after) = (&pattern[..whole.start], &pattern[whole.end..]);
            if may_meet(&NEGATIVE)
                && (before.is_empty()
                    || before.ends_with(['(', ',', '^']) && !before.ends_with(")("))
            {
                put(format!("-?{core}{quantifier}"), Step::Sign);
                put(format!("[-+]?{core}{quantifier}"), Step::Class);
            }
            if may_meet(&HEXADECIMAL) && !quantifier.is_empty() {
                let own = known.iter().find(|other| class == "d" && **other == "x");
                let digit = own.unwrap_or(&"[0-9a-fA-F]");
                put(format!("{digit}{quantifier}"), Step::Hexadecimal);
            }
            if may_meet(&FRACTION)
                && quantifier == "+"
                && !before.ends_with(['.', '?'])
                && !after.starts_with(['.', '\\'])
            {
                let point = if class == "d" { "." } else { r"\." };
                put(format!("{core}+{point}?{class}*"), Step::Fraction);
            }
        }
        for other in known
            .iter()
            .filter(|other| **other != class && (!is_run || other.len() == 1 && **other != "."))
        {
            put(
                format!(
                    "{}{quantifier}",
                    other.repeat(if is_run { core.len() } else { 1 })
                ),
                Step::Class,
            );
        }
        for wider in wider_classes(core, inputs) {
            put(format!("{wider}{quantifier}"), Step::Class);
        }
    }
    edits.extend(
        pattern
            .strip_prefix('^')
            .map(|rest| (rest.into(), Step::Anchor)),
    );
    edits.extend(
        pattern
            .strip_suffix('$')
            .filter(|rest| !rest.ends_with('\\'))
            .map(|rest| (rest.into(), Step::Anchor)),
    );
    edits
}

/// A class in brackets with one more range, or one more character of the inputs.
fn wider_classes(class: &str, inputs: &[String]) -> Vec<String> {
    const MOST_CHARACTERS: usize = 6;
    let Some(inner) = class
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
    else {
        return Vec::new();
    };
    let has_range = ["a-z", "A-Z", "0-9", "a-f", "A-F"]
        .iter()
        .any(|range| inner.contains(range));
    let ranges = if inner.to_lowercase().contains("a-f") {
        ["a-f", "A-F", "0-9"]
    } else {
        ["a-z", "A-Z", "0-9"]
    };
    let mut more: Vec<String> = ranges
        .into_iter()
        .filter(|range| has_range && !inner.contains(range))
        .map(String::from)
        .collect();
    // A list of letters lacks a letter, and anything else a sign.
    let is_letters = inner.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_wanted = |c: &char| {
        if is_letters {
            c.is_ascii_uppercase()
        } else {
            c.is_ascii_punctuation() || *c == ' '
        }
    };
    for character in inputs
        .iter()
        .flat_map(|input| input.chars())
        .filter(is_wanted)
    {
        let text = if r"\[]^-&".contains(character) {
            format!(r"\{character}")
        } else {
            character.into()
        };
        if more.len() < MOST_CHARACTERS
            && !more.contains(&text)
            && (character == '-' || !inner.contains(character))
        {
            more.push(text);
        }
    }
    let (start, dash) = inner
        .strip_suffix('-')
        .filter(|start| !start.ends_with('\\'))
        .map_or((inner, ""), |start| (start, "-"));
    more.into_iter()
        .map(|text| format!("[{start}{text}{dash}]"))
        .collect()
}

/// Of a format for `String.format` and its like. Empty for any other string.
pub fn of_format(format: &str) -> Vec<(String, Step)> {
    static SPECIFIER: LazyLock<Regex> =
        LazyLock::new(|| regex(r"%%|%(0?)([0-9]{0,2})(?:\.([0-9]))?([dxXf])"));
    let mut edits = Vec::new();
    for found in SPECIFIER.captures_iter(format) {
        let (Some(whole), Some(conversion)) = (found.get(0), found.get(4)) else {
            continue;
        };
        let mut put = |span, new: &str, step| edits.push((spliced(format, span, new), step));
        let flags = whole.start() + 1..conversion.start();
        if conversion.as_str() == "f" {
            let width = [&found[1], &found[2]].concat();
            (0..=6)
                .for_each(|digits| put(flags.clone(), &format!("{width}.{digits}"), Step::Padding));
            continue;
        }
        ["d", "x", "X"]
            .iter()
            .for_each(|new| put(conversion.range(), new, Step::Conversion));
        let width: u32 = found[2].parse().unwrap_or(1);
        put(flags.clone(), "", Step::Padding);
        for width in [width, width + 1, width.saturating_sub(1), width * 2, 4, 8]
            .into_iter()
            .filter(|width| *width > 1)
        {
            put(flags.clone(), &format!("0{width}"), Step::Padding);
        }
    }
    edits.retain(|(new, _)| new != format);
    edits
}

/// Of a pattern for dates and times. Empty for any other string.
pub fn of_date(pattern: &str) -> Vec<(String, Step)> {
    static DATE: LazyLock<Regex> =
        LazyLock::new(|| regex(r"^(?:[yYuMdDHhkKmsSEaZzX]|'[^']*'|[^A-Za-z0-9'])+$"));
    static FIELD: LazyLock<Regex> =
        LazyLock::new(|| regex(r"'[^']*'|y+|Y+|M+|d+|D+|H+|h+|k+|K+|m+|s+|S+|Z+|X+|z+"));
    const CONFUSED: [&str; 7] = ["yY", "Mm", "dD", "Hh", "Hk", "sS", "ZX"];
    let fields: Vec<_> = FIELD
        .find_iter(pattern)
        .filter(|field| !field.as_str().starts_with('\''))
        .collect();
    let doubled = |field: &&regex::Match<'_>| field.len() > 1;
    if !DATE.is_match(pattern) || fields.iter().filter(doubled).count() < 2 || pattern.contains('(')
    {
        return Vec::new();
    }
    let mut edits = Vec::new();
    for (index, field) in fields.iter().enumerate() {
        let (letter, length) = (&field.as_str()[..1], field.len());
        for pair in CONFUSED.iter().filter(|pair| pair.contains(letter)) {
            edits.push((
                spliced(
                    pattern,
                    field.range(),
                    &pair.replace(letter, "").repeat(length),
                ),
                Step::Letter,
            ));
        }
        let lengths = if letter == "y" {
            vec![2, 4]
        } else {
            vec![length - 1, length + 1]
        };
        for new in lengths.into_iter().filter(|new| *new > 0 && *new != length) {
            edits.push((
                spliced(pattern, field.range(), &letter.repeat(new)),
                Step::Padding,
            ));
        }
        for later in fields.iter().skip(index + 1).take(2) {
            let moved = spliced(pattern, later.range(), field.as_str());
            edits.push((spliced(&moved, field.range(), later.as_str()), Step::Order));
        }
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn has(edits: &[(String, Step)], wanted: &str) -> bool {
        edits.iter().any(|(new, _)| new == wanted)
    }

    #[test]
    fn a_regular_expression_gets_the_usual_corrections() {
        for (old, new) in [
            (".", r"\."),
            (r"\d+.\d+", r"\d+\.\d+"),
            (r"(\d+),", r"(-?\d+),"),
            (r"(\d+),", r"(\d+\.?\d*),"),
            (r"(\d+),", r"(\d+)?,"),
            ("([^,]+),", "([^,]*),"),
            (r"\d{4}", r"\d{4,5}"),
            ("(dddd)", "(d+)"),
            ("(dd)", "(xx)"),
            ("[a-z-]+", "[a-z_-]+"),
            ("[0-9a-f]", "[0-9a-fA-F]"),
        ] {
            assert!(
                has(&of_regex(old, &["x"], &["a_b,-1.5".into()]), new),
                "{old} to {new}"
            );
        }
        assert!(!has(&of_regex(r"(\d+)", &[], &["12".into()]), r"(-?\d+)"));
    }

    #[test]
    fn formats_and_dates_get_theirs() {
        assert!(has(&of_format("%x:%d%%"), "%02x:%d%%") && has(&of_format("%.2f"), "%.3f"));
        assert!(
            has(&of_date("yyyy-mm-dd"), "yyyy-MM-dd") && has(&of_date("ddMMyy'T'"), "yyMMdd'T'")
        );
        assert!(of_date("no such address").is_empty() && of_format("100%% done").is_empty());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn any_text_is_edited_without_a_panic(text in r"[\\dxyM()\[\]{}+*?.,^$|%0-2é'-]{0,14}") {
            let edits = [of_regex(&text, &["x", r"\w"], std::slice::from_ref(&text)), of_format(&text), of_date(&text)].concat();
            prop_assert!(edits.iter().all(|(new, _)| new.len() <= text.len() * 2 + 12));
        }
    }
}
