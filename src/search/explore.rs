//! Tries the candidates of one variant of the project, one band of cost at a time.
//!
//! A candidate's cost is that of its edit plus that of its statement's being at fault. What a band
//! holds depends on nothing but the input, so neither do the results.

use super::disguises;
use super::hints;
use super::jobs::{EDIT_COSTS, Jobs, Work, total};
use super::session::{Session, Shared};
use super::undoing::Undoing;
use crate::baseline::Baseline;
use crate::costs::weight;
use crate::error::Result;
use crate::evidence::Signs;
use crate::source::Edit;
use crate::suspects::{self, Site};
use crate::synthesize::{Clues, Fact, Placed, Weakness};
use crate::trials::{Found, Sketched, TRUST, Trials};
use crate::workspace::{FileId, Slot, Variant, Workspace};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::thread;
use std::time::Instant;

/// What it adds to look at a statement for one more failing test, in case the first cannot be repaired.
const FURTHER_TEST: f64 = weight!("search.further_test");
const TESTS_PER_SITE: usize = 3;
/// What it adds that a candidate must be compiled, or needs a larger step budget.
const COMPILED: f64 = weight!("search.compiled");
const STARVED: f64 = weight!("search.starved");
const COMPILED_PER_BAND: usize = 16;
/// Files with candidates up to this cost are sketched while the solver works.
const SKETCHED_AHEAD: f64 = weight!("search.sketched_ahead");

pub struct Explorer<'a> {
    pub variant: Variant,
    pub baseline: Baseline,
    pub sites: Vec<Site>,
    /// For each site, the cost of its being at fault.
    places: Vec<f64>,
    pub files: BTreeMap<FileId, Sketched<'a>>,
    unusable: BTreeSet<FileId>,
    overlay: Vec<PathBuf>,
    hints: Clues,
    starved: Vec<(FileId, Placed)>,
    unserved: Vec<(FileId, Placed)>,
    /// The candidates that were found to repair all the failing tests that run them.
    met: FxHashSet<(FileId, Vec<Edit>)>,
    pub searched: BTreeSet<usize>,
    /// For some sites, an edit of their values with which all the failing tests pass.
    pub(super) witnesses: BTreeMap<usize, String>,
    pub undoing: Undoing,
}

impl<'a> Explorer<'a> {
    pub fn new(
        session: &Session<'a>,
        variant: Variant,
        baseline: Baseline,
        sites: Vec<Site>,
    ) -> Self {
        Self {
            places: places(&sites),
            hints: hints::from_tests(session.workspace, &baseline),
            overlay: variant.overlay.clone(),
            variant,
            baseline,
            sites,
            files: BTreeMap::new(),
            unusable: BTreeSet::new(),
            starved: Vec::new(),
            unserved: Vec::new(),
            met: FxHashSet::default(),
            searched: BTreeSet::new(),
            witnesses: BTreeMap::new(),
            undoing: Undoing::default(),
        }
    }

    /// For the unchanged project, with candidates from its history too.
    pub fn with_history(self, workspace: &Workspace<'_>) -> Self {
        Self {
            undoing: Undoing::new(workspace, &self.sites),
            ..self
        }
    }

    /// Asks the solver about the sites, and meanwhile sketches the files that the first bands need.
    pub fn localize(&mut self, session: &mut Session<'a>) -> Result<()> {
        let workspace = session.workspace;
        // The search must keep most of the time, however slow the solver is.
        let deadline =
            Instant::now() + session.deadline.saturating_duration_since(Instant::now()) / 4;
        let (variant, baseline, mut sites) = (
            self.variant.clone(),
            self.baseline.clone(),
            self.sites.clone(),
        );
        // The baseline's worker is warm, and so far its past is the same in every run.
        let is_first = variant.files.is_empty();
        let mut slot = if is_first {
            session.pool.first().lend()
        } else {
            Slot::new(workspace)
        };
        let queries = thread::scope(|scope| {
            let solver = scope.spawn(|| {
                suspects::solve(
                    workspace, &mut slot, &variant, &baseline, &mut sites, deadline,
                )
            });
            let sketched = self.sketch_within(session, SKETCHED_AHEAD).map(drop);
            if workspace.options.works_ahead() {
                session.validator.prepare();
            }
            let queries = solver
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            // The search finds out by itself if the time is up.
            sketched.or_else(|error| if error.is_stop() { Ok(()) } else { Err(error) })?;
            Ok::<_, crate::error::Error>(queries)
        })?;
        if is_first {
            *session.pool.first() = slot;
        }
        session.solver_queries += queries;
        self.places = places(&sites);
        self.sites = sites;
        // The bands begin anew.
        self.starved.clear();
        self.unserved.clear();
        Ok(())
    }

    /// Sketches the files that have candidates up to a cost, and returns the sites that do.
    fn sketch_within(&mut self, session: &mut Session<'a>, level: f64) -> Result<Vec<usize>> {
        let in_reach: Vec<usize> = (0..self.sites.len())
            .filter(|site| self.places[*site] + EDIT_COSTS.start <= level)
            .collect();
        for site in &in_reach {
            self.sketch(session, self.sites[*site].file)?;
        }
        Ok(in_reach)
    }

    pub fn trials<'s>(&'s self, shared: &'s Shared<'s>) -> Trials<'s> {
        Trials {
            workspace: shared.workspace,
            baseline: &self.baseline,
            sites: &self.sites,
            variant: &self.variant,
            overlay: &self.overlay,
            turns: &shared.turns,
        }
    }

    /// Adds to `found` what costs more than the band's start and at most its end.
    pub(super) fn try_band(
        &mut self,
        session: &mut Session<'a>,
        band: &Range<f64>,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        let in_reach = self.sketch_within(session, band.end)?;
        let mut jobs: Vec<(FileId, Work)> = Vec::new();
        for site in in_reach.into_iter().filter(|site| {
            self.files
                .get(&self.sites[*site].file)
                .is_some_and(|file| file.statements.contains_key(site))
        }) {
            self.searched.insert(site);
            let works = self
                .foci(session, site)
                .into_iter()
                .map(|(focus, surcharge)| Work::Site {
                    site,
                    focus,
                    surcharge,
                });
            jobs.extend(works.map(|work| (self.sites[site].file, work)));
        }
        // The larger jobs go first, so that the workers finish together.
        jobs.splice(0..0, self.files.keys().map(|file| (*file, Work::Combined)));
        let due = self
            .starved
            .extract_if(.., |(_, placed)| total(placed) + STARVED <= band.end);
        jobs.extend(by_file(due).map(|(file, candidates)| {
            (
                file,
                Work::Given {
                    candidates,
                    trust: TRUST,
                },
            )
        }));
        self.work(session, &jobs, band, found)?;
        self.compile_cheapest(session, COMPILED_PER_BAND, band.end, found)
    }

    /// Decides so many of the candidates that no hole can serve, up to a level.
    pub(super) fn compile_cheapest(
        &mut self,
        session: &mut Session<'a>,
        most: usize,
        level: f64,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        self.unserved
            .sort_by(|a, b| total(&a.1).total_cmp(&total(&b.1)));
        let due = (self.unserved).partition_point(|(_, placed)| total(placed) + COMPILED <= level);
        let jobs: Vec<_> = (self.unserved.drain(..due.min(most)))
            .map(|(file, placed)| (file, Work::Compile(placed)))
            .collect();
        self.work(session, &jobs, &(0.0..0.0), found)
    }

    /// Puts candidates to the tests again, after more passing tests have become known.
    pub fn recheck(&mut self, session: &mut Session<'a>, found: &mut Vec<Found>) -> Result<()> {
        let again = by_file(
            found
                .drain(..)
                .map(|one| (one.file, (one.candidate, one.place))),
        );
        let jobs: Vec<_> = again
            .map(|(file, candidates)| {
                (
                    file,
                    Work::Given {
                        candidates,
                        trust: TRUST,
                    },
                )
            })
            .collect();
        self.work(session, &jobs, &(0.0..0.0), found)
    }

    fn sketch(&mut self, session: &mut Session<'a>, file: FileId) -> Result<()> {
        if self.files.contains_key(&file) || self.unusable.contains(&file) {
            return Ok(());
        }
        session.pool.first().check_time()?;
        let first_hole = self
            .files
            .values()
            .map(|known| known.holes.end)
            .max()
            .unwrap_or(0);
        match Sketched::new(
            session.workspace,
            &self.variant,
            file,
            &self.sites,
            session.effect_of,
            first_hole,
        ) {
            Ok(sketched) => {
                self.overlay.splice(0..0, sketched.first.classes.clone());
                self.files.insert(file, sketched);
            }
            Err(error) if error.is_stop() => return Err(error),
            Err(error) => {
                let path = session.workspace.sources.path(file).display();
                session
                    .workspace
                    .progress
                    .note(&format!("{path} is not searched: {}", error.cause));
                self.unusable.insert(file);
            }
        }
        Ok(())
    }

    /// The failing tests by which a site's candidates are sifted, each with its surcharge.
    fn foci(&self, session: &Session<'a>, site: usize) -> Vec<(usize, f64)> {
        let mut chosen: Vec<usize> = self.trials(session).focus(&[site]).into_iter().collect();
        let failing = &self.baseline.failing;
        while chosen.len() < TESTS_PER_SITE {
            let distance = |test: &usize| {
                let apart = |other: &usize| {
                    failing[*test]
                        .lines
                        .keys()
                        .filter(|line| !failing[*other].lines.contains_key(line))
                        .count()
                };
                chosen.iter().map(apart).min().unwrap_or(0)
            };
            let others = self.sites[site]
                .failing
                .iter()
                .filter(|test| !chosen.contains(test));
            let Some(next) = others.rev().max_by_key(|test| distance(test)).copied() else {
                break;
            };
            chosen.push(next);
        }
        (0..)
            .zip(chosen)
            .map(|(rank, test)| {
                (
                    test,
                    if rank == 0 {
                        0.0
                    } else {
                        FURTHER_TEST + weight!("search.each_further_test") * f64::from(rank - 1)
                    },
                )
            })
            .collect()
    }

    fn work(
        &mut self,
        session: &mut Session<'a>,
        jobs: &[(FileId, Work)],
        band: &Range<f64>,
        found: &mut Vec<Found>,
    ) -> Result<()> {
        let trials = self.trials(&session.shared);
        let doer = Jobs {
            sites: &self.sites,
            places: &self.places,
            hints: &self.hints,
        };
        let batches = session.pool.map(jobs, |slot, (file, work)| {
            doer.run(&trials, slot, &self.files[file], work, band)
        });
        let mut failure = None;
        for ((file, work), batch) in jobs.iter().zip(batches) {
            let Ok((batch, log)) = batch.map_err(|error| failure = Some(error)) else {
                continue;
            };
            session.log_candidates(&log);
            for (site, clause) in batch.witnesses {
                self.witnesses.entry(site).or_insert(clause);
            }
            let is_repeat = matches!(work, Work::Site { surcharge, .. } if *surcharge > 0.0);
            for mut one in batch.found {
                let (edited, changes) = (&self.files[file].file, &one.candidate.changes);
                let edits = edited.edits(changes).unwrap_or_default();
                // A further test finds again what the first has found, unless that one is flaky.
                if one.is_complete && !self.met.insert((*file, edits.clone())) && is_repeat {
                    continue;
                }
                let mut facts = edited.facts(changes);
                let is_changed = |site: &usize| self.sites[*site].is_changed;
                if one.sites.iter().any(is_changed) {
                    // New code may never have worked.
                    facts.remove(&Fact::InvertsCheck);
                }
                let overflows = |test: &usize| self.baseline.failing[*test].result.has_overflowed();
                if !one.fixes.iter().any(overflows) {
                    // Only a recursion that does not end needs all the ends that it has.
                    facts.remove(&Fact::MovesBaseCase);
                }
                if facts.contains_key(&Fact::ConstantCondition) {
                    one.candidate
                        .weakness
                        .get_or_insert(Weakness::ConstantCondition);
                }
                one.doubts = Signs::of_facts(facts);
                one.is_in_new_code = one.sites.iter().all(is_changed);
                if one.sites.iter().any(is_changed) {
                    one.doubts.note_rewrite(&edited.outline.source, &edits);
                }
                found.push(one);
            }
            if !is_repeat {
                self.unserved
                    .extend(batch.unserved.into_iter().map(|placed| (*file, placed)));
            }
            if !is_repeat && !matches!(work, Work::Given { .. }) {
                session.candidates += batch.decided;
                self.starved
                    .extend(batch.starved.into_iter().map(|placed| (*file, placed)));
            }
        }
        disguises::doubt(found, |file| &self.files[&file].file);
        failure.map_or(Ok(()), Err)
    }
}

fn places(sites: &[Site]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..sites.len()).collect();
    order.sort_by(|a, b| {
        sites[*a]
            .refined_cost()
            .total_cmp(&sites[*b].refined_cost())
    });
    let mut places = vec![0.0; sites.len()];
    for (rank, site) in order.iter().enumerate() {
        // Among many equal suspects, each is less likely.
        let crowd = weight!("place.crowd") * (1.0 + rank as f64 / weight!("place.crowd_size")).ln();
        places[*site] = sites[*site].refined_cost() - sites[order[0]].refined_cost() + crowd;
    }
    places
}

fn by_file(
    candidates: impl Iterator<Item = (FileId, Placed)>,
) -> impl Iterator<Item = (FileId, Vec<Placed>)> {
    let mut files: BTreeMap<FileId, Vec<Placed>> = BTreeMap::new();
    for (file, placed) in candidates {
        files.entry(file).or_default().push(placed);
    }
    files.into_iter()
}
