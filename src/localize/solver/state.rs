//! What the solver knows while it works on one job: its tests, its suspects and its budget.

use super::explain;
use super::suspect::Suspect;
use crate::frontend::View;
use crate::ir::{ClassName, Descriptor, MethodRef, Name, StatementKind};
use crate::localize::encode::Test;
use crate::localize::formula::{HYPOTHESES, Smt};
use crate::localize::observe::{Observer, Recording};
use crate::localize::program::Program;
use crate::localize::{Finding, Findings, Job, Query, Verdict, models};
use crate::term::test_id::test_name;
use rustc_hash::FxHashMap;

const MOST_FAILING_TESTS: usize = 5;
/// The limits on one query, in replayed statements and in calls of Z3.
const STEPS: u64 = 5_000_000;
const QUERIES: u64 = 2_500;
/// Within those limits, steps must be earned: so many are given to begin with, so many for each
/// failing test, and so many for each statement that an encoding decides.
const FIRST_STEPS: u64 = 400_000;
const STEPS_PER_TEST: u64 = 300_000;
const STEPS_PER_VERDICT: u64 = 20_000;

pub(super) struct Solver<'a> {
    pub(super) query: &'a Query,
    pub(super) observer: &'a dyn Observer,
    pub(super) program: Program,
    pub(super) smt: Smt,
    pub(super) suspects: Vec<Suspect>,
    pub(super) findings: Vec<Finding>,
    /// The failing tests come first. Passing ones are recorded when a constant needs them.
    pub(super) tests: Vec<Test<'a>>,
    pub(super) failing: usize,
    /// For an index into the query's passing tests, one into `tests` unless it is of no use.
    pub(super) passing: FxHashMap<usize, Option<usize>>,
    pub(super) explained: usize,
}

impl<'a> Solver<'a> {
    pub(super) fn new(job: &'a Job, observer: &'a dyn Observer) -> Result<Self, String> {
        let classpath = [&job.models[..], &job.overlay, &job.classpath].concat();
        let view =
            View::new(&classpath, &job.java_home, job.release).map_err(|error| error.cause)?;
        let models: Vec<_> = job
            .models
            .iter()
            .flat_map(|folder| models::classes_in(folder))
            .collect();
        let folders = [&job.overlay[..], &job.folders].concat();
        let mut program = Program::new(view, folders, &models, &job.query.options);
        let mut link = |(class, name, descriptor): &(String, String, String)| {
            program.declared(&MethodRef {
                class: ClassName::new(class.as_str()),
                name: Name::new(name.as_str()),
                descriptor: Descriptor::parse(descriptor)?,
            })
        };
        let suspects: Vec<_> = (job.query.statements.iter())
            .map(|statement| Suspect {
                codes: statement.methods.iter().filter_map(&mut link).collect(),
                lines: statement.line..=statement.end_line,
                mends: 0,
                advances: false,
                is_decided: false,
            })
            .collect();
        Ok(Self {
            query: &job.query,
            observer,
            program,
            smt: Smt::default(),
            findings: vec![Finding::default(); suspects.len()],
            suspects,
            tests: Vec::new(),
            failing: 0,
            passing: FxHashMap::default(),
            explained: 0,
        })
    }

    pub(super) fn record(&mut self, id: &str, passes: bool) -> Result<usize, String> {
        let name = test_name(id)
            .rsplit_once('#')
            .map_or(test_name(id), |name| name.1);
        let recording = Recording::of(self.observer, id).map_err(|why| format!("{name} {why}"))?;
        if recording.passed != passes {
            return Err(format!("{name} ends differently when it runs alone"));
        }
        let mut test = Test::new(name.to_owned(), recording);
        test.fidelity(&mut self.program)
            .map_err(|reason| reason.to_string())?;
        self.tests.push(test);
        Ok(self.tests.len() - 1)
    }

    /// Fails if none of them can be replayed.
    pub(super) fn record_failing_tests(&mut self) -> Result<(), String> {
        let mut trouble = String::from("no test fails");
        for id in self.query.failing.iter().take(MOST_FAILING_TESTS) {
            if let Err(reason) = self.record(id, false) {
                trouble = reason;
            }
        }
        self.failing = self.tests.len();
        if self.failing == 0 {
            Err(trouble)
        } else {
            Ok(())
        }
    }

    /// The suspects by function, in the order of each function's best one. Without modularity
    /// they are all encoded together.
    pub(super) fn functions(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<(Option<u32>, Vec<usize>)> = Vec::new();
        for (index, suspect) in self.suspects.iter().enumerate() {
            let key = suspect.codes.first().map(|code| code.id);
            let key = key.filter(|_| self.query.options.modular);
            let has_room = |group: &&mut (_, Vec<_>)| group.0 == key && group.1.len() < HYPOTHESES;
            match groups.iter_mut().find(has_room) {
                Some(group) => group.1.push(index),
                None => groups.push((key, vec![index])),
            }
        }
        groups.into_iter().map(|group| group.1).collect()
    }

    pub(super) fn is_blamed_from(&self, caller: &[usize], function: &[usize]) -> bool {
        let callees = &self.suspects[function[0]].codes;
        let blamed = caller
            .iter()
            .filter(|&&i| self.findings[i].verdict == Verdict::Feasible);
        let mut statements = blamed.flat_map(|&index| self.suspects[index].statements());
        statements.any(|(_, kind)| match kind {
            StatementKind::Call { call, .. } => (callees.iter()).any(|code| {
                code.method
                    .is(&call.method.name, call.method.descriptor.as_str())
            }),
            _ => false,
        })
    }

    pub(super) fn has_budget(&self) -> bool {
        let steps: u64 = self.tests.iter().map(|test| test.steps).sum();
        let planning: u64 = self.tests.iter().map(|test| test.planning_steps).sum();
        let decided = self.suspects.iter().filter(|it| it.is_decided).count() as u64;
        let earned =
            FIRST_STEPS + STEPS_PER_TEST * self.failing as u64 + STEPS_PER_VERDICT * decided;
        steps < earned && steps + planning < STEPS && self.smt.queries < QUERIES
    }

    pub(super) fn give_up(&mut self, suspects: impl IntoIterator<Item = usize>, reason: &str) {
        for index in suspects {
            self.findings[index].verdict = Verdict::Unknown;
            self.findings[index].explanation = explain::unknown(reason);
        }
    }

    pub(super) fn findings(&self) -> Findings {
        Findings {
            statements: self.findings.clone(),
            queries: self.smt.queries,
        }
    }
}
