//! Decides what of an earlier run in the output folder still counts.

use super::maker::Maker;
use super::observer::Observer;
use super::plan::Plan;
use super::record::{Row, Status};
use super::store::Store;
use super::{slurm, summary};
use crate::error::{Error, Result};
use crate::report::words;
use std::collections::HashSet;

#[derive(Clone)]
pub enum Resume {
    /// Keep every finished job, except those with these statuses.
    Retrying(Vec<Status>),
    Restart,
}

/// Stores the plan, unless results that were made under another one would be mixed with its own.
pub fn adopt_plan(store: &Store, plan: &Plan, resume: &Resume) -> Result<()> {
    let Resume::Retrying(retried) = resume else {
        slurm::cancel_leftovers(store)?;
        store.discard_all()?;
        return store.save_plan(plan);
    };
    if let Some(old) = store.plan()? {
        let mut changes = plan.changes_since(&old);
        // Limits decide only whether a job gets to its end, so a retry may raise them.
        if retried.is_empty() {
            changes.extend(plan.changed_limits_since(&old));
        }
        if !changes.is_empty() {
            if has_results(store)? {
                return Err(changed_options(store, &changes));
            }
            slurm::cancel_leftovers(store)?;
        }
    }
    store.save_plan(plan)
}

fn has_results(store: &Store) -> Result<bool> {
    let finished = |commit: &String| !matches!(store.row(commit), Ok(None));
    Ok(store.selection()?.iter().any(finished))
}

fn changed_options(store: &Store, changes: &[String]) -> Error {
    let (folder, changes) = (store.root.display(), changes.join("; "));
    Error::new(
        format!("the options have changed since the results in {folder} were made: {changes}"),
        "Give the same options to go on, another --out, or --restart to discard those results. \
         A job's limits may change together with --retry.",
    )
}

/// The `selected` commits, then the finished ones that only an earlier run selected.
pub fn adopt_selection(
    store: &Store,
    selected: &[String],
    observer: &dyn Observer,
) -> Result<Vec<String>> {
    let earlier = store.selection()?;
    let (now, known): (HashSet<_>, HashSet<_>) =
        (selected.iter().collect(), earlier.iter().collect());
    let mut all = selected.to_vec();
    for commit in earlier.iter().filter(|commit| !now.contains(commit)) {
        all.extend(store.row(commit)?.map(|row| row.record.commit));
    }
    if !earlier.is_empty() && now != known {
        let added = words::count(now.difference(&known).count(), "new commit");
        let kept = words::count(all.len() - selected.len(), "result");
        observer.note(&format!(
            "The selection has changed: {added}; {kept} kept from outside it"
        ));
    }
    store.save_selection(&all)?;
    Ok(all)
}

/// Says how many results are kept, and which of them another NetRep made.
pub fn announce(kept: &[Row], observer: &dyn Observer) {
    if kept.is_empty() {
        return;
    }
    let jobs = words::count(kept.len(), "finished job");
    observer.note(&format!("Going on after {jobs}"));
    let running = Maker::running();
    for (maker, count) in summary::makers(kept) {
        if maker != running {
            let results = words::count(count, "result");
            observer.note(&format!("Keeping {results} of {maker}; this is {running}"));
        }
    }
}
