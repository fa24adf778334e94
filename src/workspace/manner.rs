//! The slower ways of running a suite's tests, for where the fast one gives other results.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

#[derive(Debug, Clone, Default)]
pub struct Manner {
    /// Classes are never loaded twice in one JVM.
    pub in_place: bool,
    /// The tests' own time limits hold in the search too.
    pub keeps_timeouts: bool,
    /// The classes whose tests run after those that come before them.
    pub ordered: BTreeSet<String>,
    /// The parameterized methods, as `Class#method`, whose rows count as one test.
    pub whole: BTreeSet<String>,
    /// The tests' runner defines the project's classes itself, so each candidate is compiled.
    pub own_loader: bool,
}

impl Manner {
    /// What tells the agent.
    pub(super) fn options(&self) -> impl Iterator<Item = String> + use<> {
        let list = |name: &str, items: &BTreeSet<String>| {
            let items = Vec::from_iter(items.iter().map(String::as_str)).join(",");
            (!items.is_empty()).then(|| format!("-Dnetrep.{name}={items}"))
        };
        let options = [
            self.in_place.then(|| "-Dnetrep.inPlace=true".into()),
            self.keeps_timeouts
                .then(|| "-Dnetrep.keepTimeouts=true".into()),
            self.own_loader.then(|| "-Dnetrep.ownLoader=true".into()),
            list("ordered", &self.ordered),
            list("whole", &self.whole),
        ];
        options.into_iter().flatten()
    }
}

/// By suite. A change holds for the JVMs that start after it.
#[derive(Default)]
pub struct Manners(Mutex<BTreeMap<usize, Manner>>);

impl Manners {
    pub fn of(&self, suite: usize) -> Manner {
        self.change(suite, |manner| manner.clone())
    }

    pub fn any_has_own_loader(&self) -> bool {
        let manners = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        manners.values().any(|manner| manner.own_loader)
    }

    pub fn change<T>(&self, suite: usize, change: impl FnOnce(&mut Manner) -> T) -> T {
        let mut manners = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        change(manners.entry(suite).or_default())
    }
}
