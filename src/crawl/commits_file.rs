//! Reads a list of fix commits: one a line, as text or as a spreadsheet's rows.

use crate::error::{Error, Result};
use crate::git::{Objects, Repository};
use crate::text_file;
use std::collections::HashSet;
use std::path::Path;

/// What the column of the ids is called, the surest first.
const HEADINGS: [&str; 6] = ["fix", "commit", "sha", "hash", "revision", "id"];
/// git abbreviates no further by itself. A shorter number outside the first column is a row's or an issue's.
const USUAL_DIGITS: usize = 7;

struct Line {
    number: usize,
    cells: Vec<String>,
}

/// The full ids, in the file's order and without repeats.
pub fn read(file: &Path, repository: &Repository) -> Result<Vec<String>> {
    let text = text_file::read(file)?;
    // A list may be the saved output of `git log --color`.
    let lines = lines(&console::strip_ansi_codes(&text));
    let mut objects = repository.objects()?;
    let Some((start, column)) = first_commit(&lines, &mut objects)? else {
        let cause = format!("{} lists no commit", file.display());
        return Err(Error::new(cause, "Write one commit id a line."));
    };
    let mut ids = Vec::new();
    for line in &lines[start..] {
        let word = line.word(column);
        match commit(word, &mut objects)? {
            Some(id) => ids.push(id),
            None => return Err(unknown(file, line.number, word, repository.is_shallow()?)),
        }
    }
    let mut seen = HashSet::new();
    ids.retain(|id| seen.insert(id.clone()));
    Ok(ids)
}

/// The line and column of the first commit, known or not. Lines above it are a title and headings.
fn first_commit(lines: &[Line], objects: &mut Objects) -> Result<Option<(usize, usize)>> {
    for (index, line) in lines.iter().enumerate() {
        let columns = 0..line.cells.len();
        let with_ids: Vec<_> = columns.filter(|&it| is_like_id(line.word(it))).collect();
        let above = index.checked_sub(1).map(|above| &lines[above]);
        let named = above.and_then(|headings| headings.named_column(&with_ids));
        if let Some(column) = named {
            return Ok(Some((index, column)));
        }
        for column in std::iter::once(0).chain(with_ids.iter().copied()) {
            // A row's number can be the start of an id by chance.
            let is_number = line.word(column).bytes().all(|byte| byte.is_ascii_digit());
            let is_doubtful = is_number && !with_ids.is_empty() && !with_ids.contains(&column);
            if !is_doubtful && commit(line.word(column), objects)?.is_some() {
                return Ok(Some((index, column)));
            }
        }
        // A mistyped first id must not pass for a title.
        let is_short_id = is_hex(line.word(0)) && line.word(0).contains(char::is_numeric);
        if let Some(column) = with_ids.first().copied().or(is_short_id.then_some(0)) {
            return Ok(Some((index, column)));
        }
    }
    Ok(None)
}

fn commit(word: &str, objects: &mut Objects) -> Result<Option<String>> {
    if word.is_empty() {
        return Ok(None);
    }
    let object = objects.read(&format!("{word}^{{commit}}"))?;
    Ok(object.map(|commit| commit.id))
}

fn is_like_id(word: &str) -> bool {
    word.len() >= USUAL_DIGITS && is_hex(word)
}

fn is_hex(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

impl Line {
    /// The first word of a cell.
    fn word(&self, column: usize) -> &str {
        let separates =
            |c: char| c.is_whitespace() || c.is_control() || ",;#\"'\u{feff}".contains(c);
        let mut words = self.cells.get(column).map_or("", |it| it).split(separates);
        words.find(|word| !word.is_empty()).unwrap_or_default()
    }

    /// The one among `columns` that has a heading such as `Fix commit` in this line.
    fn named_column(&self, columns: &[usize]) -> Option<usize> {
        let has = |column: usize, name: &str| {
            let heading = self.cells.get(column).map_or("", |it| it).to_lowercase();
            let mut words = heading.split(|c: char| !c.is_alphabetic());
            words.any(|word| word.starts_with(name))
        };
        (HEADINGS.iter()).find_map(|name| columns.iter().copied().find(|&it| has(it, name)))
    }
}

/// The lines that say something, cut into cells.
fn lines(text: &str) -> Vec<Line> {
    let numbered = (1..).zip(text.lines().map(|line| line.trim_start_matches('\u{feff}')));
    let mut lines: Vec<_> = numbered
        .filter(|(_, line)| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
        .collect();
    // Spreadsheets name their separator so.
    let named = (lines.first()).and_then(|(_, line)| line.trim_matches('"').strip_prefix("sep="));
    let named = named.and_then(|rest| rest.bytes().next());
    lines.drain(..usize::from(named.is_some()));
    let in_most_lines = |separator: &u8| {
        let has = |(_, line): &&(usize, &str)| line.as_bytes().contains(separator);
        2 * lines.iter().filter(has).count() >= lines.len()
    };
    let separator = named.or_else(|| b"\t;,".iter().copied().find(in_most_lines));
    (lines.iter())
        .map(|&(number, line)| Line {
            number,
            cells: cells(line, separator),
        })
        .filter(|line| (0..line.cells.len()).any(|column| !line.word(column).is_empty()))
        .collect()
}

fn cells(line: &str, separator: Option<u8>) -> Vec<String> {
    let Some(separator) = separator else {
        return line.split_whitespace().map(str::to_owned).collect();
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(line.trim_start_matches(' ').as_bytes());
    let row = reader.records().flatten().next().unwrap_or_default();
    row.iter().map(str::to_owned).collect()
}

fn unknown(file: &Path, line: usize, word: &str, shallow: bool) -> Error {
    let place = format!("{}, line {line}", file.display());
    if word.is_empty() {
        let cause = format!("{place}: the column of the commits is empty");
        return Error::new(cause, "Fill it in, or begin the line with #.");
    }
    let next_step = if shallow {
        "This is a shallow clone: get the rest of the history with `git fetch --unshallow`."
    } else {
        "Correct the id, write more of its digits, or fetch the branch that has it."
    };
    Error::new(
        format!("{place}: unknown or ambiguous commit `{word}`"),
        next_step,
    )
}
