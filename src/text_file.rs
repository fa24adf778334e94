//! Reads the small text files that users write, however their editor saved them.

use crate::error::{Error, IoContext, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::path::Path;

/// The text with `\n` line ends. Bytes that are not UTF-8 or UTF-16 become U+FFFD, which does no
/// harm in a comment; [`refuse_undecoded`] is for the parts that count.
pub fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).cannot("read", path)?;
    let (text, ..) = unmarked_encoding(&bytes).decode(&bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.trim_end_matches('\u{1a}').to_owned())
}

/// The encoding unless a byte-order mark says otherwise. These files begin with ASCII.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

pub fn refuse_undecoded(text: &str, place: &str) -> Result<()> {
    if text.contains(char::REPLACEMENT_CHARACTER) {
        let cause = format!("{place}: the text is not UTF-8");
        return Err(Error::new(cause, "Save the file as UTF-8."));
    }
    Ok(())
}
