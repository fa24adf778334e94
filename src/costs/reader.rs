//! Reads the table's text at compile time, so that a fault in it fails the build and never a run.

/// The version of the text's format.
const SCHEMA: f64 = 1.0;

/// A line of the form `name = weight # meaning`.
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    pub weight: f64,
    pub meaning: &'static str,
}

/// The trimmed text before the first such byte, and the text after it.
const fn split(text: &'static str, byte: u8) -> (&'static str, &'static str) {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() && bytes[at] != byte {
        at += 1;
    }
    let (before, rest) = text.split_at(at);
    let after = if rest.is_empty() {
        rest
    } else {
        rest.split_at(1).1
    };
    (before.trim_ascii(), after)
}

/// A decimal number. Both parts of the quotient are exact, so it is the nearest `f64`.
const fn number(text: &str) -> f64 {
    let (is_negative, mut rest) = match text.as_bytes() {
        [b'-', rest @ ..] => (true, rest),
        all => (false, all),
    };
    assert!(
        !rest.is_empty() && rest.len() <= 15,
        "a weight has 1 to 15 digits"
    );
    let (mut digits, mut scale, mut in_fraction) = (0.0, 1.0, false);
    while let [first, others @ ..] = rest {
        if *first == b'.' && !in_fraction {
            in_fraction = true;
        } else {
            assert!(first.is_ascii_digit(), "a weight is a plain decimal number");
            digits = digits * 10.0 + (*first - b'0') as f64;
            scale *= if in_fraction { 10.0 } else { 1.0 };
        }
        rest = others;
    }
    if is_negative {
        -digits / scale
    } else {
        digits / scale
    }
}

/// The first entry, past comments and empty lines, and the text after it.
const fn next(mut text: &'static str) -> Option<(Entry, &'static str)> {
    while !text.is_empty() {
        let (line, rest) = split(text, b'\n');
        if !matches!(line.as_bytes(), [] | [b'#', ..]) {
            let (name, after) = split(line, b'=');
            let (weight, meaning) = split(after, b'#');
            let entry = Entry {
                name,
                weight: number(weight),
                meaning: meaning.trim_ascii(),
            };
            return Some((entry, rest));
        }
        text = rest;
    }
    None
}

const fn past_schema(text: &'static str) -> &'static str {
    match next(text) {
        Some((first, rest)) if are_same(first.name, "schema") && first.weight == SCHEMA => rest,
        _ => panic!("the table must begin with `schema = 1`"),
    }
}

pub const fn count(text: &'static str) -> usize {
    let (mut text, mut count) = (past_schema(text), 0);
    while let Some((_, rest)) = next(text) {
        (text, count) = (rest, count + 1);
    }
    count
}

pub const fn entries<const COUNT: usize>(text: &'static str) -> [Entry; COUNT] {
    let mut entries = [Entry {
        name: "",
        weight: 0.0,
        meaning: "",
    }; COUNT];
    let (mut text, mut index) = (past_schema(text), 0);
    while let Some((entry, rest)) = next(text) {
        entries[index] = entry;
        (text, index) = (rest, index + 1);
    }
    entries
}

pub const fn are_same(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([rest_a @ .., last_a], [rest_b @ .., last_b]) = (a, b) {
        if *last_a != *last_b {
            return false;
        }
        (a, b) = (rest_a, rest_b);
    }
    a.is_empty() && b.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_names_weights_and_meanings() {
        let text = "# A table.\nschema = 1\n\n# A part.\na.b = -0.35  # less = more\r\nc = 12";
        assert_eq!(count(text), 2);
        let read = entries::<2>(text).map(|entry| (entry.name, entry.weight, entry.meaning));
        assert_eq!(read, [("a.b", -0.35, "less = more"), ("c", 12.0, "")]);
    }

    #[test]
    fn a_number_is_the_one_that_rust_reads() {
        for thousandths in -9999..9999 {
            let text = format!("{:.3}", f64::from(thousandths) / 1000.0);
            assert_eq!(number(&text), text.parse::<f64>().unwrap());
        }
    }

    #[test]
    #[should_panic(expected = "schema = 1")]
    fn refuses_another_schema() {
        count("schema = 2\na = 1");
    }
}
