//! An outcome as a SARIF 2.1.0 log: one result with the patches as its fixes, or the suspects.

mod line_hash;

use super::sentences;
use crate::localize::Verdict;
use crate::outcome::{FileChange, Outcome, Patch, Replacement, Suspect};
use serde_json::{Value, json};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT: &str = "%SRCROOT%";
const SHOWN_SUSPECTS: usize = 10;
const FAULT: &str = "repairable-fault";
const SUSPECT: &str = "suspect-statement";

pub fn log(outcome: &Outcome, root: &Path) -> Value {
    let files = Files::of(root);
    let results: Vec<_> = match outcome.patches.first() {
        Some(best) => vec![repair(best, &outcome.patches, &files)],
        None => (outcome.suspects.iter())
            .filter(|suspect| suspect.verdict != Verdict::Refuted)
            .take(SHOWN_SUSPECTS)
            .map(|each| suspect(each, &files))
            .collect(),
    };
    let warnings: Vec<_> = (outcome.diagnosis.iter().map(|it| &it.text))
        .chain(&outcome.warnings)
        .map(|warning| json!({"level": "warning", "message": message(warning)}))
        .collect();
    let root = uri(files.top.as_os_str().as_bytes());
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "NetRep",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": rules(),
            }},
            "invocations": [{"executionSuccessful": true, "toolExecutionNotifications": warnings}],
            "originalUriBaseIds": {ROOT: {"uri": format!("file://{}/", root.trim_end_matches('/'))}},
            "columnKind": "utf16CodeUnits",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": results,
        }],
    })
}

fn rules() -> [Value; 2] {
    let fault = rule(
        [FAULT, "RepairableFault", "error"],
        "A change here makes failing tests pass.",
        "With the proposed change the failing tests pass, and no test fails that passed before.",
        "Read the change before you take it: it is only as right as the tests are strict. \
         `git apply` takes patch-1.diff, which lies beside this report.",
    );
    let suspect = rule(
        [SUSPECT, "SuspectStatement", "note"],
        "This statement may be why tests fail.",
        "The failing tests run this statement, and nothing rules it out as the cause. \
         NetRep has no patch for it.",
        "Start with the suspect of the highest rank. report.html, which lies beside this report, \
         says what was searched.",
    );
    [fault, suspect]
}

fn rule([id, name, level]: [&str; 3], short: &str, full: &str, help: &str) -> Value {
    json!({
        "id": id,
        "name": name,
        "shortDescription": {"text": short},
        "fullDescription": {"text": full},
        "help": {"text": help},
        "defaultConfiguration": {"level": level},
    })
}

fn repair(best: &Patch, patches: &[Patch], files: &Files) -> Value {
    let locations: Vec<_> = (best.files.iter())
        .flat_map(|change| {
            let at = |replacement| files.location(&change.file, &region(replacement));
            change.replacements.iter().map(at)
        })
        .collect();
    let first = (best.files.iter()).find_map(|change| Some((change, change.replacements.first()?)));
    let hash = first.and_then(|(change, edit)| line_hash::of(&change.before, edit.line));
    without_nulls(json!({
        "ruleId": FAULT,
        "level": "error",
        "rank": best.confidence.map(rank),
        "message": message(&describe(best)),
        "locations": locations,
        "partialFingerprints": hash.map(fingerprints),
        "fixes": Vec::from_iter(patches.iter().map(|patch| fix(patch, files))),
        "properties": judgement(best),
    }))
}

fn describe(patch: &Patch) -> String {
    let mut lines = vec![patch.summary.clone()];
    lines.extend((patch.confidence).map(|chance| format!("Confidence: {chance:.2}.")));
    lines.extend(sentences::cautions(patch));
    lines.join("\n")
}

fn judgement(patch: &Patch) -> Value {
    json!({"confidence": patch.confidence, "evidence": patch.evidence})
}

fn fix(patch: &Patch, files: &Files) -> Value {
    let changes = patch.files.iter().map(|it| artifact_change(it, files));
    json!({
        "description": message(&describe(patch)),
        "artifactChanges": Vec::from_iter(changes),
        "properties": judgement(patch),
    })
}

fn artifact_change(change: &FileChange, files: &Files) -> Value {
    let replacements: Vec<_> = (change.replacements.iter())
        .map(|edit| json!({"deletedRegion": region(edit), "insertedContent": {"text": edit.text}}))
        .collect();
    json!({"artifactLocation": files.artifact(&change.file), "replacements": replacements})
}

fn suspect(suspect: &Suspect, files: &Files) -> Value {
    let text = format!("This may be why tests fail. {}", suspect.explanation);
    let lines = json!({"startLine": suspect.line, "endLine": suspect.end_line});
    let source = std::fs::read(files.root.join(&suspect.file)).ok();
    let hash = source.and_then(|source| line_hash::of(&source, suspect.line));
    without_nulls(json!({
        "ruleId": SUSPECT,
        "level": "note",
        "rank": rank(suspect.score),
        "message": message(text.trim_end()),
        "locations": [files.location(&suspect.file, &lines)],
        "partialFingerprints": hash.map(fingerprints),
    }))
}

fn rank(share: f64) -> f64 {
    (share * 100.0).clamp(0.0, 100.0)
}

fn fingerprints(line_hash: String) -> Value {
    Value::from_iter([("primaryLocationLineHash", line_hash)])
}

/// SARIF's schema allows a property to be absent, but not to be null.
fn without_nulls(mut object: Value) -> Value {
    if let Some(properties) = object.as_object_mut() {
        properties.retain(|_, value| !value.is_null());
    }
    object
}

fn region(replacement: &Replacement) -> Value {
    json!({
        "startLine": replacement.line,
        "startColumn": replacement.column,
        "endLine": replacement.end_line,
        "endColumn": replacement.end_column,
    })
}

/// Names a project's files as code review does: from the top of the repository that holds it.
struct Files<'a> {
    root: &'a Path,
    top: &'a Path,
}

impl<'a> Files<'a> {
    fn of(root: &'a Path) -> Self {
        let top = root.ancestors().find(|it| it.join(".git").exists());
        let top = top.unwrap_or(root);
        Self { root, top }
    }

    fn location(&self, file: &str, region: &Value) -> Value {
        json!({"physicalLocation": {"artifactLocation": self.artifact(file), "region": region}})
    }

    /// A source outside the repository has an absolute path, and an absolute URI may have no base.
    fn artifact(&self, file: &str) -> Value {
        let path = self.root.join(file);
        match path.strip_prefix(self.top) {
            Ok(inside) => json!({"uri": uri(inside.as_os_str().as_bytes()), "uriBaseId": ROOT}),
            Err(_) => json!({"uri": format!("file://{}", uri(file.as_bytes()))}),
        }
    }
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
