//! Records the candidates that pass with their signs, so that the confidence can be fitted offline.

use super::explore::Explorer;
use super::session::Session;
use super::solution::Solution;
use super::strategy::Search;
use crate::error::{IoContext, Result};
use crate::workspace::Workspace;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{env, fs};

/// Names the file, which gets one JSON object a line: the patches, and then the best of the rest.
const VARIABLE: &str = "NETREP_EVIDENCE";
const RUNNERS_UP: usize = 12;

pub fn write<'a>(session: &mut Session<'a>, search: &mut Search<Explorer<'a>>) -> Result<()> {
    let Some(file) = env::var_os(VARIABLE).map(PathBuf::from) else {
        return Ok(());
    };
    let mut lines = Vec::new();
    for solution in search.accepted.iter().chain(&search.provisional) {
        lines.push(line(session.workspace, solution, true)?);
    }
    session.deadline = Instant::now();
    for _ in 0..RUNNERS_UP {
        let Some(pick) = search.examined_best(session, Search::repairs_all)? else {
            break;
        };
        if let Some(solution) = search.realize(session, pick)? {
            lines.push(line(session.workspace, &solution, false)?);
        }
    }
    save(&file, &lines)
}

/// Records a checked patch that the search has met too.
pub fn write_checked(workspace: &Workspace<'_>, own: &Solution) -> Result<()> {
    match env::var_os(VARIABLE) {
        Some(file) => save(file.as_ref(), &[line(workspace, own, true)?]),
        None => Ok(()),
    }
}

fn save(file: &Path, lines: &[Value]) -> Result<()> {
    let text: String = lines.iter().map(|line| line.to_string() + "\n").collect();
    fs::write(file, text).cannot("write", file)
}

fn line(workspace: &Workspace<'_>, solution: &Solution, is_reported: bool) -> Result<Value> {
    Ok(json!({
        "reported": is_reported,
        "diff": solution.variant.diff(workspace)?,
        "steps": if solution.origin.is_some() { "one" } else { "several" },
        "score": solution.score,
        "weakness": solution.weakness.map(|weakness| format!("{weakness:?}")),
        "confidence": solution.assessment.confidence,
        "signs": solution.assessment.signs.values(),
    }))
}
