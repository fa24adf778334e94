//! The paper's modular loop: one target function at a time, each with guards on its statements.

mod constants;
mod explain;
mod functions;
mod hypotheses;
mod independence;
mod judge;
mod partners;
mod state;
mod suspect;
mod verdicts;

use super::observe::Observer;
use super::{Findings, Job};
use state::Solver;
use std::collections::VecDeque;

/// Answers a job, and hands what it has found so far to `report` after each function.
pub fn solve(
    job: &Job,
    observer: &dyn Observer,
    mut report: impl FnMut(Findings),
) -> Result<Findings, String> {
    let mut solver = Solver::new(job, observer)?;
    if let Err(reason) = solver.record_failing_tests() {
        solver.give_up(0..solver.suspects.len(), &reason);
        return Ok(solver.findings());
    }
    let functions = solver.functions();
    solver.give_up(
        0..solver.suspects.len(),
        "its budget ran out before this method",
    );
    let settled = solver.refute_independent();
    report(solver.findings());
    let mut unvisited: VecDeque<_> = functions.iter().cloned().collect();
    while let Some(target) = unvisited.pop_front().filter(|_| solver.has_budget()) {
        solver.localize(&target, &settled);
        solver.solve_constants(&target, &settled);
        solver.spare_partners(&target);
        // A blamed call leads into its callee.
        let (callees, others): (Vec<_>, Vec<_>) =
            (unvisited.into_iter()).partition(|function| solver.is_blamed_from(&target, function));
        unvisited = callees.into_iter().chain(others).collect();
        report(solver.findings());
    }
    solver.spare_users_of_constants(&settled);
    solver.allow_more_faults(&functions);
    Ok(solver.findings())
}
