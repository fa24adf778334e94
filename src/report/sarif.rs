//! An outcome as a SARIF 2.1.0 log: one result with the patches as its fixes, or the suspects.

use super::words;
use crate::localize::Verdict;
use crate::repair::{FileChange, Outcome, Patch, Replacement, Suspect};
use serde_json::{Value, json};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT: &str = "%SRCROOT%";
const SHOWN_SUSPECTS: usize = 10;

pub fn log(outcome: &Outcome, root: &Path) -> Value {
    let results: Vec<_> = match outcome.patches.first() {
        Some(best) => vec![repair(best, &outcome.patches)],
        None => (outcome.suspects.iter())
            .filter(|suspect| suspect.verdict != Verdict::Refuted)
            .take(SHOWN_SUSPECTS)
            .map(suspect)
            .collect(),
    };
    let warnings: Vec<_> = (outcome.warnings.iter())
        .map(|warning| json!({"level": "warning", "message": message(warning)}))
        .collect();
    let root = uri(root.as_os_str().as_bytes());
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "NetRep",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": [
                    rule("repairable-fault", "A change here makes failing tests pass."),
                    rule("suspect-statement", "This statement may be why tests fail."),
                ],
            }},
            "invocations": [{"executionSuccessful": true, "toolExecutionNotifications": warnings}],
            "originalUriBaseIds": {ROOT: {"uri": format!("file://{}/", root.trim_end_matches('/'))}},
            "columnKind": "utf16CodeUnits",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": results,
        }],
    })
}

fn rule(id: &str, description: &str) -> Value {
    json!({"id": id, "shortDescription": {"text": description}})
}

fn repair(best: &Patch, patches: &[Patch]) -> Value {
    let locations: Vec<_> = (best.files.iter())
        .flat_map(|change| {
            let at = |replacement| location(&change.file, &region(replacement));
            change.replacements.iter().map(at)
        })
        .collect();
    json!({
        "ruleId": "repairable-fault",
        "level": "error",
        "message": message(&describe(best)),
        "locations": locations,
        "fixes": patches.iter().map(fix).collect::<Vec<_>>(),
    })
}

fn describe(patch: &Patch) -> String {
    let mut lines = vec![patch.summary.clone()];
    lines.extend(words::cautions(patch));
    lines.join("\n")
}

fn fix(patch: &Patch) -> Value {
    let changes: Vec<_> = patch.files.iter().map(artifact_change).collect();
    json!({"description": message(&describe(patch)), "artifactChanges": changes})
}

fn artifact_change(change: &FileChange) -> Value {
    let replacements: Vec<_> = (change.replacements.iter())
        .map(|edit| json!({"deletedRegion": region(edit), "insertedContent": {"text": edit.text}}))
        .collect();
    json!({"artifactLocation": artifact(&change.file), "replacements": replacements})
}

fn suspect(suspect: &Suspect) -> Value {
    let text = format!("This may be why tests fail. {}", suspect.explanation);
    let lines = json!({"startLine": suspect.line, "endLine": suspect.end_line});
    json!({
        "ruleId": "suspect-statement",
        "level": "note",
        "rank": (suspect.score * 100.0).clamp(0.0, 100.0),
        "message": message(text.trim_end()),
        "locations": [location(&suspect.file, &lines)],
    })
}

fn region(replacement: &Replacement) -> Value {
    json!({
        "startLine": replacement.line,
        "startColumn": replacement.column,
        "endLine": replacement.end_line,
        "endColumn": replacement.end_column,
    })
}

fn location(file: &str, region: &Value) -> Value {
    json!({"physicalLocation": {"artifactLocation": artifact(file), "region": region}})
}

/// A source outside the project has an absolute path, and an absolute URI may have no base.
fn artifact(file: &str) -> Value {
    if file.starts_with('/') {
        return json!({"uri": format!("file://{}", uri(file.as_bytes()))});
    }
    json!({"uri": uri(file.as_bytes()), "uriBaseId": ROOT})
}

/// In a SARIF message `{0}` is a placeholder and `[a](b)` a link, which has no escape.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({"text": text.replace("](", "] (")})
}

fn uri(path: &[u8]) -> String {
    let encode = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    path.iter().map(encode).collect()
}
