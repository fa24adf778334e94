//! Validates one patch after another, and remembers what each has shown about the tests.

use super::jvms::{Forking, Starter};
use super::known::{InSuite, Known, Verdict};
use super::reach::{self, Graph};
use super::regressions::{Check, Tripwire};
use super::targets;
use crate::error::Result;
use crate::folder::files_under;
use crate::jvm::Suite;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// One for the targets with the patch, one for them without it, and one for the suite.
const USUAL_JVMS: usize = 3;

pub struct Validator {
    starter: Starter,
    width: usize,
    known: Known,
    graphs: BTreeMap<usize, Graph>,
    tripwires: Vec<Tripwire>,
    unsteady: Vec<(InSuite, String)>,
    /// How many test classes the last validation selected, of how many.
    pub(crate) selected: (usize, usize),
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
            selected: (0, 0),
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
            refutation = check.run_suite(&classes, self.width, step)?;
        }
        if refutation.is_none() {
            refutation = check.run_unsteady(&self.unsteady)?;
        }
        Ok(refutation.unwrap_or(Verdict::Sound(fixed)))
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
