//! What a fit tells its user: tables of counts and held-out figures, and a line for each fix.

use super::case::{Case, Verdict};
use super::fitted::{Fitted, Score};
use super::mine::Fix;
use super::statements;
use serde_json::json;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const TOPS: [f64; 3] = [1.0, 10.0, 100.0];

struct Entry<'a> {
    project: &'a str,
    fix: &'a Fix,
    case: Option<&'a Case>,
    /// Before and after the fit.
    scores: Option<[Score; 2]>,
}

fn entries(fitted: &Fitted) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    for (index, project) in fitted.projects.iter().enumerate() {
        for (fix, case) in &project.fixes {
            let choice = case.as_ref().and_then(|case| case.choice.as_ref());
            entries.push(Entry {
                project: &project.name,
                fix,
                case: case.as_ref(),
                scores: choice.map(|choice| fitted.scores(index, choice)),
            });
        }
    }
    entries
}

/// One JSON object a line.
pub fn fixes(fitted: &Fitted) -> String {
    let line = |entry: &Entry<'_>| {
        let object = json!({
            "project": entry.project,
            "commit": entry.fix.commit,
            "path": entry.fix.path,
            "shape": entry.fix.shape,
            "old": entry.fix.code[0],
            "new": entry.fix.code[1],
            "verdict": entry.case.map(|case| case.verdict),
            "statements": entry.case.map(|case| &case.among),
            "before": entry.scores.map(|[before, _]| before),
            "after": entry.scores.map(|[_, after]| after),
        });
        format!("{object}\n")
    };
    entries(fitted).iter().map(line).collect()
}

pub fn summary(fitted: &Fitted) -> String {
    let entries = entries(fitted);
    let mut shapes: BTreeMap<&str, Vec<&Entry<'_>>> = BTreeMap::new();
    for entry in &entries {
        shapes.entry(&entry.fix.shape).or_default().push(entry);
    }
    let mut shapes = Vec::from_iter(shapes);
    shapes.sort_by_key(|(_, entries)| Reverse(entries.len()));
    shapes.push(("all", entries.iter().collect()));

    let projects = fitted.projects.iter().map(|project| {
        let own: Vec<_> = entries
            .iter()
            .filter(|it| it.project == project.name)
            .collect();
        let head = project.head.get(..10).unwrap_or_default();
        counts(&format!("{} at {head}", project.name), &own)
    });
    let counted = [
        "Fixes",
        "Examined",
        "Untyped",
        "Missed",
        "Weak",
        "Candidate",
    ];
    let rated = [
        "Fixes",
        "Log-loss",
        "Top 1",
        "Top 10",
        "Top 100",
        "Mean cost",
    ];
    let scales = format!(
        "Each pair is before and after the fit, with a fix's project held out of it.\n\
         A unit of cost is {:.2} nats before, and {:.2} after.\n",
        fitted.before.scale,
        crate::costs::NATS
    );
    [
        table("Project", &counted, projects),
        table(
            "Kind of fix",
            &counted,
            shapes.iter().map(|(shape, all)| counts(shape, all)),
        ),
        table(
            "Kind of fix",
            &rated,
            shapes.iter().filter_map(|(shape, all)| figures(shape, all)),
        ) + &scales,
        table(
            "Statement",
            &["Fixed", "By chance", "Log-odds"],
            odds(&entries),
        ),
    ]
    .join("\n")
}

fn counts(name: &str, entries: &[&Entry<'_>]) -> Vec<String> {
    let cases: Vec<_> = entries.iter().filter_map(|entry| entry.case).collect();
    let verdicts = [
        Verdict::Untyped,
        Verdict::Missed,
        Verdict::Weak,
        Verdict::Candidate,
    ];
    let verdicts = verdicts.map(|it| cases.iter().filter(|case| case.verdict == it).count());
    let numbers = [entries.len(), cases.len()].into_iter().chain(verdicts);
    [name.to_owned()]
        .into_iter()
        .chain(numbers.map(|it| it.to_string()))
        .collect()
}

fn figures(name: &str, entries: &[&Entry<'_>]) -> Option<Vec<String>> {
    let scores: Vec<_> = entries.iter().filter_map(|entry| entry.scores).collect();
    let means = |value: &dyn Fn(Score) -> f64| {
        [0, 1].map(|side| {
            scores.iter().map(|pair| value(pair[side])).sum::<f64>() / scores.len() as f64
        })
    };
    let decimals = |[before, after]: [f64; 2]| format!("{before:.2} {after:5.2}");
    let mut row = vec![
        name.to_owned(),
        scores.len().to_string(),
        decimals(means(&|it| it.loss)),
    ];
    for top in TOPS {
        let [before, after] = means(&|it| if it.rank <= top { 100.0 } else { 0.0 });
        row.push(format!("{before:.0}% {after:3.0}%"));
    }
    row.push(decimals(means(&|it| it.cost)));
    (!scores.is_empty()).then_some(row)
}

fn odds(entries: &[Entry<'_>]) -> impl Iterator<Item = Vec<String>> {
    let fixes = entries
        .iter()
        .filter_map(|entry| entry.case?.among.as_ref());
    statements::counts(fixes)
        .into_iter()
        .map(|(kind, seen, expected)| {
            // Half a fix on each side keeps the odds of a rare kind finite.
            let odds = ((seen as f64 + 0.5) / (expected + 0.5)).ln();
            vec![
                kind.name().into(),
                seen.to_string(),
                format!("{expected:.1}"),
                format!("{odds:+.2}"),
            ]
        })
}

/// The first column is flush left, and the others are flush right.
fn table(corner: &str, titles: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let header = [&corner]
        .into_iter()
        .chain(titles)
        .map(|title| (*title).to_owned());
    let rows: Vec<Vec<String>> = [header.collect()].into_iter().chain(rows).collect();
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| match (column, width(column)) {
                (0, width) => format!("{cell:width$}"),
                (_, width) => format!("{cell:>width$}"),
            });
        cells.collect::<Vec<_>>().join("   ") + "\n"
    };
    rows.iter().map(line).collect()
}
