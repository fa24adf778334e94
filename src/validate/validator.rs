//! Validates one patch after another, and remembers what each has shown about the tests.

use super::abreast::{self, Share};
use super::hands;
use super::jvms::{Forking, Starter};
use super::known::{InSuite, Known, Verdict};
use super::reach::{self, Graph};
use super::regressions::{Check, Tripwire};
use super::targets;
use crate::error::Result;
use crate::folder::files_under;
use crate::jvm::Suite;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// One for the targets with the patch, one for them without it, and one for the suite.
const USUAL_JVMS: usize = 3;

pub struct Validator {
    starter: Starter,
    width: usize,
    known: Known,
    graphs: BTreeMap<usize, Graph>,
    tripwires: Vec<Tripwire>,
    unsteady: Vec<(InSuite, String)>,
    times: BTreeMap<InSuite, Duration>,
    /// How many test classes the last validation selected, of how many.
    pub(crate) selected: (usize, usize),
    /// Into how many JVMs it put them.
    pub(crate) jvms: usize,
    /// The ids of the tests that turned out to both pass and fail on the same code.
    pub flaky: BTreeSet<String>,
}

impl Validator {
    pub fn new(suites: &[Suite], scratch: &Path, known: Known) -> Self {
        Self {
            starter: Starter::new(suites, scratch),
            width: 1,
            known,
            graphs: BTreeMap::new(),
            tripwires: Vec::new(),
            unsteady: Vec::new(),
            times: BTreeMap::new(),
            selected: (0, 0),
            jvms: 0,
            flaky: BTreeSet::new(),
        }
    }

    /// Follows each suite's forking, with up to `width` JVMs at once.
    #[must_use]
    pub(crate) fn forking(mut self, forking: Vec<Forking>, width: usize) -> Self {
        self.starter.forking = forking;
        Self { width, ..self }
    }

    /// Tests that have both failed and passed without a patch, each with its class.
    #[must_use]
    pub(crate) fn with_unsteady(self, unsteady: Vec<(InSuite, String)>) -> Self {
        Self { unsteady, ..self }
    }

    /// How long the classes are expected to take, as far as that is known.
    #[must_use]
    pub(crate) fn with_times(self, times: BTreeMap<InSuite, Duration>) -> Self {
        Self { times, ..self }
    }

    /// Starts the JVMs of the next validation, which warm up in the background.
    pub fn prepare(&mut self) {
        if let Some((suite, _)) = self.known.targets.first() {
            self.starter.prepare(*suite, USUAL_JVMS);
        }
    }

    pub(crate) fn is_quick(&self) -> bool {
        self.known.is_cheap
    }

    pub fn runs(&self) -> u64 {
        self.starter.runs
    }

    /// Whether any target is left that is not known to be flaky.
    pub fn has_targets(&self) -> bool {
        !self.known.targets.is_empty()
    }

    /// `patch` is the folders of the patch's classes. The `claimed` targets must pass.
    pub fn validate(
        &mut self,
        patch: &[PathBuf],
        claimed: &BTreeSet<String>,
        step: &dyn Fn(usize, usize),
    ) -> Result<Verdict> {
        let mut fixed = targets::passing(&mut self.starter, &self.known, patch, claimed)?;
        if let Some(test) = claimed
            .difference(&fixed)
            .find(|id| !self.flaky.contains(*id))
        {
            return Ok(Verdict::Unfixed(test.clone()));
        }
        targets::drop_flakes(
            &mut self.starter,
            &mut self.known,
            &mut fixed,
            &mut self.flaky,
        )?;
        if let Some(test) = claimed.first().filter(|_| fixed.is_empty()) {
            return Ok(Verdict::Unfixed(test.clone()));
        }
        let classes = self.select(patch);
        self.selected = (classes.len(), self.known.classes.len());
        let shares = self.shares(&classes);
        self.jvms = shares.len();
        let mut check = Check {
            starter: &mut self.starter,
            known: &mut self.known,
            tripwires: &mut self.tripwires,
            flaky: &mut self.flaky,
            patch,
            fixed: &fixed,
        };
        let mut refutation = check.run_tripwires()?;
        if refutation.is_none() {
            refutation = check.run_suite(&shares, self.width, step)?;
        }
        if refutation.is_none() {
            refutation = check.run_unsteady(&self.unsteady)?;
        }
        Ok(refutation.unwrap_or(Verdict::Sound(fixed)))
    }

    /// The classes of each JVM, the slowest first.
    fn shares(&self, classes: &[InSuite]) -> Vec<Share> {
        let time_of = |share: &Share| -> Duration {
            (share.iter().filter_map(|class| self.times.get(class))).sum()
        };
        let mut shares = Vec::new();
        for share in abreast::shares(classes, &self.starter.forking) {
            let (suite, hands) = (share[0].0, hands::worth(time_of(&share)));
            let names = Vec::from_iter(share.iter().map(|class| class.1.as_str()));
            // Without a graph, any class may depend on the patch in any way.
            let graph = self.graphs.get(&suite).filter(|_| hands > 1);
            match graph.and_then(|graph| graph.groups(&names)) {
                Some(groups) => shares.extend(hands::deal(share, &groups, hands)),
                None => shares.push(share),
            }
        }
        // In whole seconds, so that a clock seldom changes the order.
        shares.sort_by_cached_key(|share| Reverse((time_of(share).as_secs(), share.len())));
        shares
    }

    /// The classes whose results the patch may change, in the suite's order.
    fn select(&mut self, patch: &[PathBuf]) -> Vec<InSuite> {
        let names = (patch.iter())
            .flat_map(|folder| files_under(folder).map(|file| reach::class_name(folder, &file)));
        // Any test may read a file that is no class.
        let Some(patched) = names
            .collect::<Option<Vec<_>>>()
            .filter(|_| !self.known.is_cheap)
        else {
            return self.known.classes.clone();
        };
        let mut selected = Vec::new();
        for (index, suite) in self.starter.suites.iter().enumerate() {
            let graph = self.graphs.entry(index).or_insert_with(|| Graph::of(suite));
            let own = self.known.classes.iter().filter(|class| class.0 == index);
            let names: Vec<&str> = own.map(|class| class.1.as_str()).collect();
            selected.extend(
                (graph.affected(&names, &patched).into_iter()).map(|name| (index, name.into())),
            );
        }
        selected
    }
}
