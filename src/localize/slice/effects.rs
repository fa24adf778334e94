//! Finds what a statement or a call may write on any of its paths.

use super::ownership::{
    is_being_made, is_plain, own_object, owning_fields, stores_new_object, target_field,
};
use super::writes::{OTHERS, Writes, elements, library_writes};
use crate::ir::{
    Call, CallKind, DynamicKind, Expr, MethodHandle, MethodRef, Place, StatementKind, Type,
};
use crate::localize::encode::Trail;
use crate::localize::observe::Tape;
use crate::localize::program::{ANSWERS, Code, Kind, Manner, Origin, Program, Signature};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A method that may lead to more methods than this may write anything.
const MOST_METHODS: usize = 400;

/// What a statement may write.
#[derive(Default)]
pub struct Effects {
    /// To its target, and to the objects that it gives to a library.
    pub given: Writes,
    /// To the object that [`own_object`] gives.
    pub own: Writes,
    /// To any other objects.
    pub beyond: Writes,
    /// The types that an object must have to be given so, whatever the statement is changed to.
    pub types: Vec<Rc<Kind>>,
}

/// What a piece of code writes by itself, and the project's methods that it may lead to.
#[derive(Default)]
struct Direct {
    writes: Writes,
    callees: Vec<Rc<Code>>,
    /// Whether it may write to objects that it is not given.
    is_loose: bool,
}

impl Direct {
    fn add_loose(&mut self, writes: Writes) {
        self.writes |= writes;
        self.is_loose = true;
    }
}

/// Calls dispatch on the types and the lambdas that one run had.
pub struct Analysis<'a> {
    pub program: &'a mut Program,
    trail: &'a Trail,
    tape: &'a Tape,
    /// The project's classes that have objects.
    classes: Vec<Rc<Kind>>,
    owning: FxHashSet<u32>,
    /// The owning fields that an answer so far rests on.
    relied_on: FxHashSet<u32>,
    direct: FxHashMap<u32, Rc<Direct>>,
    calls: FxHashMap<(u32, bool), Rc<Direct>>,
    methods: FxHashMap<u32, Writes>,
}

impl<'a> Analysis<'a> {
    pub fn new(program: &'a mut Program, trail: &'a Trail, tape: &'a Tape) -> Self {
        let mut seen = FxHashSet::default();
        let kinds = trail.kinds.iter().flatten();
        let classes = kinds.filter(|kind| kind.origin == Origin::Project && seen.insert(kind.id));
        Self {
            classes: classes.cloned().collect(),
            program,
            trail,
            tape,
            owning: owning_fields(trail),
            relied_on: FxHashSet::default(),
            direct: FxHashMap::default(),
            calls: FxHashMap::default(),
            methods: FxHashMap::default(),
        }
    }

    pub fn of_statement(&mut self, code: &Code, kind: &StatementKind) -> Effects {
        let mut direct = Direct::default();
        let mut effects = Effects {
            own: self.add_statement(&mut direct, code, kind),
            ..Effects::default()
        };
        self.add_closure(&mut effects, &direct);
        effects
    }

    /// What a call may write with any receiver and arguments, or as a call of a like method.
    pub fn of_any_call(&mut self, call: &Call, keeps_result: bool) -> Effects {
        let mut signatures = vec![self.program.signature(&call.method)];
        if !call.method.is_constructor() {
            signatures.extend(self.program.siblings(&signatures[0], keeps_result));
        }
        let mut effects = Effects::default();
        for signature in signatures {
            let mut direct = Direct::default();
            self.add_call(&mut direct, &signature, dispatches(call.kind));
            self.add_closure(&mut effects, &direct);
            if direct.writes == Writes::NONE {
                continue;
            }
            let has_receiver = !signature.is_static();
            let is_plain = has_receiver && is_plain(&signature.method);
            let types = signature.method.descriptor.parameters().iter();
            let written =
                types.filter(|ty| ty.is_reference() && (!is_plain || ty.element().is_some()));
            effects
                .types
                .extend(written.map(|ty| self.program.kind(ty)));
            (effects.types).extend(has_receiver.then(|| signature.owner.clone()));
        }
        effects
    }

    /// Whether an answer so far is right only while this store makes the object that it stores.
    pub fn relies_on(&mut self, kind: &StatementKind) -> bool {
        self.stored_field(kind)
            .is_some_and(|slot| self.relied_on.contains(&slot))
    }

    /// Whether a statement writes only to a container in a field of the object that is being made.
    pub fn fills_own_field(&mut self, code: &Code, kind: &StatementKind) -> bool {
        self.owning_field(code, kind).is_some_and(|field| field.1)
    }

    fn stored_field(&mut self, kind: &StatementKind) -> Option<u32> {
        match kind {
            StatementKind::Store {
                place: Place::Field(_, named) | Place::Static(named),
                ..
            } => Some(self.program.field(&named.class, &named.name)?.slot),
            _ => None,
        }
    }

    /// The [`target_field`] of a statement, if that field owns its objects.
    fn owning_field(&mut self, code: &Code, kind: &StatementKind) -> Option<(u32, bool)> {
        let (named, is_own) = target_field(code, kind)?;
        let slot = self.program.field(&named.class, &named.name)?.slot;
        let writes_contents = match kind {
            StatementKind::Call { call, .. } => {
                let signature = self.program.signature(&call.method);
                !(self.program).is_harmless(&signature.owner, &signature, true)
            }
            _ => self.stored_field(kind).is_none(),
        };
        if !writes_contents || !self.owning.contains(&slot) {
            return None;
        }
        self.relied_on.insert(slot);
        Some((slot, is_own))
    }

    fn add_closure(&mut self, effects: &mut Effects, direct: &Direct) {
        match direct.is_loose {
            true => effects.beyond |= direct.writes,
            false => effects.given |= direct.writes,
        }
        for callee in &direct.callees {
            if effects.beyond != Writes::ANYTHING {
                effects.beyond |= self.of_method(callee);
            }
        }
    }

    fn of_method(&mut self, root: &Rc<Code>) -> Writes {
        let (mut writes, mut pending) = (Writes::NONE, vec![root.clone()]);
        let mut seen = FxHashSet::from_iter([root.id]);
        while let Some(code) = pending.pop().filter(|_| writes != Writes::ANYTHING) {
            if let Some(&known) = self.methods.get(&code.id) {
                writes |= known;
                continue;
            }
            let direct = self.body(&code);
            writes |= direct.writes;
            let callees = direct.callees.iter();
            pending.extend(callees.filter(|callee| seen.insert(callee.id)).cloned());
            if seen.len() > MOST_METHODS {
                writes = Writes::ANYTHING;
            }
        }
        self.methods.insert(root.id, writes);
        writes
    }

    fn body(&mut self, code: &Code) -> Rc<Direct> {
        if let Some(known) = self.direct.get(&code.id) {
            return known.clone();
        }
        let mut direct = Direct::default();
        if code.body.is_none() && !code.method.access.is_abstract() {
            direct.writes = Writes::ANYTHING;
        }
        for statement in code.body.iter().flat_map(|body| &body.statements) {
            match &statement.kind {
                kind @ StatementKind::Store {
                    place: Place::Field(base, _),
                    ..
                } if is_being_made(code, base) => self.add_sharing(&mut direct, code, kind),
                kind if self.fills_own_field(code, kind) => self.add_operands(&mut direct, kind),
                kind => drop(self.add_statement(&mut direct, code, kind)),
            }
        }
        let direct = Rc::new(direct);
        self.direct.insert(code.id, direct.clone());
        direct
    }

    /// Gives what it writes to an object of the method's own, and adds the rest to `direct`.
    fn add_statement(&mut self, direct: &mut Direct, code: &Code, kind: &StatementKind) -> Writes {
        if let Some((slot, _)) = self.owning_field(code, kind) {
            direct.writes |= Writes::of([Writes::field(slot)]);
            self.add_operands(direct, kind);
            return Writes::NONE;
        }
        self.add_sharing(direct, code, kind);
        let is_own = code.body.as_ref().and_then(|body| own_object(body, kind));
        let mut own = Writes::NONE;
        match kind {
            StatementKind::Store { place, .. } => {
                let writes = self.place(direct, place);
                *(is_own.map_or(&mut direct.writes, |_| &mut own)) |= writes;
            }
            StatementKind::Call { call, .. } => {
                let signature = self.program.signature(&call.method);
                if is_own.is_some() {
                    own = Writes::of(Writes::state_of(&signature.owner));
                    self.add_arguments(direct, &signature);
                    self.add_overriders(direct, &signature);
                } else {
                    self.add_call(direct, &signature, dispatches(call.kind));
                }
            }
            StatementKind::Assign { value, .. } => match value {
                Expr::Load(place @ Place::Static(_)) => drop(self.place(direct, place)),
                Expr::New(class) => {
                    let kind = self.program.kind_named(class);
                    self.add_class(direct, &kind);
                }
                Expr::Dynamic(dynamic) => match &dynamic.kind {
                    DynamicKind::Lambda { implementation, .. } => {
                        self.add_handle(direct, implementation)
                    }
                    DynamicKind::Other(_) => direct.add_loose(Writes::ANYTHING),
                    _ => {}
                },
                _ => {}
            },
            _ => {}
        }
        own
    }

    /// A store that the run did not make may put any object into a field that owns its objects.
    fn add_sharing(&mut self, direct: &mut Direct, code: &Code, kind: &StatementKind) {
        let is_owning = (self.stored_field(kind)).is_some_and(|slot| self.owning.contains(&slot));
        if is_owning && !(code.body.as_ref()).is_some_and(|body| stores_new_object(body, kind)) {
            direct.add_loose(Writes::of(Writes::LIBRARIES));
        }
    }

    fn add_operands(&mut self, direct: &mut Direct, kind: &StatementKind) {
        if let StatementKind::Call { call, .. } = kind {
            let signature = self.program.signature(&call.method);
            self.add_arguments(direct, &signature);
        }
    }

    /// What a store there writes. Its class may have to be initialized first.
    fn place(&mut self, direct: &mut Direct, place: &Place) -> Writes {
        let named = match place {
            Place::Element { ty, .. } => return Writes::of([elements(ty)]),
            Place::Static(named) | Place::Field(_, named) => named,
        };
        match self.program.field(&named.class, &named.name) {
            Some(field) if field.owner.origin == Origin::Project => {
                self.add_initializer(direct, &field.owner);
                Writes::of([Writes::field(field.slot)])
            }
            _ => Writes::of(Writes::LIBRARIES),
        }
    }

    fn add_initializer(&mut self, direct: &mut Direct, kind: &Kind) {
        let is_due = |method: &MethodRef| {
            method.name == "<clinit>" && !self.tape.initializers.contains_key(&method.class)
        };
        direct.callees.extend(self.program.methods_of(kind, is_due));
    }

    /// No call is known to dispatch on a class without objects, so making one counts as all calls.
    fn add_class(&mut self, direct: &mut Direct, kind: &Kind) {
        if kind.origin == Origin::Project && self.classes.iter().all(|known| known.id != kind.id) {
            self.add_initializer(direct, kind);
            direct
                .callees
                .extend(self.program.overriders(kind, |_| true));
        }
    }

    fn add_handle(&mut self, direct: &mut Direct, handle: &MethodHandle) {
        let (method, dispatch) = match handle {
            MethodHandle::Method(kind, method) => (method, dispatches(*kind)),
            MethodHandle::Constructor(method) => (method, false),
            MethodHandle::Field { .. } => return direct.add_loose(Writes::ANYTHING),
        };
        // A function writes to what it has captured.
        direct.is_loose = true;
        let signature = self.program.signature(method);
        if method.is_constructor() {
            self.add_class(direct, &signature.owner);
        }
        self.add_call(direct, &signature, dispatch);
    }

    fn add_call(&mut self, direct: &mut Direct, signature: &Signature, dispatch: bool) {
        let key = (signature.id, dispatch);
        if !self.calls.contains_key(&key) {
            // A method reference that leads back to this call finds this entry.
            let unknown = Direct {
                writes: Writes::ANYTHING,
                callees: Vec::new(),
                is_loose: true,
            };
            self.calls.insert(key, Rc::new(unknown));
            let call = self.call(signature, dispatch);
            self.calls.insert(key, Rc::new(call));
        }
        direct.writes |= self.calls[&key].writes;
        direct.is_loose |= self.calls[&key].is_loose;
        direct.callees.extend_from_slice(&self.calls[&key].callees);
    }

    fn call(&mut self, signature: &Signature, dispatch: bool) -> Direct {
        let (mut direct, owner) = (Direct::default(), &signature.owner);
        if signature.is_static() {
            self.add_initializer(&mut direct, owner);
        }
        self.add_target(&mut direct, owner, signature, dispatch);
        if !dispatch || owner.ty == Type::object() {
            return direct;
        }
        self.add_overriders(&mut direct, signature);
        if self.trail.mocks.iter().any(|mock| mock.fits(owner)) {
            direct.add_loose(self.of_mock());
        }
        for (name, handle) in &self.trail.lambdas {
            if *name == signature.method.name && owner.is_interface() {
                self.add_handle(&mut direct, handle);
            }
        }
        direct
    }

    fn add_overriders(&mut self, direct: &mut Direct, signature: &Signature) {
        for class in self.classes.clone() {
            if class.fits(&signature.owner) && !signature.method.is_constructor() {
                self.add_target(direct, &class, signature, true);
            }
        }
    }

    fn of_mock(&self) -> Writes {
        match self.tape.calls_any(&ANSWERS) {
            true => Writes::ANYTHING,
            false => Writes::of([OTHERS]),
        }
    }

    fn add_target(
        &mut self,
        direct: &mut Direct,
        on: &Kind,
        signature: &Signature,
        dispatch: bool,
    ) {
        let target = self.program.target(on, signature, dispatch);
        if let Some(code) = target.real.as_ref().filter(|code| code.is_project()) {
            return direct.callees.push(code.clone());
        }
        let Some(declared) = &signature.declaration else {
            return direct.add_loose(Writes::ANYTHING);
        };
        let library = self.program.kind_named(&declared.id.class);
        if library.origin == Origin::Project
            && declared.access.is_abstract()
            && target.real.is_none()
        {
            return;
        }
        if self.program.is_harmless(on, signature, dispatch) {
            return self.add_callbacks(direct, signature);
        }
        self.add_arguments(direct, signature);
        let writes = match library_writes(on, signature, target.manner) {
            Some(writes) if target.manner != Manner::Contained => return direct.writes |= writes,
            Some(writes) => writes,
            None if on.name().contains("mock") => self.of_mock(),
            None => self.of_unknown(direct, on, signature),
        };
        direct.add_loose(writes);
    }

    /// A library without a known manner may call back whatever of the project it knows by a type.
    fn of_unknown(&mut self, direct: &mut Direct, on: &Kind, signature: &Signature) -> Writes {
        let is_reflective = ["java/lang/reflect/", "java/lang/invoke/", "java/lang/Class"]
            .iter()
            .any(|prefix| on.name().starts_with(prefix));
        let mut types = signature.method.descriptor.parameters().iter();
        let takes_anything = types.any(|ty| *ty.element().unwrap_or(ty) == Type::object());
        let is_native = on.origin == Origin::Project && target_is_native(signature);
        if is_reflective || is_native || (takes_anything && !on.name().starts_with("java/util/")) {
            return Writes::ANYTHING;
        }
        for class in self.classes.clone() {
            let overriders = self
                .program
                .overriders(&class, |origin| origin != Origin::Project);
            direct.callees.extend(overriders);
        }
        for (_, handle) in &self.trail.lambdas {
            self.add_handle(direct, handle);
        }
        Writes::of(Writes::LIBRARIES)
    }

    /// A library may write the arrays that it is given, and call the functions.
    fn add_arguments(&mut self, direct: &mut Direct, signature: &Signature) {
        let types = signature.method.descriptor.parameters().iter();
        direct.writes |= Writes::of(types.filter_map(Type::element).map(elements));
        self.add_callbacks(direct, signature);
    }

    fn add_callbacks(&mut self, direct: &mut Direct, signature: &Signature) {
        for ty in signature.method.descriptor.parameters() {
            let kind = self.program.kind(ty);
            let methods = kind.class.iter().flat_map(|class| &class.methods);
            let has_functions = kind.is_interface() && kind.origin == Origin::Library;
            for method in methods.filter(|m| has_functions && m.access.is_abstract()) {
                let callback = self.program.signature(&method.id);
                for class in self
                    .classes
                    .clone()
                    .iter()
                    .filter(|class| class.fits(&kind))
                {
                    let target = self.program.target(class, &callback, true);
                    direct
                        .callees
                        .extend(target.real.clone().filter(|code| code.is_project()));
                }
                for (_, handle) in self.trail.lambdas.iter().filter(|l| l.0 == method.id.name) {
                    self.add_handle(direct, handle);
                }
            }
        }
    }
}

fn target_is_native(signature: &Signature) -> bool {
    (signature.declaration.as_ref()).is_some_and(|method| method.access.is_native())
}

pub fn dispatches(kind: CallKind) -> bool {
    matches!(kind, CallKind::Virtual | CallKind::Interface)
}
