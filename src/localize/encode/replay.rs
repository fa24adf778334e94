//! Replays a whole test: first without guards, to learn what can be followed, and then with them.

use super::heap::{Heap, Nature, Object};
use super::machine::{Caveat, Machine, Plan};
use super::{Caller, Change, Reason, Sketch, Trail};
use crate::ir::{AnnotationValue, Type};
use crate::localize::formula::{HYPOTHESES, Term, Terms};
use crate::localize::observe::Recording;
use crate::localize::program::{Code, Program};
use rustc_hash::FxHashSet;

/// Each pass leaves more library calls to the tape, until all the others reproduce it.
const MOST_PASSES: usize = 12;

/// One test as a formula over a sketch's unknowns.
pub struct Encoding {
    /// The condition that the test passes on a path that was followed to its end.
    pub passes: Term,
    pub escapes: Vec<Caveat>,
    pub doubts: Vec<Caveat>,
    pub approximations: Vec<(Term, Caveat)>,
    pub changes: Vec<Change>,
    /// The hypotheses whose statements the recorded run executes.
    pub exercised: u64,
    heap: Heap,
}

/// The state in which the set-up leaves every replay whose guards it does not reach.
struct Checkpoint {
    root: usize,
    heap: Heap,
}

struct Prepared {
    plan: Plan,
    set_up: Option<Checkpoint>,
    ran: FxHashSet<u32>,
    trail: Trail,
}

pub struct Test<'r> {
    pub name: String,
    pub recording: Recording<'r>,
    /// Without, and with, models for the project's own classes.
    prepared: [Option<Result<Prepared, Reason>>; 2],
    /// The steps of all its replays so far.
    pub steps: u64,
}

impl<'r> Test<'r> {
    pub fn new(name: String, recording: Recording<'r>) -> Self {
        Self {
            name,
            recording,
            prepared: [None, None],
            steps: 0,
        }
    }

    /// Whether the recorded run executed a method.
    pub fn reaches(&self, code: &Code) -> bool {
        self.recording.tape.ran.contains(&code.method.id)
    }

    /// Whether a method may have run without a trace on the tape.
    pub fn may_have_missed(&self, code: &Code) -> bool {
        let (methods, id) = (&self.recording.tape.methods, &code.method.id);
        let is_too_large = methods.iter().any(|m| m.class == id.class) && !methods.contains(id);
        self.recording.concurrent || is_too_large
    }

    /// How many library calls reproduced the tape, and at how many sites one did not.
    pub fn fidelity(&mut self, program: &mut Program) -> Result<(u64, usize), Reason> {
        let plan = &self.prepare(program, true)?.plan;
        Ok((plan.confirmed, plan.opaque.len()))
    }

    /// Takes the trail of the recorded run, unless other threads took part in it.
    pub fn take_trail(&mut self, program: &mut Program) -> Option<Trail> {
        let (tape, concurrent) = (self.recording.tape.clone(), self.recording.concurrent);
        let prepared = self.prepare(program, true).ok()?;
        let mut trail = std::mem::take(&mut prepared.trail);
        let mut hidden = prepared.plan.abstracted.clone();
        for &activation in tape.initializers.values() {
            let code = program.declared(tape.method_of(activation));
            if code.is_none_or(|code| !prepared.ran.contains(&code.id)) {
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
            let before = (plan.opaque.len(), plan.written_found.len());
            plan.confirmed = 0;
            let mut terms = Terms::default();
            let mut machine = machine(program, &mut terms, &mut self.recording, &sketch, &mut plan);
            (machine.planning, machine.abstracts) = (true, abstracts);
            let mut set_up = None;
            let passes = machine.run_roots(0, &mut set_up);
            self.steps += machine.steps;
            let mut trail = machine.trail;
            trail.describe(&machine.heap);
            let ran = machine.heap.ran;
            plan.steps = machine.steps;
            if before == (plan.opaque.len(), plan.written_found.len()) {
                return match passes?.holds() == self.recording.passed {
                    true => Ok(Prepared {
                        plan,
                        set_up,
                        ran,
                        trail,
                    }),
                    false => Err(Reason::Framework),
                };
            }
        }
        Err(Reason::Budget)
    }

    /// With `reuse`, the set-up is not replayed again if it has no guards.
    pub fn encode(
        &mut self,
        program: &mut Program,
        terms: &mut Terms,
        sketch: &Sketch,
        reuse: bool,
    ) -> Result<Encoding, Reason> {
        let tape = self.recording.tape.clone();
        let hidden = &self.prepare(program, true)?.plan.abstracted;
        let is_hidden = |code: &Code| hidden.iter().any(|&m| tape.methods[m] == code.method.id);
        let is_modelled = |code: &Code| code.owner.model.is_some() || code.owner.network;
        let abstracts = !sketch
            .methods()
            .any(|code| is_hidden(code) || is_modelled(code));
        self.prepare(program, abstracts)?;
        let Some(Ok(prepared)) = &mut self.prepared[usize::from(abstracts)] else {
            return Err(Reason::Budget);
        };
        let mut machine = machine(
            program,
            terms,
            &mut self.recording,
            sketch,
            &mut prepared.plan,
        );
        machine.abstracts = abstracts;
        let is_before = |set_up: &&Checkpoint| {
            reuse
                && !sketch
                    .methods()
                    .any(|code| set_up.heap.ran.contains(&code.id))
        };
        let mut first = 0;
        if let Some(set_up) = prepared.set_up.as_ref().filter(is_before) {
            (first, machine.heap) = (set_up.root, set_up.heap.clone());
        }
        let passes = machine.run_roots(first, &mut None);
        self.steps += machine.steps + machine.terms.size() as u64;
        if machine.terms.is_exhausted() {
            return Err(Reason::Budget);
        }
        let mut encoding = Encoding {
            passes: passes?,
            escapes: machine.escapes,
            doubts: machine.doubts,
            approximations: machine.approximations,
            changes: machine.changes,
            exercised: machine.exercised,
            heap: machine.heap,
        };
        let everywhere = terms.one_of(u64::MAX);
        if self.recording.concurrent {
            encoding.escapes.push((everywhere, Reason::Threads));
        }
        let mut unseen = FxHashSet::default();
        for (class, &activation) in &tape.initializers {
            let code = program.declared(tape.method_of(activation));
            if code.is_some_and(|code| !prepared.ran.contains(&code.id)) {
                tape.collect_methods(activation, &mut unseen);
                let is_unseen =
                    |code: &Code| unseen.iter().any(|&m| tape.methods[m] == code.method.id);
                if sketch.methods().any(is_unseen) {
                    encoding
                        .escapes
                        .push((everywhere, Reason::Initializer(class.clone())));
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

fn machine<'a, 'r>(
    program: &'a mut Program,
    terms: &'a mut Terms,
    recording: &'a mut Recording<'r>,
    sketch: &'a Sketch,
    plan: &'a mut Plan,
) -> Machine<'a, 'r> {
    let placeholder = Object::new(program.kind(&Type::object()), Nature::Made, Term::TRUE);
    Machine {
        program,
        terms,
        tape: recording.tape.clone(),
        recording,
        sketch,
        plan,
        planning: false,
        abstracts: true,
        heap: Heap {
            objects: vec![placeholder; 2],
            ..Heap::default()
        },
        trail: Trail::default(),
        caller: Caller::Library,
        selector: Term::TRUE,
        sole: Term::TRUE,
        on_tape: Term::TRUE,
        thrown: Vec::new(),
        lost: 0,
        handlers: 0,
        catches: 0,
        stack: Vec::new(),
        open: Vec::new(),
        following: None,
        escapes: Vec::new(),
        doubts: Vec::new(),
        approximations: Vec::new(),
        changes: Vec::new(),
        exercised: 0,
        stuck: None,
        failing_line: None,
        has_failed: false,
        steps: 0,
        steps_off_tape: 0,
        deadline: u64::MAX,
        spent: [0; HYPOTHESES],
        overdrawn: 0,
    }
}

impl Machine<'_, '_> {
    /// Replays what the framework called, up to the failure. Gives the condition of passing.
    fn run_roots(&mut self, first: usize, set_up: &mut Option<Checkpoint>) -> Result<Term, Reason> {
        let tape = self.tape.clone();
        let mut has_begun = false;
        self.initialize_all(&tape.initialized);
        for (root, &activation) in tape.roots.iter().enumerate().skip(first) {
            let code = self.program.declared(tape.method_of(activation));
            if !has_begun && code.as_deref().is_some_and(is_test_method) {
                has_begun = true;
                *set_up = self.planning.then(|| Checkpoint {
                    root,
                    heap: self.heap.clone(),
                });
            }
            self.sole = self.selector;
            self.run_root(activation);
            if let Some(reason) = self.stuck.take() {
                return Err(reason);
            }
            if !self.on_track() {
                if !has_begun {
                    self.doubts.push((self.selector, Reason::SetUp));
                }
                break;
            }
        }
        Ok(self.selector)
    }

    fn run_root(&mut self, activation: usize) {
        let Some((code, arguments)) = self.entered(activation) else {
            return self.escape_if(Term::TRUE, &Reason::Framework);
        };
        let expected = expected_exception(&code);
        let has_rule = is_test_method(&code) && self.uses_expectation_rule();
        let catches = usize::from(expected.is_some() || has_rule);
        (self.handlers, self.catches) = (catches, catches);
        self.trail.expects_exception |= catches > 0;
        let result = self.run(&code, &arguments, Some(activation));
        (self.handlers, self.catches) = (0, 0);
        let thrown = std::mem::take(&mut self.thrown);
        if let Some(ty) = code
            .method
            .descriptor()
            .result()
            .filter(|_| self.on_track())
        {
            let same = match ty.is_reference() {
                true => self.value_unchanged(result),
                false => self.terms.unchanged(result),
            };
            let differs = self.terms.not(same);
            self.escape_if(differs, &Reason::Framework);
        }
        if has_rule {
            return self.leave_to_rule(&thrown);
        }
        if let Some(expected) = expected.map(|ty| self.program.kind(ty)) {
            let mut passing = Term::FALSE;
            for (when, exception) in thrown {
                self.selector = when;
                let is_expected = self.instance_of(exception, &expected);
                let taken = self.split_off(is_expected);
                passing = self.terms.join(taken, passing).0;
            }
            self.selector = passing;
        }
    }

    fn uses_expectation_rule(&self) -> bool {
        let mut objects = self.heap.objects.iter();
        objects.any(|object| object.kind.name() == "org/junit/rules/ExpectedException")
    }

    /// An `ExpectedException` rule judges the ending: only the recorded one is known.
    fn leave_to_rule(&mut self, thrown: &[(Term, Term)]) {
        let mut endings: Vec<_> = thrown.iter().map(|ending| ending.0).collect();
        let threw = endings.iter().any(|ending| ending.holds());
        if threw {
            endings.push(std::mem::replace(&mut self.selector, Term::FALSE));
        }
        for (position, when) in endings.into_iter().enumerate() {
            let Some(&(_, exception)) = thrown.get(position).filter(|_| when.holds()) else {
                self.escapes.push((when, Reason::Framework));
                continue;
            };
            self.selector = when;
            let same = self.value_unchanged(exception);
            let differs = self.terms.not(same);
            self.escape_if(differs, &Reason::Framework);
        }
        if !self.recording.passed {
            self.selector = Term::FALSE;
        }
    }
}

fn is_test_method(code: &Code) -> bool {
    let mut annotations = code.method.annotations.iter();
    annotations.any(|annotation| annotation.class.ends_with("Test"))
        || code.method.id.name.starts_with("test")
}

/// The `expected` of JUnit 4's `@Test`.
fn expected_exception(code: &Code) -> Option<&Type> {
    let test = (code.method.annotations.iter()).find(|a| a.class == "org/junit/Test")?;
    match test.element("expected")? {
        AnnotationValue::Class(ty) => ty.as_ref(),
        _ => None,
    }
}
