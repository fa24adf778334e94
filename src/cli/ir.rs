//! `netrep ir`: lifts classes and prints their IR, or counts it.

use super::output;
use crate::error::{Error, Result};
use crate::frontend::{ClassFile, Container, Entry};
use crate::ir::{Body, Method, Printer, Var};
use crate::report::text::printable;
use clap::ValueEnum;
use globset::{Glob, GlobMatcher};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

/// How many classes are lifted between two writes, which bounds the text held in memory.
const BATCH: usize = 1024;

#[derive(clap::Args)]
pub struct Args {
    /// Class files, jars, jmods, folders of classes, or the home of a JDK
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Only this class: `Rule`, `net.acl.Rule`, or a pattern with `*`
    #[arg(long, value_name = "NAME")]
    class: Option<String>,
    /// Only this module of a JDK, such as `java.base`
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    /// The Java version whose classes a multi-release jar gives [default: the newest]
    #[arg(long, value_name = "VERSION")]
    release: Option<u32>,
    /// Count classes, methods and statements instead of printing them
    #[arg(long)]
    stats: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Default, Serialize)]
struct Summary {
    classes: usize,
    /// Those with code, whether or not they could be lifted.
    methods: usize,
    statements: usize,
    failed: usize,
    failures: Vec<Failure>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    listing: Vec<Value>,
    #[serde(skip)]
    text: String,
}

#[derive(Serialize)]
struct Failure {
    method: String,
    reason: String,
}

#[derive(Serialize)]
struct Report<'a> {
    schema: u32,
    seconds: f64,
    #[serde(flatten)]
    summary: &'a Summary,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let start = Instant::now();
    let pattern = args.class.as_deref().map(class_pattern).transpose()?;
    let mut total = Summary::default();
    for path in &args.paths {
        let container = Container::open(path, args.release.unwrap_or(u32::MAX))?;
        let mut entries = container.entries()?;
        entries.retain(|entry| args.module.is_none() || entry.module == args.module);
        for batch in entries.chunks(BATCH) {
            let summarize = |entry| summarize(&container, entry, pattern.as_ref(), args);
            let summaries: Vec<_> = batch.par_iter().map(summarize).collect();
            let mut text = String::new();
            for summary in summaries {
                text.push_str(&total.absorb(summary?));
            }
            output::print(printable(&text).as_bytes())?;
        }
    }
    if total.classes == 0 {
        return Err(nothing_found(args));
    }
    let seconds = start.elapsed().as_secs_f64();
    match args.format {
        Format::Json => {
            let report = Report {
                schema: 1,
                seconds,
                summary: &total,
            };
            output::print(serde_json::to_string(&report).map_err(Error::internal)? + "\n")?;
        }
        Format::Text if args.stats => output::print(printable(&total.table(seconds)).as_bytes())?,
        Format::Text => {}
    }
    Ok(ExitCode::SUCCESS)
}

/// Matches internal names, in whole or after a package or an enclosing class.
fn class_pattern(name: &str) -> Result<GlobMatcher> {
    let pieces: Vec<_> = name.split('*').map(globset::escape).collect();
    let pattern = pieces.join("*").replace('.', "[/$]");
    let glob = Glob::new(&format!("*[/$]{pattern}")).map_err(|error| {
        let cause = format!(
            "--class {name} is no class name or pattern: {}",
            error.kind()
        );
        Error::new(
            cause,
            "Write it as in `--class net.acl.Rule` or `--class 'net.acl.*'`.",
        )
    })?;
    Ok(glob.compile_matcher())
}

fn nothing_found(args: &Args) -> Error {
    let paths: Vec<_> = args
        .paths
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    let paths = paths.join(", ");
    match args.class.as_ref().or(args.module.as_ref()) {
        Some(name) => Error::new(
            format!("no class in {paths} matches {name}"),
            "Check the spelling of --class and --module. Only a JDK has modules.",
        ),
        None => Error::new(
            format!("no class files in {paths}"),
            "Compile the project first, and name its classes folder or its jar.",
        ),
    }
}

fn summarize(
    container: &Container,
    entry: &Entry,
    pattern: Option<&GlobMatcher>,
    args: &Args,
) -> Result<Summary> {
    let is_wanted = |name: &str| pattern.is_none_or(|it| it.is_match(format!("/{name}")));
    let mut summary = Summary::default();
    // The path of a loose class file need not spell its package, so only its contents can tell.
    if entry.is_packed() && !is_wanted(&entry.name) {
        return Ok(summary);
    }
    let class = container.load(entry)?;
    if !is_wanted(&class.name) {
        return Ok(summary);
    }
    summary.classes = 1;
    let bodies = (0..class.methods.len()).map(|index| summary.lift(&class, index));
    match args.format {
        _ if args.stats => bodies.for_each(drop),
        Format::Text => summary.text = class_text(&class, bodies),
        Format::Json => summary.listing = vec![class_json(&class, bodies)],
    }
    Ok(summary)
}

/// A method's body, or why it could not be lifted; `None` when it has no code.
type Lifted = Option<std::result::Result<Body, String>>;

impl Summary {
    fn lift(&mut self, class: &ClassFile, index: usize) -> Lifted {
        let lifted = class.lift(index)?.map_err(|why| why.to_string());
        self.methods += 1;
        match &lifted {
            Ok(body) => self.statements += body.statements.len(),
            Err(reason) => {
                self.failed += 1;
                let (method, reason) = (class.methods[index].id.to_string(), reason.clone());
                self.failures.push(Failure { method, reason });
            }
        }
        Some(lifted)
    }

    /// Adds all but the other's text, which it returns.
    fn absorb(&mut self, other: Self) -> String {
        self.classes += other.classes;
        self.methods += other.methods;
        self.statements += other.statements;
        self.failed += other.failed;
        self.failures.extend(other.failures);
        self.listing.extend(other.listing);
        other.text
    }

    fn table(&self, seconds: f64) -> String {
        let Self {
            classes,
            methods,
            statements,
            failed,
            ..
        } = self;
        let mut text = format!(
            "classes     {classes}\nmethods     {methods}\nstatements  {statements}\n\
             failed      {failed}\nseconds     {seconds:.2}\n"
        );
        for Failure { method, reason } in &self.failures {
            text += &format!("cannot lift {method}: {reason}\n");
        }
        text
    }
}

fn class_text(class: &ClassFile, bodies: impl Iterator<Item = Lifted>) -> String {
    let mut text = format!("{} {{\n", **class);
    for field in &class.fields {
        text += &format!("  {field}\n");
    }
    for (method, body) in class.methods.iter().zip(bodies) {
        text += &match body {
            None => format!("\n  {method}\n"),
            Some(Ok(body)) => format!("\n  {method} {{\n{body}  }}\n"),
            Some(Err(reason)) => format!("\n  {method}  // opaque: {reason}\n"),
        };
    }
    text + "}\n"
}

fn class_json(class: &ClassFile, bodies: impl Iterator<Item = Lifted>) -> Value {
    let methods = class.methods.iter().zip(bodies);
    let methods: Vec<_> = methods
        .map(|(method, body)| method_json(method, body))
        .collect();
    json!({"name": class.name.binary(), "methods": methods})
}

fn method_json(method: &Method, body: Lifted) -> Value {
    let mut value = json!({"name": *method.id.name, "descriptor": method.descriptor().as_str()});
    let Some(Ok(body)) = body else {
        return value;
    };
    let printer = Printer::new(&body);
    value["variables"] = (0..)
        .map(Var)
        .zip(&body.variables)
        .map(|(var, variable)| json!({"name": printer.name(var), "type": variable.ty.to_string()}))
        .collect();
    value["statements"] = body
        .statements
        .iter()
        .map(|it| json!({"text": printer.statement(it), "line": it.line, "offset": it.offset}))
        .collect();
    value["handlers"] = body
        .handlers
        .iter()
        .map(|it| {
            let class = it.class.as_ref().map(|class| class.binary());
            json!({"start": it.start.0, "end": it.end.0, "target": it.target.0, "class": class})
        })
        .collect();
    value
}
