//! Lists the candidates in the order of the search, for the benchmark to give to other validators.

use crate::synthesize::Placed;
use crate::trials::Sketched;
use crate::workspace::Workspace;
use serde_json::json;
use std::env;
use std::fs::File;

/// Names the file, which gets one JSON object a line.
const VARIABLE: &str = "NETREP_CANDIDATES";

pub fn open() -> Option<File> {
    File::create(env::var_os(VARIABLE)?).ok()
}

pub fn lines(workspace: &Workspace<'_>, sketched: &Sketched<'_>, candidates: &[Placed]) -> String {
    if env::var_os(VARIABLE).is_none() {
        return String::new();
    }
    let file = workspace
        .sources
        .relative(workspace.sources.path(sketched.id));
    let line = |(candidate, place): &Placed| {
        let edits = sketched
            .file
            .edits(&candidate.changes)
            .filter(|edits| !edits.is_empty())?;
        let edits: Vec<_> = edits
            .iter()
            .map(|edit| json!({"start": edit.span.start, "end": edit.span.end, "text": edit.text}))
            .collect();
        Some(format!(
            "{}\n",
            json!({"file": file, "edits": edits, "cost": candidate.cost + place})
        ))
    };
    candidates.iter().filter_map(line).collect()
}
