//! Quotes code in a summary, shortened so that the part which matters stays.

use super::tokens;

const LONGEST: usize = 70;
/// What is new may be longer than what is merely pointed at.
const LONGEST_DIFFERENCE: usize = 120;
/// Tokens that are kept on each side of a difference.
const CONTEXT: usize = 3;

/// On one line. White space within a line may be part of a string.
fn flattened(text: &str) -> String {
    text.lines()
        .map(str::trim)
        .collect::<Vec<_>>()
        .join(" ")
        .replace(" \t", " ")
}

fn shortened(text: &str) -> String {
    if text.len() <= LONGEST_DIFFERENCE {
        return text.into();
    }
    let (head, tail) = (
        text.floor_char_boundary(LONGEST),
        text.floor_char_boundary(text.len() + LONGEST - LONGEST_DIFFERENCE),
    );
    format!("{}...{}", &text[..head], &text[tail..])
}

pub fn quote(text: &str) -> String {
    format!("`{}`", shortened(&flattened(text)))
}

/// Two texts, without what they share far from where they differ.
pub fn quote_difference(old: &str, new: &str) -> (String, String) {
    let (old, new) = (flattened(old), flattened(new));
    if old.len().max(new.len()) <= LONGEST {
        return (quote(&old), quote(&new));
    }
    let start = old
        .bytes()
        .zip(new.bytes())
        .take_while(|(a, b)| a == b)
        .count();
    let start = old.floor_char_boundary(start);
    let end = old[start..]
        .bytes()
        .rev()
        .zip(new[start..].bytes().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let end = old.ceil_char_boundary(old.len() - end);
    let spans: Vec<_> = tokens::spans(&old).collect();
    // The context ends at a token's edge, unless that token is a long string.
    let from = spans
        .iter()
        .rev()
        .filter(|span| span.start < start)
        .nth(CONTEXT)
        .map_or(0, |span| span.start);
    let to = spans
        .iter()
        .filter(|span| span.end > end)
        .nth(CONTEXT)
        .map_or(old.len(), |span| span.end);
    let from = from.max(old.floor_char_boundary(start.saturating_sub(LONGEST / 2)));
    let cut = old.len() - to.min(old.ceil_char_boundary(end + LONGEST / 2));
    let dots = |is_cut: bool| if is_cut { "..." } else { "" };
    let part = |text: &str| {
        format!(
            "`{}{}{}`",
            dots(from > 0),
            shortened(&text[from..text.len() - cut]),
            dots(cut > 0)
        )
    };
    (part(&old), part(&new))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn long_texts_show_where_they_differ() {
        let old = "header.getSourceAddress().getPrefixLength() + options.getPadding()\n    + trailer.size() < limit && isOpen(channel, now)";
        let (old, new) = quote_difference(old, &old.replace('<', "<="));
        assert_eq!(old, "`...size() < limit && isOpen(...`");
        assert_eq!(new, "`...size() <= limit && isOpen(...`");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn a_small_difference_is_never_cut_away(before in "[a-cé\"(.]{0,150}", after in "[a-cè\").]{0,150}", a in "[aé]{0,4}", b in "[bè]{1,4}") {
            let (old, new) = quote_difference(&format!("{before}{a}{after}"), &format!("{before}{b}{after}"));
            prop_assert_ne!(old, new);
        }
    }
}
