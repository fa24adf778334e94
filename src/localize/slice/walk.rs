//! Walks a trail from the failure to the start, and marks each statement that matters on the way.

use super::effects::{Analysis, Effects, dispatches};
use super::needs::Needs;
use super::ownership::{is_being_made, own_object, sole_target};
use super::regions::Flow;
use super::writes::Writes;
use crate::ir::{Body, Call, Operand, Place, StatementKind, Var};
use crate::localize::encode::{Caller, Event, Trail};
use crate::localize::observe::Tape;
use crate::localize::program::{Code, Program};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// With one of these calls a test may see what is logged or printed.
const LISTENING: [&str; 4] = ["addAppender", "addHandler", "setOut", "setErr"];

/// A method's id, and a position in its body.
type Position = (u32, usize);

/// For each statement that ran, whether a change to it might avert the failure.
pub struct Slice(FxHashMap<Position, bool>);

impl Slice {
    /// `None` unless the test fails by an exception that nothing may catch. Only the methods in
    /// `wanted` are judged.
    pub fn of(
        program: &mut Program,
        trail: &Trail,
        tape: &Tape,
        wanted: &FxHashSet<u32>,
    ) -> Option<Self> {
        let has_thrown = matches!(
            trail.events[..],
            [.., Event::End { threw: true, .. }, Event::Leave { .. }]
        );
        if !has_thrown || trail.expects_exception || tape.calls_any(&LISTENING) {
            return None;
        }
        let mut walk = Walk {
            analysis: Analysis::new(program, trail, tape),
            trail,
            wanted,
            needs: Needs::new(trail),
            frames: Vec::new(),
            effects: 0,
            flows: FxHashMap::default(),
            regions: FxHashMap::default(),
            writes: FxHashMap::default(),
            other_calls: FxHashMap::default(),
            within_reach: FxHashMap::default(),
            verdicts: FxHashMap::default(),
        };
        for position in (0..trail.events.len()).rev() {
            walk.undo(position)?;
        }
        Some(Self(walk.verdicts))
    }

    /// `None` if the statement did not run.
    pub fn holds(&self, code: &Code, pc: usize) -> Option<bool> {
        self.0.get(&(code.id, pc)).copied()
    }
}

/// What the statements between a jump and its join may do.
struct Region {
    writes: Writes,
    /// What they write to the objects that their method made, and through which variables.
    own_writes: Writes,
    own_objects: Vec<Var>,
    assigned: Vec<Var>,
}

struct Frame {
    code: Rc<Code>,
    body: Arc<Body>,
    flow: Rc<Flow>,
    caller: Caller,
    first_object: usize,
    /// The class initializer that it is, or runs in.
    initializer: Option<u32>,
    needed: Vec<bool>,
    is_result_needed: bool,
    /// The count of effects when the walk last passed each statement, and the exit.
    passed: Vec<u64>,
    /// The count from which on an exception out of this method would skip an effect.
    caught_at: Option<u64>,
    current: Current,
}

/// The statement that the walk is inside of.
#[derive(Default)]
struct Current {
    pc: usize,
    threw: bool,
    /// It is a call of the project's code, which tells by itself what it needs.
    is_direct: bool,
    /// What it does matters, and so does what it reads.
    matters: bool,
    /// It might matter if it named another object or method.
    might_matter: bool,
    caught_at: Option<u64>,
}

struct Walk<'a> {
    analysis: Analysis<'a>,
    trail: &'a Trail,
    wanted: &'a FxHashSet<u32>,
    needs: Needs<'a>,
    frames: Vec<Frame>,
    /// Counts what mattered so far, so that a difference shows that something did in between.
    effects: u64,
    flows: FxHashMap<u32, Rc<Flow>>,
    regions: FxHashMap<Position, Rc<Region>>,
    writes: FxHashMap<Position, Rc<Effects>>,
    other_calls: FxHashMap<Position, Rc<Effects>>,
    /// By the initializer, the objects that another call at a position could be given in it.
    within_reach: FxHashMap<(u32, Position), Vec<usize>>,
    verdicts: FxHashMap<Position, bool>,
}

impl Walk<'_> {
    fn undo(&mut self, position: usize) -> Option<()> {
        let (trail, matters) = (self.trail, self.frames.last().map(|f| f.current.matters));
        match &trail.events[position] {
            Event::Leave {
                code,
                caller,
                first_object,
            } => self.open_frame(code, *caller, *first_object)?,
            Event::Enter => self.close_frame()?,
            Event::End { pc, threw } => {
                let mut frame = self.frames.pop()?;
                self.open_statement(&mut frame, *pc, *threw, trail.events[..position].last());
                self.frames.push(frame);
            }
            Event::Begin => {
                let mut frame = self.frames.pop()?;
                self.close_statement(&mut frame);
                self.frames.push(frame);
            }
            Event::Made(object) => (self.needs).remove_object(*object, self.analysis.program),
            Event::Read(cell) if matters != Some(false) => {
                self.needs.add(*cell, self.analysis.program)
            }
            Event::Needed(cell) => self.needs.add(*cell, self.analysis.program),
            Event::Wrote(cell) if self.needs.has(*cell) => {
                let frame = self.frames.last_mut()?;
                frame.current.matters = true;
                self.effects += 1;
                if let StatementKind::Store {
                    place: Place::Field(..) | Place::Static(_),
                    ..
                } = frame.body.statements[frame.current.pc].kind
                {
                    self.needs.remove(*cell, self.analysis.program);
                }
            }
            _ => {}
        }
        Some(())
    }

    fn open_frame(&mut self, code: &Rc<Code>, caller: Caller, first_object: usize) -> Option<()> {
        let body = code.body.clone()?;
        let flow = (self.flows.entry(code.id)).or_insert_with(|| Rc::new(Flow::new(&body)));
        let (is_result_needed, caught_at) = match (self.frames.last(), caller) {
            (None, _) => (true, None),
            (Some(outer), Caller::Statement) => {
                (outer.is_result_needed_here(), outer.current.caught_at)
            }
            (Some(outer), Caller::Jvm) => (false, outer.current.caught_at),
            // The library may catch what its callback throws.
            (Some(outer), Caller::Library) => {
                let here = self.effects - u64::from(outer.current.matters);
                (
                    outer.current.matters,
                    outer.current.caught_at.or(Some(here)),
                )
            }
        };
        let initializer = match caller {
            Caller::Jvm => Some(code.id),
            _ => self.frames.last().and_then(|outer| outer.initializer),
        };
        self.frames.push(Frame {
            initializer,
            code: code.clone(),
            flow: flow.clone(),
            caller,
            first_object,
            needed: vec![false; body.variables.len()],
            is_result_needed,
            passed: vec![self.effects; body.statements.len() + 1],
            caught_at,
            current: Current::default(),
            body,
        });
        Some(())
    }

    fn close_frame(&mut self) -> Option<()> {
        let frame = self.frames.pop()?;
        let at_exit = *frame.passed.last()?;
        let Some(outer) = self.frames.last_mut() else {
            return Some(());
        };
        let body = outer.body.clone();
        match (frame.caller, &body.statements[outer.current.pc].kind) {
            // A class is initialized before its use, whichever statement gets there first.
            (Caller::Jvm, _) if !outer.current.matters => self.effects = at_exit,
            (Caller::Statement, StatementKind::Call { call, .. }) if outer.current.is_direct => {
                outer.current.matters |= self.effects != at_exit;
                // The result is needed after the call, and the arguments before it.
                outer.assign();
                let arguments = call.arguments.iter().zip(frame.needed);
                (arguments.filter(|argument| argument.1))
                    .for_each(|(operand, _)| outer.need(operand));
            }
            _ => outer.current.matters |= self.effects != at_exit || frame.needed.contains(&true),
        }
        Some(())
    }

    /// `last` is the last event inside the statement.
    fn open_statement(&mut self, frame: &mut Frame, pc: usize, threw: bool, last: Option<&Event>) {
        let is_direct = matches!(
            last,
            Some(Event::Leave {
                caller: Caller::Statement,
                ..
            })
        );
        let body = frame.body.clone();
        let kind = &body.statements[pc].kind;
        frame.current = Current {
            pc,
            threw,
            is_direct,
            caught_at: frame.caught_at,
            ..Current::default()
        };
        let jumps = matches!(
            kind,
            StatementKind::If { .. } | StatementKind::Switch { .. }
        );
        let recovers = frame.flow.recovers(&body, pc);
        let at_join = frame.passed[frame.flow.join(pc)];
        if (jumps || recovers) && self.effects == at_join && self.is_region_needed(frame, pc) {
            self.effects += 1;
        }
        if recovers {
            frame.current.caught_at.get_or_insert(at_join);
        }
        let mut matters = threw
            || frame.is_result_needed_here()
            || (jumps && self.effects != at_join)
            || (matches!(kind, StatementKind::Return(Some(_))) && frame.is_result_needed)
            || frame.current.caught_at.is_some_and(|at| at != self.effects);
        if !matters {
            let effects = self.writes_of(&frame.code, pc, kind);
            let [given, own, beyond] =
                [&effects.given, &effects.own, &effects.beyond].map(|it| self.needs.is_hit_by(it));
            frame.current.might_matter = given || own || beyond;
            // The trail shows all that a store does, but not what a library might have done.
            matters = match last {
                _ if is_direct || matches!(kind, StatementKind::Store { .. }) => false,
                _ if beyond => true,
                Some(Event::Gave(objects)) => (given || own) && self.needs.is_within(objects),
                _ => given || own && self.needs.has_object_from(frame.first_object),
            };
        }
        if !matters && (self.might_call_matter(frame, kind) || self.analysis.relies_on(kind)) {
            self.verdicts.insert((frame.code.id, pc), true);
        }
        frame.current.matters = matters;
        self.effects += u64::from(matters);
    }

    fn close_statement(&mut self, frame: &mut Frame) {
        let (body, pc) = (frame.body.clone(), frame.current.pc);
        let kind = &body.statements[pc].kind;
        let (matters, might_matter) = (frame.current.matters, frame.current.might_matter);
        match kind {
            StatementKind::Call { call, .. } if frame.current.is_direct => {
                let may_throw = frame.current.caught_at.is_some_and(|at| at != self.effects);
                let chooses = (matters || might_matter) && self.is_polymorphic(call);
                if let Some(receiver) = call.receiver().filter(|_| chooses || may_throw) {
                    frame.need(receiver);
                }
            }
            _ if matters => {
                frame.assign();
                kind.for_each_operand(|operand| frame.need(operand));
            }
            _ if might_matter => self.need_targets(frame, kind),
            _ => {}
        }
        frame.passed[pc] = self.effects;
        let position = (frame.code.id, pc);
        if self.wanted.contains(&frame.code.id) {
            *self.verdicts.entry(position).or_default() |= matters;
        }
    }

    /// A statement that wrote nothing of use might have, had it been given other objects.
    fn need_targets(&mut self, frame: &mut Frame, kind: &StatementKind) {
        let body = frame.body.clone();
        let target = sole_target(kind);
        if let Some(target) = target {
            let is_scratch = own_object(&body, kind).is_some() && frame.is_temporary(target);
            if !is_scratch
                && !is_being_made(&frame.code, target)
                && !self.analysis.fills_own_field(&frame.code, kind)
            {
                frame.need(target);
            }
        }
        if let StatementKind::Call { call, .. } = kind {
            for argument in &call.arguments {
                let ty = body.type_of(argument);
                if ty.element().is_some() || target.is_none() && ty.is_reference() {
                    frame.need(argument);
                }
            }
        }
    }

    /// Whether a call would matter with another receiver, other arguments or another method.
    fn might_call_matter(&mut self, frame: &Frame, kind: &StatementKind) -> bool {
        let position = (frame.code.id, frame.current.pc);
        let StatementKind::Call { call, result } = kind else {
            return false;
        };
        if frame.code.builds_scratch_text(call)
            || !self.wanted.contains(&position.0)
            || self.verdicts.get(&position) == Some(&true)
        {
            return false;
        }
        // Another constructor may set any field of the object, which `Writes` leaves out.
        if call.method.is_constructor()
            && call
                .receiver()
                .is_some_and(|this| is_being_made(&frame.code, this))
        {
            let signature = self.analysis.program.signature(&call.method);
            if !self.analysis.program.siblings(&signature, false).is_empty() {
                return true;
            }
        }
        let effects = self.other_calls.entry(position);
        let effects =
            effects.or_insert_with(|| Rc::new(self.analysis.of_any_call(call, result.is_some())));
        if self.needs.is_hit_by(&effects.beyond) {
            return true;
        }
        let is_hit = self.needs.is_hit_by(&effects.given);
        let Some(initializer) = frame.initializer.filter(|_| is_hit) else {
            return is_hit;
        };
        let objects = self.within_reach.entry((initializer, position));
        let objects = objects.or_insert_with(|| {
            let fits = |&object: &usize| {
                let kind = self.trail.kinds[object].as_ref();
                kind.is_some_and(|kind| effects.types.iter().any(|ty| kind.fits(ty)))
            };
            let known = self.trail.known_to_initializers[&initializer].iter();
            known.copied().filter(fits).collect()
        });
        self.needs.is_within(objects)
    }

    fn is_polymorphic(&mut self, call: &Call) -> bool {
        let signature = self.analysis.program.signature(&call.method);
        let access = signature.declaration.as_ref().map(|method| method.access);
        dispatches(call.kind)
            && !signature.owner.is_final()
            && !access.is_some_and(|access| access.is_final() || access.is_private())
    }

    fn writes_of(&mut self, code: &Code, pc: usize, kind: &StatementKind) -> Rc<Effects> {
        let writes = self.writes.entry((code.id, pc));
        (writes.or_insert_with(|| Rc::new(self.analysis.of_statement(code, kind)))).clone()
    }

    /// Whether any way from a statement to its join may write what is needed.
    fn is_region_needed(&mut self, frame: &mut Frame, pc: usize) -> bool {
        let region = self.region(frame, pc);
        if self.needs.is_hit_by(&region.own_writes) {
            if self.needs.has_object_from(frame.first_object) {
                return true;
            }
            // Only an assignment of another object to one of these would make it matter.
            for var in &region.own_objects {
                frame.needed[var.index()] = true;
            }
        }
        self.needs.is_hit_by(&region.writes)
            || region.assigned.iter().any(|var| frame.needed[var.index()])
    }

    fn region(&mut self, frame: &Frame, pc: usize) -> Rc<Region> {
        if let Some(known) = self.regions.get(&(frame.code.id, pc)) {
            return known.clone();
        }
        let mut region = Region {
            writes: Writes::NONE,
            own_writes: Writes::NONE,
            own_objects: Vec::new(),
            assigned: Vec::new(),
        };
        for inner in frame.flow.region(pc) {
            let kind = &frame.body.statements[inner].kind;
            region.assigned.extend(kind.defined());
            if region.writes == Writes::ANYTHING {
                continue;
            }
            let effects = self.writes_of(&frame.code, inner, kind);
            region.writes |= effects.given;
            region.writes |= effects.beyond;
            region.own_writes |= effects.own;
            let object = own_object(&frame.body, kind).and_then(Operand::var);
            (region.own_objects).extend(object.filter(|&var| frame.body[var].slot.is_some()));
        }
        let region = Rc::new(region);
        self.regions.insert((frame.code.id, pc), region.clone());
        region
    }
}

impl Frame {
    fn defined(&self) -> Option<Var> {
        self.body.statements[self.current.pc].kind.defined()
    }

    fn is_result_needed_here(&self) -> bool {
        self.defined().is_some_and(|var| self.needed[var.index()])
    }

    /// The current statement gives its variable a value, so the one before is not needed.
    fn assign(&mut self) {
        if let Some(var) = self
            .defined()
            .filter(|_| !self.current.threw && !self.flow.recovers(&self.body, self.current.pc))
        {
            self.needed[var.index()] = false;
        }
    }

    fn is_temporary(&self, operand: &Operand) -> bool {
        operand
            .var()
            .is_some_and(|var| self.body[var].slot.is_none())
    }

    fn need(&mut self, operand: &Operand) {
        if let Some(var) = operand.var() {
            self.needed[var.index()] = true;
        }
    }
}
