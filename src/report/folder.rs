//! Writes every report of an outcome into one folder.

use super::{file, html, markdown, sarif, suggestions};
use crate::error::{Error, IoContext, Result};
use crate::outcome::Outcome;
use serde::Serialize;
use std::fs;
use std::path::{Path, PathBuf};

pub fn json(value: &impl Serialize) -> Result<String> {
    let text = serde_json::to_string_pretty(value).map_err(Error::internal)?;
    Ok(text + "\n")
}

/// Writes every report into the folder `out`, and returns the path of the page.
pub fn write(outcome: &Outcome, root: &Path, out: &Path) -> Result<PathBuf> {
    clear(out)?;
    for patch in &outcome.patches {
        let name = format!("patch-{}.diff", patch.rank);
        file::write(&out.join(name), &patch.diff_bytes)?;
    }
    file::write(&out.join(JSON), json(outcome)?)?;
    file::write(&out.join(SARIF), json(&sarif::log(outcome, root))?)?;
    file::write(&out.join(MARKDOWN), markdown::render(outcome))?;
    file::write(&out.join(RDJSON), json(&suggestions::rdjson(outcome))?)?;
    let page = out.join(HTML);
    file::write(&page, html::render(outcome, root)?)?;
    Ok(page)
}

const JSON: &str = "report.json";
const SARIF: &str = "report.sarif";
const MARKDOWN: &str = "report.md";
const RDJSON: &str = "report.rdjson";
const HTML: &str = "report.html";

/// Makes the folder, and removes an earlier run's reports so that none passes for this run's.
pub fn clear(out: &Path) -> Result<()> {
    fs::create_dir_all(out).cannot("create the folder", out)?;
    for entry in fs::read_dir(out).cannot("read", out)?.flatten() {
        if entry.file_name().to_str().is_some_and(is_report) {
            file::remove(&entry.path())?;
        }
    }
    Ok(())
}

fn is_report(name: &str) -> bool {
    let rank = name
        .strip_prefix("patch-")
        .and_then(|rest| rest.strip_suffix(".diff"));
    [JSON, SARIF, MARKDOWN, RDJSON, HTML].contains(&name)
        || rank.is_some_and(|rank| rank.parse::<u32>().is_ok())
}
