//! Runs the statements of one method on all paths, in an order that lets the paths merge.

use super::guards::Role;
use super::machine::Machine;
use super::sketch::Guard;
use super::{Caller, Event, Reason};
use crate::ir::{Body, Comparison, Expr, Operand, StatementId, StatementKind, Type};
use crate::localize::formula::Term;
use crate::localize::observe::{CallStep, Step, Tape};
use crate::localize::program::{Code, Origin};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How often a loop is unrolled past its recorded laps while its condition is not known.
const UNROLLING: u32 = 3;
const UNROLLING_IN_MODELS: u32 = 20;
const MOST_LAPS: u32 = 2000;
const RECURSION: usize = 6;
const DEEPEST_STACK: usize = 300;
const STEPS_OFF_TAPE: u64 = 40_000;

pub struct Frame<'a> {
    pub code: &'a Code,
    pub body: &'a Body,
    /// The method's variables, then the exception that is being handled.
    pub locals: Vec<Term>,
    pub pc: usize,
    /// The steps that the recorded activation has yet to take; `None` if there is none.
    steps: Option<&'a [Step]>,
    waiting: BTreeMap<Turn, (Term, Vec<Term>)>,
    laps: BTreeMap<usize, Laps>,
}

/// When a path goes on. One that jumps back waits for the rest of the loop's body.
type Turn = (usize, Reverse<usize>);

#[derive(Default)]
struct Laps {
    all: u32,
    uncertain: u32,
}

enum Flow {
    Goto(usize),
    Branch(Vec<(Term, usize)>),
    Return(Term),
}

impl<'a> Frame<'a> {
    pub fn place(&self) -> Reason {
        let line = self.body.statements[self.pc].line;
        Reason::Diverged(self.code.method.id.clone(), line)
    }

    fn turn(&self, target: usize) -> Turn {
        match self.code.links[target].loop_end {
            Some(end) if target <= self.pc => (2 * end + 1, Reverse(target)),
            _ => (2 * target, Reverse(target)),
        }
    }

    fn next_step(&mut self) -> Option<&'a Step> {
        let (step, rest) = self.steps?.split_first()?;
        self.steps = Some(rest);
        Some(step)
    }
}

/// Whether a statement computes anything that a change could make different.
pub fn has_value(kind: &StatementKind) -> bool {
    match kind {
        StatementKind::Assign { value, .. } => *value != Expr::Caught,
        StatementKind::Goto(_) | StatementKind::Return(None) | StatementKind::MonitorExit(_) => {
            false
        }
        _ => true,
    }
}

impl Machine<'_, '_> {
    /// Runs a method under the current selector, and leaves the selector of its normal returns.
    pub fn run(&mut self, code: &Code, arguments: &[Term], activation: Option<usize>) -> Term {
        let caller = std::mem::replace(&mut self.caller, Caller::Library);
        let Some(body) = code.body.as_deref() else {
            return self.escape(&Reason::Call(code.method.id.clone()));
        };
        let nested = || self.stack.iter().filter(|&&id| id == code.id).count();
        if self.stack.len() > DEEPEST_STACK || (!self.on_track() && nested() > RECURSION) {
            return self.escape(&Reason::Recursion);
        }
        // A call gives the summary before it gets here, but a library's callback cannot.
        self.escape_if(self.sketch.summary(code), &Reason::Framework);
        let tape: std::rc::Rc<Tape> = self.tape.clone();
        let mut frame = Frame {
            code,
            body,
            locals: vec![Term::NOTHING; body.variables.len() + 1],
            pc: 0,
            steps: activation.map(|index| &tape.activations[index].steps[..]),
            waiting: BTreeMap::new(),
            laps: BTreeMap::new(),
        };
        for (local, argument) in frame.locals.iter_mut().zip(arguments) {
            *local = *argument;
        }
        let is_traced = self.planning && code.is_project();
        let first_object = self.heap.objects.len();
        if is_traced {
            self.heap.ran.insert(code.id);
            self.trace(Event::Enter);
        }
        self.stack.push(code.id);
        let result = self.run_frame(&mut frame);
        self.stack.pop();
        if is_traced {
            let code = self.program.code(&code.method);
            self.trace(Event::Leave {
                code,
                caller,
                first_object,
            });
        }
        if self.on_track() && frame.steps.is_some_and(|rest| !rest.is_empty()) {
            self.escape(&frame.place());
        }
        result
    }

    fn run_frame(&mut self, frame: &mut Frame) -> Term {
        let guards = self.sketch.guards(frame.code);
        let (entry, lost, base) = (self.selector, self.lost, self.thrown.len());
        let alone = entry == self.sole;
        let (mut returned, mut result) = (Term::FALSE, Term::NOTHING);
        loop {
            if frame.waiting.is_empty() && returned.is_false() && self.thrown.len() == base {
                if self.lost == lost {
                    self.selector = entry;
                }
                if alone {
                    self.sole = self.selector;
                }
            }
            let guard = guards.map_or(&Guard::NONE, |guards| &guards[frame.pc]);
            match self.step(frame, guard) {
                _ if self.is_dead() => {}
                Flow::Goto(target) if frame.waiting.is_empty() && target > frame.pc => {
                    if !frame.laps.is_empty() {
                        frame.laps.remove(&target);
                    }
                    frame.pc = target;
                    continue;
                }
                Flow::Goto(target) => self.park(frame, self.selector, target, None),
                Flow::Branch(ways) => {
                    for (condition, target) in ways {
                        let selector = self.terms.and(self.selector, condition);
                        self.park(frame, selector, target, None);
                    }
                }
                Flow::Return(value) => {
                    let (union, is_new) = self.terms.join(self.selector, returned);
                    (returned, result) = (union, self.terms.ite(is_new, value, result));
                }
            }
            if !self.resume(frame) {
                self.selector = if self.lost == lost { entry } else { returned };
                return result;
            }
        }
    }

    /// Lets a path wait for its turn, merged with those that wait for the same.
    fn park(&mut self, frame: &mut Frame, selector: Term, target: usize, caught: Option<Term>) {
        if selector.is_false() {
            return;
        }
        if target > frame.pc {
            frame.laps.remove(&target);
        }
        let mut locals = frame.locals.clone();
        if let Some((exception, slot)) = caught.zip(locals.last_mut()) {
            *slot = exception;
        }
        let turn = frame.turn(target);
        let Some((union, merged)) = frame.waiting.get_mut(&turn) else {
            frame.waiting.insert(turn, (selector, locals));
            return;
        };
        let is_new;
        (*union, is_new) = self.terms.join(selector, *union);
        for (old, new) in merged.iter_mut().zip(locals) {
            if *old != new {
                *old = self.terms.ite(is_new, new, *old);
            }
        }
    }

    fn resume(&mut self, frame: &mut Frame) -> bool {
        while let Some(((order, Reverse(pc)), path)) = frame.waiting.pop_first() {
            (self.selector, frame.locals) = path;
            frame.pc = pc;
            if order % 2 == 1 && !self.on_track() {
                let laps = frame.laps.entry(pc).or_default();
                laps.all += 1;
                if laps.all > MOST_LAPS {
                    self.escape(&Reason::Loop);
                    continue;
                }
            }
            return true;
        }
        false
    }

    /// Executes one statement, and sends what it throws to the handlers.
    fn step(&mut self, frame: &mut Frame, guard: &Guard) -> Flow {
        self.spend(1);
        if self.is_dead() {
            return Flow::Goto(frame.pc);
        }
        let statement = &frame.body.statements[frame.pc];
        if self.stack.len() == 1 && statement.kind != StatementKind::Return(None) {
            self.note_progress(statement.line);
        }
        let link = &frame.code.links[frame.pc];
        let (handlers, catches, base) = (self.handlers, self.catches, self.thrown.len());
        self.handlers += usize::from(link.has_handler);
        self.catches += usize::from(link.has_typed_handler);
        if !guard.relaxed.is_false() && self.on_track() && has_value(&statement.kind) {
            self.exercised |= guard.relaxed.varies;
        }
        if !guard.wide.is_false() {
            self.may_throw(guard.wide, &Reason::OtherException);
        }
        let is_traced = self.planning && frame.code.is_project();
        if is_traced {
            self.trace(Event::Begin);
        }
        let flow = self.execute(frame, guard);
        if is_traced {
            let (pc, threw) = (frame.pc, self.thrown.len() > base);
            self.trace(Event::End { pc, threw });
        }
        (self.handlers, self.catches) = (handlers, catches);
        if self.thrown.len() > base {
            let selector = self.selector;
            for (when, exception) in self.thrown.split_off(base) {
                self.selector = when;
                self.unwind(frame, exception);
            }
            self.selector = selector;
        }
        flow
    }

    /// A path that gets past the line where the test fails may have mended one fault of several.
    fn note_progress(&mut self, line: u32) {
        if self.on_track() {
            self.failing_line = Some(line);
        } else if let Some(failing) = self.failing_line.filter(|&failing| line > failing)
            && self.has_failed
        {
            self.escapes
                .push((self.selector, Reason::Progress(failing)));
            self.failing_line = None;
        }
    }

    /// Counts work against the budgets, and gives up the paths that have used theirs.
    pub fn spend(&mut self, steps: u64) {
        self.steps += steps;
        let limit = if self.planning {
            self.deadline
        } else {
            2 * self.plan.steps + 4 * STEPS_OFF_TAPE
        };
        if self.terms.is_exhausted() || self.steps > limit {
            self.escape(&Reason::Budget);
        } else if !self.on_track() {
            self.steps_off_tape += steps;
            if self.steps_off_tape > STEPS_OFF_TAPE {
                self.escape(&Reason::Budget);
            } else if self.steps > self.deadline {
                self.escape(&Reason::OtherCallee);
            } else if self.selector.varies.is_power_of_two() {
                self.charge(self.selector.varies, steps as u32);
                self.escape_hypotheses(self.overdrawn, &Reason::Budget);
            }
        }
    }

    fn unwind(&mut self, frame: &mut Frame, exception: Term) {
        let body = frame.body;
        for handler in body.handlers_at(StatementId(frame.pc as u32)) {
            let caught = match &handler.class {
                Some(class) => {
                    let kind = self.program.kind(&Type::Class(class.clone()));
                    self.instance_of(exception, &kind)
                }
                None => Term::TRUE,
            };
            let selector = self.split_off(caught);
            self.park(frame, selector, handler.target.index(), Some(exception));
        }
        self.has_failed |= self.on_track() && self.stack.len() == 1 && self.handlers == 0;
        // Where nothing can catch it, a path that was not recorded has simply failed.
        if self.on_track() || (self.handlers > 0 && !self.is_dead()) {
            self.thrown.push((self.selector, exception));
        }
    }

    fn execute(&mut self, frame: &mut Frame, guard: &Guard) -> Flow {
        let body = frame.body;
        let next = frame.pc + 1;
        match &body.statements[frame.pc].kind {
            StatementKind::Assign { target, value } => {
                let result = self.sparing(guard, |machine| machine.evaluate(frame, value, guard));
                self.assign(frame, *target, result, guard);
            }
            StatementKind::Store { place, value } => {
                self.sparing(guard, |machine| machine.store(frame, place, value, guard));
            }
            StatementKind::Call { result, call } => {
                let value = self.call(frame, call, result.is_some(), guard);
                if let Some(target) = result {
                    self.assign(frame, *target, value, guard);
                }
            }
            StatementKind::If {
                comparison,
                left,
                right,
                target,
            } => {
                let holds = self.compare(frame, *comparison, left, right);
                let holds = self.relaxed_jump(guard, holds);
                return self.branch(frame, holds, target.index());
            }
            StatementKind::Goto(target) => return Flow::Goto(target.index()),
            StatementKind::Switch {
                key,
                cases,
                default,
            } => {
                let key = self.relaxed_operand(frame, guard, key, &Type::Int, Role::Key);
                return self.switch(key, cases, default.index());
            }
            StatementKind::Return(value) => {
                let Some((value, ty)) = value.as_ref().zip(frame.code.method.descriptor().result())
                else {
                    return Flow::Return(Term::NOTHING);
                };
                return Flow::Return(self.relaxed_operand(frame, guard, value, ty, Role::Result));
            }
            StatementKind::Throw(exception) => self.throw(frame, exception, guard),
            StatementKind::MonitorEnter(monitor) => {
                let monitor = self.operand(frame, monitor);
                self.sparing(guard, |machine| {
                    machine.each_object(monitor, |_, _| Term::NOTHING)
                });
            }
            StatementKind::MonitorExit(_) => {}
        }
        Flow::Goto(next)
    }

    fn throw(&mut self, frame: &Frame, exception: &Operand, guard: &Guard) {
        let ty = Type::class("java/lang/Throwable");
        let exception = self.relaxed_operand(frame, guard, exception, &ty, Role::Value);
        self.each_object(exception, |machine, object| {
            machine.throw_if(Term::TRUE, super::heap::reference(object));
            Term::NOTHING
        });
    }

    fn compare(&mut self, frame: &Frame, how: Comparison, left: &Operand, right: &Operand) -> Term {
        let (a, b) = (self.operand(frame, left), self.operand(frame, right));
        let are_objects = || frame.body.type_of(left).is_reference();
        let holds = match how {
            Comparison::Eq | Comparison::Ne if are_objects() => self.identical(a, b),
            Comparison::Eq | Comparison::Ne => self.terms.equal(a, b),
            Comparison::Lt | Comparison::Ge => self.terms.less(a, b),
            Comparison::Gt | Comparison::Le => self.terms.less(b, a),
        };
        match how {
            Comparison::Eq | Comparison::Lt | Comparison::Gt => holds,
            _ => self.terms.not(holds),
        }
    }

    fn branch(&mut self, frame: &mut Frame, jumps: Term, target: usize) -> Flow {
        let next = frame.pc + 1;
        let uncertain = jumps.varies & self.selector.possible();
        if uncertain == 0 {
            return Flow::Goto(if jumps.holds() { target } else { next });
        }
        if let Some(head) = (frame.code.links[frame.pc].decides_loop).filter(|_| !self.on_track()) {
            let laps = frame.laps.entry(head).or_default();
            laps.uncertain += 1;
            let bound = match frame.code.owner.origin {
                Origin::Model => UNROLLING_IN_MODELS,
                _ => UNROLLING,
            };
            if laps.uncertain > bound {
                self.escape_hypotheses(uncertain, &Reason::Loop);
            }
        }
        Flow::Branch(vec![(jumps, target), (self.terms.not(jumps), next)])
    }

    fn switch(&mut self, key: Term, cases: &[(i32, StatementId)], default: usize) -> Flow {
        if key.is_constant() {
            let case = cases.iter().find(|case| i64::from(case.0) == key.seen);
            return Flow::Goto(case.map_or(default, |case| case.1.index()));
        }
        let mut none = Term::TRUE;
        let mut ways = Vec::new();
        for &(label, target) in cases.iter().filter(|case| case.1.index() != default) {
            let matches = self.terms.equal(key, Term::int(label.into()));
            none = self.terms.and_not(none, matches);
            ways.push((matches, target.index()));
        }
        ways.push((none, default));
        Flow::Branch(ways)
    }

    /// What the recorded run read at this statement, if it is on the recorded path.
    pub fn recorded_read(&mut self, frame: &mut Frame, tag: i32) -> Option<i64> {
        if !self.on_track() || frame.steps.is_none() {
            return None;
        }
        match frame.next_step() {
            Some(&Step::Read(recorded, value)) if recorded == tag => Some(value),
            _ => {
                self.escape(&frame.place());
                None
            }
        }
    }

    /// What the recorded run's call at this statement did, if it is on the recorded path.
    pub fn recorded_call<'t>(&mut self, frame: &mut Frame<'t>, tag: i32) -> Option<&'t CallStep> {
        if !self.on_track() || frame.steps.is_none() {
            return None;
        }
        match frame.next_step() {
            Some(Step::Call(call)) if call.tag == tag => Some(call),
            _ => {
                self.escape(&frame.place());
                None
            }
        }
    }
}
