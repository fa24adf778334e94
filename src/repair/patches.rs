//! Turns accepted solutions into the patches that users read.

use super::voice;
use crate::baseline::Baseline;
use crate::error::Result;
use crate::evidence::RECOMMENDED;
use crate::outcome::{Evidence, FileChange, Outcome, Patch, Replacement, Status};
use crate::search::{Explorer, Search, Session, Solution};
use crate::source::{self, Source};
use crate::synthesize::{Change, Comparison, compare};
use crate::workspace::{FileId, Workspace};

const CLAUSES_SHOWN: usize = 3;
const TESTS_SHOWN: usize = 2;

pub fn report<'a>(
    session: &mut Session<'a>,
    search: &Search<Explorer<'a>>,
    outcome: &mut Outcome,
) -> Result<()> {
    let (workspace, explorer) = (session.workspace, &search.oracle);
    let (least, mut best_left_out) = (workspace.options.min_confidence, None);
    if outcome.diagnosis.is_none() && !mends_change(workspace, search.accepted.first())? {
        outcome.diagnosis.clone_from(&explorer.undoing.outdated);
    }
    let solutions = search.accepted.iter().chain(&search.provisional);
    for (index, solution) in solutions.enumerate() {
        let mut patch = patch(
            workspace,
            &explorer.baseline,
            solution,
            outcome.patches.len() + 1,
        )?;
        voice::judge(
            &mut patch,
            solution,
            &explorer.baseline,
            outcome.diagnosis.as_ref(),
        );
        if let Some(past) = workspace
            .past
            .as_ref()
            .filter(|_| solution.origin.is_some())
            && touches_change(workspace, solution)?
        {
            let text = format!("it mends code that is part of {}", past.name);
            patch
                .evidence
                .insert(0, Evidence::new("latest-change", true, &text));
        }
        let confidence = patch.confidence.unwrap_or_default();
        if confidence < least {
            best_left_out.get_or_insert(confidence);
            continue;
        }
        if let Some((file, changes)) = &solution.origin {
            match search.accepted.get(index + 1).map(|next| &next.origin) {
                Some(Some((same, next))) if same == file => {
                    patch.differs_from_next = difference(session, explorer, *file, changes, next)
                }
                Some(_) => {}
                None => {
                    if patch.weak.is_some() {
                        patch.evidence.extend(rival(session, explorer, solution));
                    }
                }
            }
        }
        if index < search.accepted.len() {
            outcome.patches.push(patch);
        } else {
            outcome.provisional = Some(patch);
        }
    }
    outcome.warnings.extend(best_left_out.map(|confidence| {
        format!("left out a patch with a confidence of {confidence:.2}, which is below --min-confidence {least}")
    }));
    outcome.status = if outcome.patches.is_empty() {
        Status::NoPatch
    } else {
        Status::Repaired
    };
    Ok(())
}

/// Whether a convincing edit of the latest change satisfies its tests and the older ones alike.
fn mends_change(workspace: &Workspace<'_>, best: Option<&Solution>) -> Result<bool> {
    let is_convincing = |best: &&Solution| {
        best.origin.is_some()
            && best.weakness.is_none()
            && best.assessment.confidence >= RECOMMENDED
    };
    best.filter(is_convincing)
        .map_or(Ok(false), |best| touches_change(workspace, best))
}

fn touches_change(workspace: &Workspace<'_>, solution: &Solution) -> Result<bool> {
    for (past, (file, after)) in workspace.past.iter().cycle().zip(&solution.variant.files) {
        let before = workspace.sources.read(*file)?;
        let changed = past.changed_lines(&before);
        if replacements(&before, after)
            .iter()
            .any(|it| changed.range(it.line..=it.end_line).next().is_some())
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The next best candidate in the patch's file, with an input that parts the two.
pub(crate) fn rival<'a>(
    session: &mut Session<'a>,
    explorer: &Explorer<'a>,
    solution: &Solution,
) -> Option<Evidence> {
    let ((file, changes), rival) = solution.origin.as_ref().zip(solution.rival.as_ref())?;
    let clause = explorer.files[file].file.describe(rival.first()?);
    let input = difference(session, explorer, *file, changes, rival)?;
    Some(Evidence::new(
        "rival",
        false,
        &format!("a patch that {clause} passes too; {input}"),
    ))
}

pub(crate) fn patch(
    workspace: &Workspace<'_>,
    baseline: &Baseline,
    solution: &Solution,
    rank: usize,
) -> Result<Patch> {
    let (mut diff_bytes, mut files) = (Vec::new(), Vec::new());
    for (file, after) in &solution.variant.files {
        let before = workspace.sources.read(*file)?;
        let change = FileChange {
            file: workspace.sources.relative(&before.path),
            replacements: replacements(&before, after),
            before: before.bytes(),
            after: after.bytes(),
        };
        if change.before != change.after {
            diff_bytes.extend(source::unified_diff(
                &change.file,
                &change.before,
                &change.after,
            ));
            files.push(change);
        }
    }
    let (fixed, left): (Vec<_>, Vec<_>) = baseline
        .targets()
        .partition(|test| solution.fixes.contains(test.id()));
    let [fixes, still_failing] = [fixed, left].map(|tests| {
        tests
            .into_iter()
            .map(|test| test.name().to_owned())
            .collect::<Vec<_>>()
    });
    let short_names: Vec<String> = fixes
        .iter()
        .map(|name| {
            name[name
                .split('#')
                .next()
                .and_then(|class| class.rfind('.'))
                .map_or(0, |dot| dot + 1)..]
                .into()
        })
        .collect();
    let edits = list(&solution.clauses, CLAUSES_SHOWN, "makes {} more edits");
    let summary = match list(&short_names, TESTS_SHOWN, "{} more").as_str() {
        "" => format!("It {edits}."),
        tests => format!("It {edits}, which fixes {tests}."),
    };
    Ok(Patch {
        rank,
        diff: solution.variant.diff(workspace)?,
        diff_bytes,
        summary,
        fixes,
        still_failing,
        files,
        ..Patch::default()
    })
}

/// "a, b and c", or with `rest` for what is beyond the first few.
fn list(items: &[String], most: usize, rest: &str) -> String {
    let mut items = items.to_vec();
    if items.len() > most + 1 {
        let hidden = items.split_off(most).len();
        items.push(rest.replace("{}", &hidden.to_string()));
    }
    match items.split_last() {
        Some((last, first)) if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

pub(crate) fn replacements(before: &Source, after: &Source) -> Vec<Replacement> {
    let position = |offset: usize| {
        let line = before.line_of(offset);
        (
            line,
            (before.to_units(offset) - before.to_units(before.line_span(line).start)) as u32 + 1,
        )
    };
    let replacement = |edit: source::Edit| {
        let ((line, column), (end_line, end_column)) =
            (position(edit.span.start), position(edit.span.end));
        Replacement {
            line,
            column,
            end_line,
            end_column,
            text: edit.text,
        }
    };
    source::replacements(before, after)
        .into_iter()
        .map(replacement)
        .collect()
}

/// An input that tells two patches apart: one that a test produces, or else one that is made up.
fn difference<'a>(
    session: &mut Session<'a>,
    explorer: &Explorer<'a>,
    file: FileId,
    first: &[Change],
    second: &[Change],
) -> Option<String> {
    let sketched = explorer.files.get(&file)?;
    let trials = explorer.trials(&session.shared);
    // Out of time is no reason to withhold the patches.
    let observed = trials
        .parting(session.pool.first(), sketched, first, second)
        .ok()
        .flatten();
    observed.or_else(|| match compare(&sketched.file, first, second) {
        Comparison::Differ(input) => Some(format!("they differ when {input}, which no test tries")),
        Comparison::Equivalent | Comparison::Unknown => None,
    })
}
