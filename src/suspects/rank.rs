//! The statements that the failing tests run, best first.

use super::site::Site;
use crate::baseline::{Baseline, Test};
use crate::costs::weight;
use crate::error::Result;
use crate::localize::Finding;
use crate::localize::spectrum::{self, Evidence};
use crate::source::Source;
use crate::workspace::{FileId, Variant, Workspace};
use regex::Regex;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

/// How much less likely a condition is at fault than the likeliest statement under it, at most.
const CONDITION: f64 = weight!("place.condition");

pub fn rank(
    workspace: &Workspace<'_>,
    variant: &Variant,
    baseline: &Baseline,
) -> Result<Vec<Site>> {
    let files: BTreeSet<FileId> = baseline
        .failing
        .iter()
        .flat_map(|test| test.lines.keys().map(|(file, _)| *file))
        .collect();
    let mut by_module: BTreeMap<&str, Vec<(FileId, Arc<Source>)>> = BTreeMap::new();
    for file in files {
        match variant.source(workspace, file) {
            Ok(source) => by_module
                .entry(&workspace.sources.module(file).name)
                .or_default()
                .push((file, source)),
            Err(error) => workspace.progress.note(&error.to_string()),
        }
    }
    let mut sites = Vec::new();
    for files in by_module.values() {
        let sources: Vec<&Source> = files.iter().map(|(_, source)| &**source).collect();
        let compilation =
            workspace.compilation(workspace.sources.module(files[0].0), &sources, &[])?;
        let statements = workspace.javac.lock().statements(&compilation)?;
        for ((file, source), statements) in files.iter().zip(statements) {
            sites.extend(covered(workspace, baseline, *file, source, &statements));
        }
    }
    if workspace.options.coverage_ranking {
        let evidence: Vec<Evidence> = sites.iter().map(|site| site.evidence.clone()).collect();
        for (site, cost) in sites
            .iter_mut()
            .zip(spectrum::costs(&evidence, baseline.failing.len()))
        {
            site.cost = cost;
        }
        super::fields::weigh(workspace, &mut sites, baseline);
        super::context::weigh(&mut sites, baseline);
        share_with_conditions(&mut sites);
        favour_changed(&mut sites);
        // Among equals, what ran last is nearest to the failure.
        let last_run = |site: &Site| {
            let test = &baseline.failing[site.failing[0]];
            site.lines
                .iter()
                .filter_map(|line| test.lines.get(&(site.file, *line)))
                .max()
                .copied()
        };
        sites.sort_by(|a, b| {
            a.cost
                .total_cmp(&b.cost)
                .then_with(|| last_run(b).cmp(&last_run(a)))
        });
    }
    Ok(sites)
}

/// The fewer of the suspects have just changed, the more that says about them.
fn favour_changed(sites: &mut [Site]) {
    let changed = sites.iter().filter(|site| site.is_changed).count();
    if changed == 0 {
        return;
    }
    let odds = weight!("place.change_odds") * (sites.len() - changed) as f64 / changed as f64;
    let surcharge =
        (weight!("place.unchanged") * odds.ln_1p()).min(weight!("place.unchanged_most"));
    for site in sites.iter_mut() {
        site.cost += if site.is_changed { 0.0 } else { surcharge };
    }
}

/// A branch that only failing tests take casts suspicion on the condition that chose it, which
/// passing tests run too. The sites are in source order.
fn share_with_conditions(sites: &mut [Site]) {
    let own: Vec<f64> = sites.iter().map(|site| site.cost).collect();
    for inner in 0..sites.len() {
        let (file, start) = (sites[inner].file, sites[inner].span.start);
        let mut before = sites[..inner]
            .iter_mut()
            .rev()
            .take_while(|outer| outer.file == file);
        if let Some(outer) = before.find(|outer| outer.span.contains(&start)) {
            outer.cost = outer.cost.min(own[inner] + CONDITION);
        }
    }
}

fn covered(
    workspace: &Workspace<'_>,
    baseline: &Baseline,
    file: FileId,
    source: &Arc<Source>,
    statements: &[[usize; 4]],
) -> Vec<Site> {
    let spans: Vec<[usize; 4]> = statements
        .iter()
        .map(|offsets| offsets.map(|units| source.from_units(units)))
        .collect();
    let lines_of = |start: usize, end: usize| source.line_of(start)..=source.line_of(end - 1);
    let passing: Vec<&Test> = baseline
        .passing
        .iter()
        .filter(|test| test.lines.keys().any(|(at, _)| *at == file))
        .collect();
    let changed = workspace
        .past
        .as_ref()
        .map(|past| past.changed_lines(source))
        .unwrap_or_default();
    let mut sites = Vec::new();
    for (index, &[start, end, header_start, header_end]) in spans.iter().enumerate() {
        // The statements of a lambda or an anonymous class have their own lines.
        let nested = spans[index + 1..]
            .iter()
            .take_while(|inner| inner[0] < header_end)
            .filter(|inner| inner[0] > header_start);
        let nested: BTreeSet<u32> = nested
            .flat_map(|inner| lines_of(inner[0], inner[1]))
            .collect();
        let first = source.line_of(header_start);
        let lines: Vec<u32> = lines_of(header_start, header_end)
            .filter(|line| *line == first || !nested.contains(line))
            .collect();
        let failing: Vec<usize> = (0..baseline.failing.len())
            .filter(|test| baseline.failing[*test].reaches(file, &lines))
            .collect();
        if failing.is_empty() {
            continue;
        }
        let mut site = Site {
            file,
            source: Arc::clone(source),
            span: start..end,
            header: header_start..header_end + closing_parenthesis(source, start, header_end),
            is_changed: lines.iter().any(|line| changed.contains(line)),
            lines,
            failing,
            evidence: Evidence::default(),
            exceptions: BTreeSet::new(),
            cost: 0.0,
            finding: Finding::default(),
        };
        site.evidence = evidence(workspace, baseline, &site, &passing);
        let is_here = |test: &Test, (name, line): &(String, u32)| {
            site.lines.contains(line) && workspace.find(test.class.suite, name) == Some(file)
        };
        let thrown = baseline
            .failing
            .iter()
            .filter(|test| test.result.frames.iter().any(|frame| is_here(test, frame)));
        site.exceptions = thrown.map(|test| test.result.exception.clone()).collect();
        sites.push(site);
    }
    sites
}

/// javac's tree ends the header of a `for` before its parenthesis.
fn closing_parenthesis(source: &Source, start: usize, end: usize) -> usize {
    let is_for = source.text[start..]
        .strip_prefix("for")
        .is_some_and(|rest| rest.trim_start().starts_with('('));
    source.text[end..]
        .find(')')
        .filter(|_| is_for)
        .map_or(0, |at| at + 1)
}

fn evidence(
    workspace: &Workspace<'_>,
    baseline: &Baseline,
    site: &Site,
    passing: &[&Test],
) -> Evidence {
    static LOGGING: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"^(if\s*\(\s*)?(\w+\.)?((?i:_?log|logger)\s*\.\s*(trace|debug|info|warn|warning|error|fatal|severe|fine[rst]*|config|log\w*|is\w+Enabled|isLoggable)|System\.(out|err)\.print\w*|\w+\.printStackTrace)\s*\(";
        Regex::new(pattern).expect("a valid pattern")
    });
    let tests = || site.failing.iter().map(|test| &baseline.failing[*test]);
    let stem = site
        .source
        .path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let methods = |line: u32| {
        baseline
            .methods
            .get(&(site.file, line))
            .into_iter()
            .flatten()
    };
    let mut evidence = Evidence {
        failing: site.failing.len(),
        passing: passing
            .iter()
            .filter(|test| test.reaches(site.file, &site.lines))
            .count(),
        is_under_test: tests().any(|test| {
            test.class
                .simple_name()
                .to_lowercase()
                .contains(&stem.to_lowercase())
        }),
        is_yardstick: methods(site.line())
            .any(|(_, name, _)| ["equals", "hashCode", "toString"].contains(&name.as_str())),
        only_logs: LOGGING.is_match(&site.source.text[site.header.clone()]),
        ..Evidence::default()
    };
    // A line of an initializer runs for only the first of the tests that depend on it.
    if site
        .lines
        .iter()
        .any(|line| baseline.initializer_lines.contains(&(site.file, *line)))
    {
        evidence.passing = passing.len();
    }
    for test in tests() {
        let last_run = site
            .lines
            .iter()
            .filter_map(|line| test.lines.get(&(site.file, *line)))
            .max();
        evidence.in_test_body |= last_run.is_some_and(|time| *time >= test.result.body_start);
        let frames = blamed_frames(workspace, test).into_iter();
        for (depth, (_, line)) in frames.filter(|(_, (file, _))| *file == site.file) {
            if site.lines.contains(&line) {
                evidence.frame = Some(evidence.frame.map_or(depth, |known| known.min(depth)));
            }
            evidence.in_thrower |= methods(line).any(|method| {
                site.lines
                    .iter()
                    .any(|own| methods(*own).any(|other| other == method))
            });
        }
    }
    evidence
}

/// The project's lines on the failure's stack trace, with their depths. Where a stack runs out is
/// chance, so there only the calls that repeat count, and all alike.
fn blamed_frames(workspace: &Workspace<'_>, test: &Test) -> Vec<(usize, (FileId, u32))> {
    let frames: Vec<(FileId, u32)> = (test.result.frames.iter())
        .filter_map(|(name, line)| Some((workspace.find(test.class.suite, name)?, *line)))
        .collect();
    if !test.result.has_overflowed() {
        return frames.into_iter().enumerate().collect();
    }
    let repeats = |frame: &&(FileId, u32)| frames.iter().filter(|other| other == frame).count() > 1;
    frames
        .iter()
        .filter(repeats)
        .map(|frame| (0, *frame))
        .collect()
}
