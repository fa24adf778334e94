//! Replays a whole test: first without guards, to learn what can be followed, and then with them.

use super::machine::Machine;
use super::state::{
    Caveats, Changes, Heap, Nature, Plan, Planner, Prefix, Reason, Shortcuts, Sketch, Trail,
};
use crate::ir::Type;
use crate::localize::formula::{Term, Terms};
use crate::localize::observe::Recording;
use crate::localize::program::{Code, Program};
use rustc_hash::FxHashSet;

/// Each pass leaves more library calls to the tape, until all the others reproduce it.
const MOST_PASSES: usize = 12;
/// In steps.
const LONG_TEST: u64 = 4_000;

/// One test as a formula over a sketch's unknowns.
pub struct Encoding {
    /// The condition that the test passes on a path that was followed to its end.
    pub passes: Term,
    pub caveats: Caveats,
    pub changes: Changes,
    heap: Heap,
}

struct Prepared {
    plan: Plan,
    shortcuts: Shortcuts,
    trail: Trail,
}

pub struct Test<'r> {
    pub name: String,
    pub recording: Recording<'r>,
    /// Without, and with, models for the project's own classes.
    prepared: [Option<Result<Prepared, Reason>>; 2],
    /// The steps of its replays so far, without guards and with them.
    pub planning_steps: u64,
    pub steps: u64,
}

impl<'r> Test<'r> {
    pub fn new(name: String, recording: Recording<'r>) -> Self {
        Self {
            name,
            recording,
            prepared: [None, None],
            planning_steps: 0,
            steps: 0,
        }
    }

    /// Whether the recorded run executed a method.
    pub fn reaches(&self, code: &Code) -> bool {
        self.recording.tape.ran.contains(&code.method.id)
    }

    /// Whether it is a long test that runs a method on more than one of its lines.
    pub fn is_long_and_repeats(&self, code: &Code) -> bool {
        let mut plans = self.prepared.iter().flatten().flatten().map(|it| &it.plan);
        plans.any(|plan| {
            let epochs = plan.history().epochs(code.id);
            plan.steps() >= LONG_TEST && epochs.is_some_and(|epochs| epochs.first < epochs.last)
        })
    }

    /// Whether a method may have run without a trace on the tape.
    pub fn may_have_missed(&self, code: &Code) -> bool {
        let (methods, id) = (&self.recording.tape.methods, &code.method.id);
        let is_too_large = methods.iter().any(|m| m.class == id.class) && !methods.contains(id);
        self.recording.concurrent || is_too_large
    }

    /// How many library calls reproduced the tape, and at how many sites one did not.
    pub fn fidelity(&mut self, program: &mut Program) -> Result<(u64, usize), Reason> {
        Ok(self.prepare(program, true)?.plan.fidelity())
    }

    /// Takes the trail of the recorded run, unless other threads took part in it.
    pub fn take_trail(&mut self, program: &mut Program) -> Option<Trail> {
        let (tape, concurrent) = (self.recording.tape.clone(), self.recording.concurrent);
        let prepared = self.prepare(program, true).ok()?;
        let mut trail = std::mem::take(&mut prepared.trail);
        let mut hidden = prepared.plan.abstracted().clone();
        for &activation in tape.initializers.values() {
            let code = program.declared(tape.method_of(activation));
            if code.is_none_or(|code| !prepared.plan.has_run(code.id)) {
                tape.collect_methods(activation, &mut hidden);
            }
        }
        trail.hidden = hidden.iter().map(|&m| tape.methods[m].clone()).collect();
        (!concurrent).then_some(trail)
    }

    fn prepare(&mut self, program: &mut Program, abstracts: bool) -> Result<&mut Prepared, Reason> {
        let index = usize::from(abstracts);
        let prepared = match self.prepared[index].take() {
            Some(prepared) => prepared,
            None => self.make_plan(program, abstracts),
        };
        self.prepared[index]
            .insert(prepared)
            .as_mut()
            .map_err(|reason| reason.clone())
    }

    fn make_plan(&mut self, program: &mut Program, abstracts: bool) -> Result<Prepared, Reason> {
        let (mut plan, sketch) = (Plan::default(), Sketch::default());
        for _ in 0..MOST_PASSES {
            let revision = plan.revision();
            let (terms, planner) = (&mut Terms::default(), Planner::making(&mut plan));
            let recording = &mut self.recording;
            let mut machine = Machine::new(program, terms, recording, &sketch, planner, abstracts);
            let passes = machine.run_roots();
            self.planning_steps += machine.budget.steps();
            let trail =
                (machine.planner).finish(machine.budget.steps(), &machine.heap, machine.program);
            if revision == plan.revision() {
                return match passes?.holds() == self.recording.passed {
                    true => Ok(Prepared {
                        plan,
                        shortcuts: Shortcuts::default(),
                        trail,
                    }),
                    false => Err(Reason::Framework),
                };
            }
        }
        Err(Reason::Budget)
    }

    /// With `reuse`, what comes before the first guard is not replayed again.
    pub fn encode(
        &mut self,
        program: &mut Program,
        terms: &mut Terms,
        sketch: &Sketch,
        reuse: bool,
    ) -> Result<Encoding, Reason> {
        let tape = self.recording.tape.clone();
        let hidden = self.prepare(program, true)?.plan.abstracted();
        let is_hidden = |code: &Code| hidden.iter().any(|&m| tape.methods[m] == code.method.id);
        let is_modelled = |code: &Code| code.owner.model.is_some() || code.owner.network;
        let abstracts = !sketch
            .methods()
            .any(|code| is_hidden(code) || is_modelled(code));
        self.prepare(program, abstracts)?;
        let Some(Ok(prepared)) = &mut self.prepared[usize::from(abstracts)] else {
            return Err(Reason::Budget);
        };
        let (recording, planner) = (&mut self.recording, Planner::Following(&prepared.plan));
        let mut machine = Machine::new(program, terms, recording, sketch, planner, abstracts);
        machine.prefix = reuse.then(|| Prefix::new(&mut prepared.shortcuts, machine.terms.size()));
        machine.terms.set_encoding(true);
        let passes = machine.run_roots();
        machine.terms.set_encoding(false);
        self.steps += machine.budget.steps() + machine.terms.size() as u64;
        if machine.terms.is_exhausted() {
            return Err(Reason::Budget);
        }
        let mut encoding = Encoding {
            passes: passes?,
            caveats: machine.caveats,
            changes: machine.changes,
            heap: machine.heap,
        };
        let everywhere = terms.one_of(u64::MAX);
        if self.recording.concurrent {
            encoding.caveats.escape(everywhere, Reason::Threads);
        }
        let mut unseen = FxHashSet::default();
        for &activation in tape.initializers.values() {
            let code = program.declared(tape.method_of(activation));
            if code.is_some_and(|code| !prepared.plan.has_run(code.id)) {
                tape.collect_methods(activation, &mut unseen);
                let is_unseen =
                    |code: &Code| unseen.iter().any(|&m| tape.methods[m] == code.method.id);
                if sketch.methods().any(is_unseen) {
                    let class = tape.method_of(activation).class.clone();
                    (encoding.caveats).escape(everywhere, Reason::Initializer(class));
                    break;
                }
            }
        }
        Ok(encoding)
    }

    /// An object of an encoding in the user's terms. `value` gives the terms' values.
    pub fn describe(
        &mut self,
        encoding: &Encoding,
        object: i64,
        mut value: impl FnMut(Term) -> Option<i64>,
    ) -> String {
        let Some(found) = encoding
            .heap
            .objects
            .get(object as usize)
            .filter(|_| object != 0)
        else {
            return "null".to_owned();
        };
        let mut number = || found.fields.first().and_then(|cell| value(cell.1));
        let name = match &found.kind.ty {
            Type::Class(name) => name.simple(),
            _ => "array",
        };
        let is_box = found.kind.value && found.kind.extends("java/lang/Number");
        let text = match found.real {
            0 if found.kind.is_string() => number().and_then(|c| self.recording.string_with(c)),
            0 if is_box => number().map(|number| number.to_string()),
            0 => None,
            real => self.recording.text(real),
        };
        match text {
            Some(text) if found.kind.is_string() => format!("{text:?}"),
            Some(text) => text,
            None if matches!(found.nature, Nature::Wild | Nature::Arbitrary) => {
                format!("some other {name}")
            }
            None => format!(
                "{} {name}",
                if name.starts_with(['A', 'E', 'I', 'O', 'a']) {
                    "an"
                } else {
                    "a"
                }
            ),
        }
    }
}
