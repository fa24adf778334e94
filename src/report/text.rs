//! Makes users' text safe to show in a terminal.

pub use super::released::render;

const LINE_WIDTH: usize = 200;

/// Shows the characters that would steer a terminal or reorder its text, instead of sending them.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match c {
            '\t' | '\n' => shown.push(c),
            '\r' => {}
            _ if c.is_control() || reorders => shown.extend(c.escape_unicode()),
            _ => shown.push(c),
        }
    }
    shown
}

/// A value in quotes, with its line ends, tabs, odd spaces and other invisible characters spelt out.
pub(crate) fn spelt_out(value: &str) -> String {
    let quoted = format!("{value:?}");
    console::truncate_str(&quoted, 2 * LINE_WIDTH, "...").into_owned()
}

pub fn one_line(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    console::truncate_str(&printable(&words.join(" ")), LINE_WIDTH, "...").into_owned()
}
