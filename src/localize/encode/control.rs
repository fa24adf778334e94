//! Runs the statements of one method on all paths, in an order that lets the paths merge.

use super::machine::Machine;
use super::state::{Caller, Event, Frame, Guard, Protection, Reason, Role, has_value, reference};
use crate::ir::{Comparison, Operand, StatementId, StatementKind, Type};
use crate::localize::formula::Term;
use crate::localize::observe::{CallStep, Step, Tape};
use crate::localize::program::{Code, Origin};

/// How often a loop is unrolled past its recorded laps while its condition is not known.
const UNROLLING: u32 = 3;
const UNROLLING_IN_MODELS: u32 = 20;
const MOST_LAPS: u32 = 2000;
const RECURSION: usize = 6;
const DEEPEST_STACK: usize = 300;

enum Flow {
    Goto(usize),
    Branch(Vec<(Term, usize)>),
    Return(Term),
}

impl Machine<'_, '_> {
    /// Runs a method under the current selector, and leaves the selector of its normal returns.
    pub fn run(&mut self, code: &Code, arguments: &[Term], activation: Option<usize>) -> Term {
        let caller = self.stack.take_caller();
        let run = |machine: &mut Self| machine.run_for(caller, code, arguments, activation);
        match activation {
            Some(activation) => self.skipping(activation, run),
            None => run(self),
        }
    }

    fn run_for(
        &mut self,
        caller: Caller,
        code: &Code,
        arguments: &[Term],
        activation: Option<usize>,
    ) -> Term {
        let Some(body) = code.body.as_deref() else {
            return self.escape(&Reason::Call(code.method.id.clone()));
        };
        let nested = || self.stack.activations_of(code.id);
        if self.stack.depth() > DEEPEST_STACK || (!self.on_track() && nested() > RECURSION) {
            return self.escape(&Reason::Recursion);
        }
        // A call gives the summary before it gets here, but a library's callback cannot.
        self.escape_if(self.sketch.summary(code), &Reason::Framework);
        let tape: std::rc::Rc<Tape> = self.tape.clone();
        let steps = activation.map(|index| &tape.activations[index].steps[..]);
        let mut frame = Frame::new(code, body, arguments, steps);
        let is_traced = self.is_planning() && code.is_project();
        let first_object = self.heap.objects.len();
        if code.is_project() {
            self.note_run(code);
        }
        if is_traced {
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
        if self.on_track() && frame.has_steps_left() {
            self.escape(&frame.place());
        }
        result
    }

    fn run_frame(&mut self, frame: &mut Frame) -> Term {
        let guards = self.sketch.guards(frame.code);
        let guards =
            guards.filter(|_| self.heap.history.epoch() >= self.first_guarded_epoch(frame.code));
        let (entry, alone) = (self.paths.mark(), self.paths.are_sole());
        let (mut returned, mut result) = (Term::FALSE, Term::NOTHING);
        loop {
            if !frame.has_waiting() && returned.is_false() && !self.paths.have_thrown_since(entry) {
                self.paths.rejoin(entry, self.selector());
                if alone {
                    self.paths.declare_sole();
                }
            }
            let guard = guards.map_or(&Guard::NONE, |guards| &guards[frame.pc]);
            match self.step(frame, guard) {
                _ if self.is_dead() => {}
                Flow::Goto(target) if !frame.has_waiting() && target > frame.pc => {
                    frame.advance(target);
                    continue;
                }
                Flow::Goto(target) => frame.park(self.terms, self.paths.selector(), target, None),
                Flow::Branch(ways) => {
                    for (condition, target) in ways {
                        let selector = self.terms.and(self.selector(), condition);
                        frame.park(self.terms, selector, target, None);
                    }
                }
                Flow::Return(value) => {
                    let (union, is_new) = self.terms.join(self.selector(), returned);
                    (returned, result) = (union, self.terms.ite(is_new, value, result));
                }
            }
            if !self.resume(frame) {
                self.paths.rejoin(entry, returned);
                return result;
            }
        }
    }

    fn resume(&mut self, frame: &mut Frame) -> bool {
        while let Some((selector, has_jumped_back)) = frame.resume() {
            self.paths.select(selector);
            if has_jumped_back && !self.on_track() {
                let laps = frame.laps(frame.pc);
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
        if self.stack.depth() == 1 && statement.kind != StatementKind::Return(None) {
            self.caveats.note_line(self.selector(), statement.line);
            if self.on_track() {
                self.heap.history.note_line(statement.line);
            }
        }
        let link = &frame.code.links[frame.pc];
        let protection = match (link.has_handler, link.has_typed_handler) {
            (_, true) => Protection::Catch,
            (true, _) => Protection::Finally,
            _ => Protection::None,
        };
        let before = self.paths.mark();
        self.stack.protect(protection);
        if !guard.relaxed.is_false() && self.on_track() && has_value(&statement.kind) {
            self.changes.exercise(guard.relaxed.varies);
        }
        if !guard.wide.is_false() {
            self.may_throw(guard.wide, &Reason::OtherException);
        }
        let is_traced = self.is_planning() && frame.code.is_project();
        if is_traced {
            self.trace(Event::Begin);
        }
        let flow = self.execute(frame, guard);
        if is_traced {
            let (pc, threw) = (frame.pc, self.paths.have_thrown_since(before));
            self.trace(Event::End { pc, threw });
        }
        self.stack.unprotect(protection);
        if self.paths.have_thrown_since(before) {
            let selector = self.selector();
            for (when, exception) in self.paths.catch_since(before) {
                self.paths.select(when);
                self.unwind(frame, exception);
            }
            self.paths.select(selector);
        }
        flow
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
            frame.park(
                self.terms,
                selector,
                handler.target.index(),
                Some(exception),
            );
        }
        if self.on_track() && self.stack.depth() == 1 && !self.stack.has_handler() {
            self.caveats.note_failure();
        }
        // Where nothing can catch it, a path that was not recorded has simply failed.
        if self.on_track() || (self.stack.has_handler() && !self.is_dead()) {
            self.paths.throw(self.selector(), exception);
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
            machine.throw_if(Term::TRUE, reference(object));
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
        let uncertain = jumps.varies & self.selector().possible();
        if uncertain == 0 {
            return Flow::Goto(if jumps.holds() { target } else { next });
        }
        if let Some(head) = (frame.code.links[frame.pc].decides_loop).filter(|_| !self.on_track()) {
            let bound = match frame.code.owner.origin {
                Origin::Model => UNROLLING_IN_MODELS,
                _ => UNROLLING,
            };
            let laps = frame.laps(head);
            laps.uncertain += 1;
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
        if !self.on_track() || !frame.is_recorded() {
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
        if !self.on_track() || !frame.is_recorded() {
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
