//! Names as lists of words: how alike two are, and what one is called on the other side.

/// Words that name the two sides of one thing, and so are easily mixed up.
const OPPOSITES: [(&str, &str); 30] = [
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "target"),
    ("sender", "target"),
    ("sender", "receiver"),
    ("in", "out"),
    ("input", "output"),
    ("ingress", "egress"),
    ("inside", "outside"),
    ("internal", "external"),
    ("local", "remote"),
    ("client", "server"),
    ("rx", "tx"),
    ("request", "reply"),
    ("read", "write"),
    ("min", "max"),
    ("start", "end"),
    ("first", "last"),
    ("low", "high"),
    ("lower", "upper"),
    ("left", "right"),
    ("from", "to"),
    ("old", "new"),
    ("big", "little"),
    ("any", "all"),
    ("before", "after"),
    ("floor", "ceiling"),
    ("head", "tail"),
];

/// The words of a text, in lower case and without digits or the `s` of a plural.
pub fn stems(text: &str) -> std::collections::BTreeSet<String> {
    let names = text.split(|c: char| !c.is_alphabetic());
    let all = names.flat_map(words);
    let stems = all.map(|word| word.trim_end_matches('s').to_owned());
    stems.filter(|stem| !stem.is_empty()).collect()
}

/// Splits at underscores and where the case changes; `parseIPv4` has the words `parse` and `IPv4`.
fn spans(name: &str) -> Vec<std::ops::Range<usize>> {
    let characters: Vec<(usize, char)> = name.char_indices().collect();
    let mut spans: Vec<std::ops::Range<usize>> = Vec::new();
    for (index, &(at, character)) in characters.iter().enumerate() {
        if !character.is_alphanumeric() {
            continue;
        }
        let previous = index.checked_sub(1).map(|before| characters[before].1);
        let word_follows = characters
            .get(index + 1..index + 3)
            .is_some_and(|next| next.iter().all(|(_, c)| c.is_lowercase()));
        let begins = previous.is_none_or(|before| {
            !before.is_alphanumeric()
                || character.is_uppercase() && (!before.is_uppercase() || word_follows)
        });
        match spans.last_mut() {
            Some(last) if !begins => last.end = at + character.len_utf8(),
            _ => spans.push(at..at + character.len_utf8()),
        }
    }
    spans
}

pub fn words(name: &str) -> Vec<String> {
    spans(name)
        .into_iter()
        .map(|span| name[span].to_lowercase())
        .collect()
}

/// The words that say what a name stands for.
pub fn meaning(name: &str) -> Vec<String> {
    let mut words = words(name);
    words.retain(|word| !["get", "is", "has", "this", "the", "of"].contains(&word.as_str()));
    words
}

pub fn are_opposites(a: &str, b: &str) -> bool {
    OPPOSITES.contains(&(a, b)) || OPPOSITES.contains(&(b, a))
}

pub fn opposites(word: &str) -> impl Iterator<Item = &'static str> {
    OPPOSITES.iter().filter_map(move |(a, b)| {
        if *a == word {
            Some(*b)
        } else {
            (*b == word).then_some(*a)
        }
    })
}

/// From 0 to 1. With `sides`, opposite words count as nearly the same.
pub fn similarity(a: &[String], b: &[String], sides: bool) -> f64 {
    let likeness = |x: &String, y: &String| match () {
        () if x == y => 1.0,
        () if sides && are_opposites(x, y) => 0.9,
        () if x.len().min(y.len()) >= 3 && (x.starts_with(y) || y.starts_with(x)) => 0.7,
        () => 0.0,
    };
    let matched = |from: &[String], to: &[String]| {
        from.iter()
            .map(|x| to.iter().map(|y| likeness(x, y)).fold(0.0, f64::max))
            .sum::<f64>()
    };
    (matched(a, b) + matched(b, a)) / (a.len() + b.len()).max(1) as f64
}

/// The one word in which two names differ.
pub fn difference(a: &str, b: &str) -> Option<(String, String)> {
    let (a, b) = (words(a), words(b));
    let mut different = a.iter().zip(&b).filter(|(x, y)| x != y);
    let (x, y) = different.next().filter(|_| a.len() == b.len())?;
    different.next().is_none().then(|| (x.clone(), y.clone()))
}

/// The name with each of two words in the place of the other.
pub fn exchange(name: &str, a: &str, b: &str) -> String {
    reword(name, |old| {
        if old == a {
            Some(b)
        } else {
            (old == b).then_some(a)
        }
    })
}

/// Replaces each word for which `new` has one, in the same letter case.
pub fn reword<'a>(name: &str, new: impl Fn(&str) -> Option<&'a str>) -> String {
    let mut result = name.to_owned();
    for span in spans(name).into_iter().rev() {
        let old = &name[span.clone()];
        if let Some(word) = new(&old.to_lowercase()) {
            let capitals = match () {
                () if old.len() > 1 && !old.contains(char::is_lowercase) => word.len(),
                () => usize::from(old.starts_with(char::is_uppercase)),
            };
            let cased = word.chars().enumerate().map(|(at, c)| {
                if at < capitals {
                    c.to_ascii_uppercase()
                } else {
                    c
                }
            });
            result.replace_range(span, &cased.collect::<String>());
        }
    }
    result
}

/// The same text for code that differs only in which side it names.
pub fn sideless(code: &str) -> String {
    reword(code, |word| opposites(word).next().map(|_| "side"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_every_naming_style() {
        assert_eq!(words("parseIPv4Address"), ["parse", "ipv4", "address"]);
        assert_eq!(
            words("OFActionSet_tp_SRC"),
            ["of", "action", "set", "tp", "src"]
        );
    }

    #[test]
    fn rewording_keeps_the_case() {
        let flip = |word: &str| (word == "src").then_some("dst");
        assert_eq!(
            reword("src.getSrcPort(SRC_ANY, srcs)", flip),
            "dst.getDstPort(DST_ANY, srcs)"
        );
        assert_eq!(sideless("a.getSrc()"), sideless("a.getDst()"));
    }

    #[test]
    fn opposite_sides_are_alike_only_when_asked() {
        let (a, b) = (meaning("getSrcPort"), meaning("dstPort"));
        assert!(similarity(&a, &b, true) > 0.9 && similarity(&a, &b, false) == 0.5);
    }
}
