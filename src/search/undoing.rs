//! Candidates from the history: parts of the latest change, taken back.
//!
//! They are edits of text, which may lie outside any statement, so each is compiled.

use super::solution::Solution;
use crate::baseline::Test;
use crate::costs::weight;
use crate::error::Result;
use crate::evidence::Assessment;
use crate::outcome::Diagnosis;
use crate::source::Source;
use crate::source::revision::{Revision, Undo};
use crate::suspects::Site;
use crate::synthesize::{quote, quote_difference};
use crate::trials::Trials;
use crate::workspace::{FileId, Slot, Variant, Workspace};
use std::sync::Arc;

/// So many parts are compiled in one band at most. The others wait for the next.
const PER_BAND: usize = 16;

/// A slip adds no more tokens than `+ 1` has.
const SLIP_TOKENS: usize = 2;

/// What is taken back together, by file.
#[derive(Clone)]
struct Attempt {
    parts: Vec<(FileId, Undo)>,
    /// What its place adds to its cost.
    distance: f64,
}

impl Attempt {
    /// How much of the user's work it undoes, in tokens. To replace much by little is work too, and
    /// so is to delete more than one statement.
    fn undone(&self) -> usize {
        let of = |part: &Undo| match part.taken.len() {
            0 => (part.restored.iter().filter(|word| *word == ";").skip(1)).count(),
            taken => taken.max(part.restored.len()),
        };
        self.parts.iter().map(|(_, part)| of(part)).sum()
    }

    /// Whether new code goes with nothing in its place. To leave out a statement or an argument
    /// gets many a test to pass whose fault lies elsewhere.
    fn drops_work(&self) -> bool {
        let count = |words: &[String]| {
            words
                .iter()
                .filter(|word| [";", ","].contains(&word.as_str()))
                .count()
        };
        self.parts.iter().any(|(_, part)| {
            part.taken.len() > part.restored.len() + SLIP_TOKENS
                || count(&part.taken) > count(&part.restored)
        })
    }

    fn cost(&self) -> f64 {
        let restored: usize = self.parts.iter().map(|(_, part)| part.restored.len()).sum();
        let dropping = if self.drops_work() {
            weight!("search.undo_drops")
        } else {
            0.0
        };
        weight!("search.undo_taken") * (self.undone() as f64).ln_1p()
            + weight!("search.undo_restored") * (restored as f64).ln_1p()
            + dropping
            + self.distance
    }

    /// `None` if javac refuses it.
    fn compiled(&self, workspace: &Workspace<'_>) -> Result<Option<Variant>> {
        let mut variant = Variant::default();
        for parts in self.parts.chunk_by(|a, b| a.0 == b.0) {
            let edits = Vec::from_iter(parts.iter().flat_map(|(_, part)| part.edits.clone()));
            let Some(edited) = workspace.sources.read(parts[0].0)?.edited(&edits) else {
                return Ok(None);
            };
            variant.files.insert(parts[0].0, Arc::new(edited));
        }
        Ok(variant.compile_all(workspace)?.is_none().then_some(variant))
    }
}

#[derive(Default)]
pub struct Undoing {
    /// Cheapest first.
    waiting: Vec<Attempt>,
    /// All hunks at once, for a change whose parts need each other.
    whole: Option<Attempt>,
    /// Set once the change looks intended, and a failing test out of date.
    pub outdated: Option<Diagnosis>,
}

impl Undoing {
    pub fn new(workspace: &Workspace<'_>, sites: &[Site]) -> Self {
        let Some(past) = &workspace.past else {
            return Self::default();
        };
        let (mut ranked, mut hunks) = (Vec::new(), Vec::new());
        let sources = &workspace.sources;
        for file in sources
            .files()
            .filter(|file| past.has_changed(sources.path(*file)))
        {
            let Ok(now) = sources.read(file) else {
                continue;
            };
            let Some(old) = past.before(&now).filter(|old| !old.text.is_empty()) else {
                continue;
            };
            let revision = Revision::new(&old, &now);
            hunks.extend(revision.hunks().into_iter().map(|hunk| (file, hunk)));
            for part in revision.parts() {
                let is_here = |site: &Site| {
                    site.file == file
                        && site.line() <= *part.lines.end()
                        && *part.lines.start() <= site.end_line()
                };
                let rank = sites.iter().position(is_here);
                let distance = rank.map_or(weight!("search.undo_far"), |_| 0.0);
                // A constant runs nowhere, since javac copies its value.
                let is_constant = now.line(*part.lines.start()).contains("final ");
                let parts = vec![(file, part)];
                ranked.push((
                    rank.is_none() && !is_constant,
                    rank,
                    Attempt { parts, distance },
                ));
            }
        }
        ranked.sort_by(|a, b| {
            (a.0.cmp(&b.0))
                .then(a.2.cost().total_cmp(&b.2.cost()))
                .then(a.1.cmp(&b.1))
        });
        Self {
            waiting: ranked.into_iter().map(|(.., attempt)| attempt).collect(),
            whole: (2..=PER_BAND).contains(&hunks.len()).then_some(Attempt {
                parts: hunks,
                distance: 0.0,
            }),
            outdated: None,
        }
    }

    /// The first attempt up to a cost that repairs all failing tests, and breaks none that is known.
    pub fn next(
        &mut self,
        trials: &Trials<'_>,
        slot: &mut Slot<'_>,
        level: f64,
    ) -> Result<Option<Solution>> {
        for _ in 0..PER_BAND {
            let attempt = match self
                .waiting
                .iter()
                .position(|attempt| attempt.cost() <= level)
            {
                Some(index) => Some(self.waiting.remove(index)),
                None => match self.whole.take_if(|whole| whole.cost() <= level) {
                    Some(whole) => smallest(trials, slot, whole)?,
                    None => None,
                },
            };
            let Some(attempt) = attempt else {
                break;
            };
            if let Some(variant) = repairing(trials, slot, &attempt)?
                && self.keeps_tests(trials, slot, &variant)?
            {
                self.note_comments(trials, &attempt)?;
                return solution(trials, &attempt, variant).map(Some);
            }
        }
        Ok(None)
    }

    /// The tests that came with the change go first, as one that needs it shows it to be intended.
    fn keeps_tests(
        &mut self,
        trials: &Trials<'_>,
        slot: &mut Slot<'_>,
        variant: &Variant,
    ) -> Result<bool> {
        let (workspace, baseline) = (trials.workspace, trials.baseline);
        let runs_file = |test: &Test| {
            test.lines
                .keys()
                .any(|(file, _)| variant.files.contains_key(file))
        };
        let (new, mut old): (Vec<&Test>, Vec<&Test>) = baseline
            .passing
            .iter()
            .partition(|test| test.is_new(workspace));
        old.retain(|test| runs_file(test));
        for test in baseline.guards(new) {
            if !trials.passes(slot, variant, test)? {
                self.note_intent(
                    trials,
                    &format!("{} came with it and needs it", test.name()),
                );
                return Ok(false);
            }
        }
        for test in baseline.guards(old) {
            if !trials.passes(slot, variant, test)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn note_comments(&mut self, trials: &Trials<'_>, attempt: &Attempt) -> Result<()> {
        for (file, part) in &attempt.parts {
            let now = trials.workspace.sources.read(*file)?;
            let is_explained = |word: &&String| {
                (trials.workspace.past.as_ref()).is_some_and(|past| past.explains(&now, word))
            };
            if let Some(word) = part.taken.iter().find(is_explained) {
                self.note_intent(trials, &format!("a new comment names {} too", quote(word)));
            }
        }
        Ok(())
    }

    fn note_intent(&mut self, trials: &Trials<'_>, why: &str) {
        let (workspace, failing) = (trials.workspace, &trials.baseline.failing);
        if let Some((past, first)) = workspace.past.as_ref().zip(failing.first())
            && self.outdated.is_none()
            && !failing.iter().any(|test| test.is_new(workspace))
        {
            let (test, change) = (first.name(), &past.name);
            let text = format!(
                "{test} may be out of date. It passes without a part of {change}, which looks intended: {why}"
            );
            workspace.progress.note(&text);
            self.outdated = Some(Diagnosis::new("outdated-test", text));
        }
    }
}

/// The attempt's variant, if it compiles and all failing tests pass with it.
fn repairing(
    trials: &Trials<'_>,
    slot: &mut Slot<'_>,
    attempt: &Attempt,
) -> Result<Option<Variant>> {
    slot.check_time()?;
    let Some(variant) = attempt.compiled(trials.workspace)? else {
        return Ok(None);
    };
    for test in &trials.baseline.failing {
        if !trials.passes(slot, &variant, test)? {
            return Ok(None);
        }
    }
    Ok(Some(variant))
}

/// Without the hunks that the failing tests do not need taken back. `None` if not even all of them help.
fn smallest(
    trials: &Trials<'_>,
    slot: &mut Slot<'_>,
    mut attempt: Attempt,
) -> Result<Option<Attempt>> {
    if repairing(trials, slot, &attempt)?.is_none() {
        return Ok(None);
    }
    for index in (0..attempt.parts.len()).rev() {
        let mut smaller = attempt.clone();
        smaller.parts.remove(index);
        if !smaller.parts.is_empty() && repairing(trials, slot, &smaller)?.is_some() {
            attempt = smaller;
        }
    }
    Ok(Some(attempt))
}

fn solution(trials: &Trials<'_>, attempt: &Attempt, variant: Variant) -> Result<Solution> {
    let mut clauses = Vec::new();
    for (file, part) in &attempt.parts {
        clauses.push(clause(&trials.workspace.sources.read(*file)?, part));
    }
    let change = trials.workspace.past.as_ref().map_or("", |past| &past.name);
    let fixes = trials.baseline.failing.iter().map(|test| test.id().into());
    let assessment = Assessment::of_undoing(change, attempt.undone(), attempt.drops_work());
    Ok(Solution::whole(
        variant,
        attempt.cost(),
        fixes.collect(),
        clauses,
        assessment,
    ))
}

fn clause(now: &Source, part: &Undo) -> String {
    let first = &part.edits[0];
    let (going, coming) = (now.text[first.span.clone()].trim(), first.text.trim());
    match (going.is_empty(), coming.is_empty()) {
        (true, _) => format!("puts back {}", quote(coming)),
        (_, true) => format!("takes out {}", quote(going)),
        _ => {
            let (going, coming) = quote_difference(going, coming);
            format!("puts back {coming} for {going}")
        }
    }
}
