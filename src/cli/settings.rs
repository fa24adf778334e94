//! Reads `netrep.toml`. Its keys are the names of options, so it is turned into arguments.

use super::history_args::HistoryArgs;
use super::project_args::ProjectArgs;
use super::search_args::SearchArgs;
use crate::error::{Error, Result};
use crate::text_file;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command};
use regex::Regex;
use std::any::TypeId;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use toml::{Spanned, Value};

const FILE_NAME: &str = "netrep.toml";
const SCHEMA: i64 = 1;

#[derive(clap::Args)]
#[command(next_help_heading = "Settings")]
pub struct SettingsArgs {
    /// Read settings from this file instead of the project's netrep.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no settings file
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
}

impl SettingsArgs {
    /// The settings file to read, given the project's folder if there is one.
    pub fn file(&self, dir: Option<&Path>) -> Option<PathBuf> {
        let beside = dir.map(|dir| dir.join(FILE_NAME));
        let beside = beside.filter(|file| !self.no_config && file.exists());
        self.config.clone().or(beside)
    }
}

/// The file's settings as arguments, without those that the command line has `given` itself.
pub fn arguments(file: &Path, given: &ArgMatches, is_crawl: bool) -> Result<Vec<OsString>> {
    let text = text_file::read(file)?;
    let place = |offset: usize| {
        let line = 1 + text.bytes().take(offset).filter(|&b| b == b'\n').count();
        format!("{}, line {line}", file.display())
    };
    let table: BTreeMap<Spanned<String>, Value> = toml::from_str(&text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let place = place(offset);
        if let Some((name, next_step)) = lookalike(&text, offset) {
            return Error::new(
                format!("{place}: TOML does not allow {name} here"),
                next_step,
            );
        }
        let next_step = "Correct the line. The file is TOML: key = 90, key = true, \
                         key = \"text\" or key = [\"one\", \"two\"].";
        Error::new(format!("{place}: {}", error.message()), next_step)
    })?;
    if let Some((key, schema)) = table.get_key_value("schema") {
        check_schema(schema, &place(key.span().start))?;
    }
    let folder = file.parent().unwrap_or(Path::new(""));
    let settable = settable();
    let mut arguments = Vec::new();
    for (key, value) in table.iter().filter(|(key, _)| key.as_ref() != "schema") {
        let (place, key) = (place(key.span().start), key.as_ref().as_str());
        let option = (settable.get_arguments())
            .find(|option| option.get_long() == Some(key))
            .ok_or_else(|| unknown_key(key, value, &place, &settable))?;
        text_file::refuse_undecoded(&value.to_string(), &place)?;
        let words = words(option, value, folder)
            .and_then(|words| check(&settable, words))
            .map_err(|why| {
                let next_step = "Correct the value; `netrep repair --help` describes each option.";
                Error::new(format!("{place}: bad value for `{key}`: {why}"), next_step)
            })?;
        // A crawl reads no history, and its own `--since` is a date.
        if is_crawl && ["since", "no-history"].contains(&key) {
            continue;
        }
        if given.value_source(option.get_id().as_str()) != Some(ValueSource::CommandLine) {
            arguments.extend(words);
        }
    }
    Ok(arguments)
}

/// A character that editors and web pages put in place of an ASCII one, outside the strings and
/// the comment of the line at `offset`. Returns its name and the remedy.
fn lookalike(text: &str, offset: usize) -> Option<(String, &'static str)> {
    static QUOTED: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#""(?:[^"\\]|\\.)*"|'[^']*'|#.*"#).expect("a valid pattern"));
    let start = text.get(..offset)?.rfind('\n').map_or(0, |end| end + 1);
    let line = QUOTED.replace_all(text[start..].lines().next()?, "");
    line.chars().filter(|c| !c.is_ascii()).find_map(|c| {
        let (name, next_step) = match c {
            '\u{a0}' | '\u{202f}' => ("a no-break space", "Type an ordinary space in its place."),
            _ if c.is_whitespace() => ("a special space", "Type an ordinary space in its place."),
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {
                ("an invisible character", "Type the line again.")
            }
            '\u{2018}'..='\u{201f}' => ("a curly quote", "Type straight quotes: key = \"text\"."),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a dash", "Type a hyphen in its place."),
            _ => return None,
        };
        Some((format!("{name} (U+{:04X})", u32::from(c)), next_step))
    })
}

/// What a command prints and whether it writes to the sources is never up to a file.
fn settable() -> Command {
    let command = Command::new(FILE_NAME).no_binary_name(true);
    HistoryArgs::augment_args(SearchArgs::augment_args(ProjectArgs::augment_args(command)))
}

fn check_schema(schema: &Value, place: &str) -> Result<()> {
    if schema.as_integer() == Some(SCHEMA) {
        return Ok(());
    }
    if !schema.is_integer() {
        return Err(Error::new(
            format!("{place}: `schema` must be a whole number without quotes, not {schema}"),
            format!("Write `schema = {SCHEMA}`."),
        ));
    }
    Err(Error::new(
        format!("{place}: this NetRep reads settings of schema {SCHEMA}, not {schema}"),
        format!("Install a newer NetRep, or write `schema = {SCHEMA}`."),
    ))
}

fn unknown_key(key: &str, value: &Value, place: &str, settable: &Command) -> Error {
    let typed = key.to_lowercase().replace('_', "-");
    let nearest = (settable.get_arguments().filter_map(Arg::get_long))
        .chain(["schema"])
        .map(|known| (strsim::jaro_winkler(known, &typed), known))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or("", |(_, known)| known);
    let next_step = match key {
        _ if value.is_table() => "Remove the heading: all keys stand at the top level.".into(),
        "apply" | "format" | "out" | "quiet" | "verbose" => {
            format!("Give --{key} on the command line instead.")
        }
        _ => format!("Did you mean `{nearest}`?"),
    };
    Error::new(format!("{place}: unknown key `{key}`"), next_step)
}

type Words = std::result::Result<Vec<OsString>, String>;

fn words(option: &Arg, value: &Value, folder: &Path) -> Words {
    let flag = format!("--{}", option.get_long().unwrap_or_default());
    let is_path = option.get_value_parser().type_id() == TypeId::of::<PathBuf>();
    let assign = |value: &Value| {
        let mut word = OsString::from(format!("{flag}="));
        match value {
            Value::String(text) if option.get_id() == "classpath" => {
                let entries = std::env::split_paths(text).map(|entry| folder.join(entry));
                word.push(std::env::join_paths(entries).map_err(|error| error.to_string())?);
            }
            Value::String(text) if is_path => word.push(folder.join(text)),
            Value::String(text) => word.push(text),
            Value::Integer(_) | Value::Float(_) => word.push(value.to_string()),
            other => return Err(format!("expected text or a number, not {other}")),
        }
        Ok(word)
    };
    match (option.get_action(), value) {
        (ArgAction::SetTrue, Value::Boolean(true)) => Ok(vec![flag.into()]),
        (ArgAction::SetTrue, Value::Boolean(false)) => Ok(Vec::new()),
        (ArgAction::SetTrue, other) => Err(format!("expected true or false, not {other}")),
        (ArgAction::Append, Value::Array(items)) => items.iter().map(assign).collect(),
        (_, single) => Ok(vec![assign(single)?]),
    }
}

/// Parses one setting by itself, so that a bad value is blamed on its line of the file.
fn check(settable: &Command, words: Vec<OsString>) -> Words {
    match settable.clone().try_get_matches_from(&words) {
        Ok(_) => Ok(words),
        Err(error) => Err(std::error::Error::source(&error)
            .map_or_else(|| error.kind().to_string(), ToString::to_string)),
    }
}
