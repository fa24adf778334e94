//! The recommended patch in reviewdog's diagnostic format, which review tools show as suggested changes.

use super::{markdown, sentences};
use crate::outcome::{FileChange, Outcome};
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// It has no diagnostics unless the best patch is recommended.
pub fn rdjson(outcome: &Outcome) -> Value {
    let mut diagnostics = Vec::new();
    if let Some(patch) = outcome.patches.first().filter(|best| best.weak.is_none()) {
        let parts = Vec::from_iter(
            patch
                .files
                .iter()
                .flat_map(|file| parts(file).into_iter().map(move |part| (file, part))),
        );
        let confidence =
            sentences::confidence(patch).map_or(String::new(), |text| format!(" with {text}"));
        for (number, (file, (range, text))) in (1..).zip(&parts) {
            let part = match parts.len() {
                1 => String::new(),
                all => format!(" This is part {number} of {all}: commit them together."),
            };
            diagnostics.push(json!({
                "message": format!("NetRep suggests this{confidence}.{part} {}", markdown::reasons(patch)),
                "severity": "WARNING",
                "location": {"path": file.file, "range": range},
                "suggestions": [{"range": range, "text": text}],
            }));
        }
    }
    json!({"source": {"name": "NetRep"}, "diagnostics": diagnostics})
}

/// Whole lines, and the text that takes their place.
fn parts(file: &FileChange) -> Vec<(Value, String)> {
    let [before, after] = [&file.before, &file.after].map(|bytes| String::from_utf8_lossy(bytes));
    let [old, new] = [&before, &after].map(|text| text.lines().collect::<Vec<_>>());
    let changed = capture_diff_slices(Algorithm::Patience, &old, &new)
        .into_iter()
        .filter(|op| op.tag() != DiffTag::Equal);
    let part = |op: similar::DiffOp| {
        let (mut lines, mut text) = (op.old_range(), new[op.new_range()].to_vec());
        // A suggestion replaces at least one line.
        if lines.is_empty() && lines.start > 0 {
            lines.start -= 1;
            text.insert(0, old[lines.start]);
        } else if lines.is_empty() {
            lines.end += 1;
            text.extend(old.first());
        }
        (
            json!({"start": {"line": lines.start + 1}, "end": {"line": lines.end}}),
            text.join("\n"),
        )
    };
    changed.map(part).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_insertion_takes_the_line_before_it_along() {
        let file = FileChange {
            file: "A.java".into(),
            replacements: Vec::new(),
            before: b"a\r\nb\r\nc\r\n".into(),
            after: b"a\r\nx\r\nb\r\nC\r\n".into(),
        };
        let line = |line| json!({"start": {"line": line}, "end": {"line": line}});
        assert_eq!(
            parts(&file),
            [(line(1), "a\nx".into()), (line(3), "C".into())]
        );
    }
}
