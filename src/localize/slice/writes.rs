//! What code may write on any of its paths, told by fields and types and not by objects.

use crate::ir::{
    Body, Call, CallKind, DynamicKind, Expr, MethodHandle, MethodRef, Operand, Place,
    StatementKind, Type,
};
use crate::localize::encode::Trail;
use crate::localize::observe::Tape;
use crate::localize::program::{ANSWERS, Code, Kind, Manner, Origin, Program, Signature};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{BitOrAssign, Range};
use std::rc::Rc;

/// A method that may lead to more methods than this may write anything.
const MOST_METHODS: usize = 400;
const WORDS: usize = 32;

// The bits below these are the elements of arrays, by their type.
const OBJECTS: usize = 7;
const SEQUENCES: usize = 8;
const TABLES: usize = 9;
const CURSORS: usize = 10;
const TEXTS: usize = 11;
const OTHERS: usize = 12;
const FIRST_FIELD: usize = 13;

/// A set of fields and of kinds of library state. Fields may share a bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Writes([u64; WORDS]);

impl Writes {
    pub const BITS: usize = 64 * WORDS;
    pub const NONE: Self = Self([0; WORDS]);
    pub const ANYTHING: Self = Self([u64::MAX; WORDS]);
    pub const LIBRARIES: Range<usize> = 0..FIRST_FIELD;

    pub fn field(slot: u32) -> usize {
        FIRST_FIELD + slot as usize % (Self::BITS - FIRST_FIELD)
    }

    /// The bit of an array's elements or a library object's fields, unless they never change.
    pub fn state_of(kind: &Kind) -> Option<usize> {
        let is = |name| kind.extends(name);
        Some(match kind.ty.element() {
            Some(element) => elements(element),
            None if kind.value || is("java/lang/Enum") => return None,
            None if is("java/util/Iterator") => CURSORS,
            None if is("java/util/List") || is("java/util/Queue") => SEQUENCES,
            None if is("java/util/Map") || is("java/util/Set") || is("java/util/Map$Entry") => {
                TABLES
            }
            None if is("java/lang/StringBuilder") || is("java/lang/StringBuffer") => TEXTS,
            None => OTHERS,
        })
    }

    pub fn set(&mut self, bit: usize, on: bool) {
        self.0[bit / 64] = self.0[bit / 64] & !(1 << (bit % 64)) | u64::from(on) << (bit % 64);
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    fn of(bits: impl IntoIterator<Item = usize>) -> Self {
        let mut writes = Self::NONE;
        bits.into_iter().for_each(|bit| writes.set(bit, true));
        writes
    }
}

impl BitOrAssign for Writes {
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(a, b)| *a |= b);
    }
}

fn elements(ty: &Type) -> usize {
    match ty {
        Type::Boolean | Type::Byte => 0,
        Type::Char => 1,
        Type::Short => 2,
        Type::Int => 3,
        Type::Long => 4,
        Type::Float => 5,
        Type::Double => 6,
        _ => OBJECTS,
    }
}

/// What a piece of code writes by itself, and the project's methods that it may lead to.
struct Direct {
    writes: Writes,
    callees: Vec<Rc<Code>>,
}

impl Default for Direct {
    fn default() -> Self {
        Self {
            writes: Writes::NONE,
            callees: Vec::new(),
        }
    }
}

/// Calls dispatch on the types and the lambdas that one run had.
pub struct Analysis<'a> {
    pub program: &'a mut Program,
    trail: &'a Trail,
    tape: &'a Tape,
    /// The project's classes that have objects.
    classes: Vec<Rc<Kind>>,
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
            direct: FxHashMap::default(),
            calls: FxHashMap::default(),
            methods: FxHashMap::default(),
        }
    }

    /// What a statement may write: anywhere, and to the object that [`own_object`] gives.
    pub fn of_statement(&mut self, code: &Code, kind: &StatementKind) -> (Writes, Writes) {
        let mut direct = Direct::default();
        let own = self.add_statement(&mut direct, code, kind);
        (self.closure(&direct), own)
    }

    /// What a call may write with any receiver and arguments, or as a call of a like method.
    pub fn of_any_call(&mut self, call: &Call, keeps_result: bool) -> Writes {
        let signature = self.program.signature(&call.method);
        let mut direct = Direct::default();
        self.add_call(&mut direct, &signature, dispatches(call.kind));
        if !call.method.is_constructor() {
            for sibling in self.program.siblings(&signature, keeps_result) {
                self.add_call(&mut direct, &sibling, dispatches(call.kind));
            }
        }
        self.closure(&direct)
    }

    fn closure(&mut self, direct: &Direct) -> Writes {
        let mut writes = direct.writes;
        for callee in &direct.callees {
            if writes != Writes::ANYTHING {
                writes |= self.of_method(callee);
            }
        }
        writes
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
            let is_own_field = matches!(
                &statement.kind,
                StatementKind::Store { place: Place::Field(base, _), .. } if is_being_made(code, base)
            );
            if !is_own_field {
                self.add_statement(&mut direct, code, &statement.kind);
            }
        }
        let direct = Rc::new(direct);
        self.direct.insert(code.id, direct.clone());
        direct
    }

    /// Gives what it writes to an object of the method's own, and adds the rest to `direct`.
    fn add_statement(&mut self, direct: &mut Direct, code: &Code, kind: &StatementKind) -> Writes {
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
                    DynamicKind::Other(_) => direct.writes = Writes::ANYTHING,
                    _ => {}
                },
                _ => {}
            },
            _ => {}
        }
        own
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
            MethodHandle::Field { .. } => return direct.writes |= Writes::ANYTHING,
        };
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
            };
            self.calls.insert(key, Rc::new(unknown));
            let call = self.call(signature, dispatch);
            self.calls.insert(key, Rc::new(call));
        }
        direct.writes |= self.calls[&key].writes;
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
            direct.writes |= self.of_mock();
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
            return direct.writes |= Writes::ANYTHING;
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
            Some(writes) => writes,
            None if on.name().contains("mock") => self.of_mock(),
            None => self.of_unknown(direct, on, signature),
        };
        direct.writes |= writes;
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

/// What a method of Java's own libraries writes besides its arguments, where that is known.
fn library_writes(on: &Kind, signature: &Signature, manner: Manner) -> Option<Writes> {
    let (class, name) = (on.name(), signature.method.name.as_str());
    // A view writes to what it shows, and a list may show an array.
    let collections = [SEQUENCES, TABLES, CURSORS, OBJECTS, OTHERS];
    let is_plain = class.starts_with("java/") || on.origin == Origin::Project;
    Some(match Writes::state_of(on) {
        _ if class.contains("mock") => return None,
        _ if manner == Manner::Contained || class == "java/io/PrintStream" => Writes::of([OTHERS]),
        _ if !is_plain || name.starts_with("drain") => return None,
        _ if matches!(class, "java/util/Arrays" | "java/util/Collections") => {
            Writes::of(collections)
        }
        _ if name == "arraycopy" => Writes::of(0..=OBJECTS),
        _ if on.extends("java/nio/Buffer") => Writes::of((0..OBJECTS).chain([OTHERS])),
        Some(SEQUENCES | TABLES | TEXTS) if signature.method.is_constructor() => Writes::NONE,
        Some(CURSORS) if name == "next" => Writes::of([CURSORS]),
        Some(SEQUENCES) => Writes::of([SEQUENCES, OBJECTS]),
        Some(state @ (TABLES | TEXTS)) => Writes::of([state]),
        Some(CURSORS) => Writes::of(collections),
        _ if on.extends("java/util/Collection") => Writes::of(collections),
        _ if class.starts_with("java/util/concurrent/atomic/") && !class.contains("Updater") => {
            Writes::of([OTHERS])
        }
        _ => return None,
    })
}

pub fn dispatches(kind: CallKind) -> bool {
    matches!(kind, CallKind::Virtual | CallKind::Interface)
}

/// Whether an operand is the `this` of a constructor.
pub fn is_being_made(code: &Code, operand: &Operand) -> bool {
    code.method.id.is_constructor() && operand.var().is_some_and(|var| var.index() == 0)
}

/// The object that a statement writes to, if it writes to no other and its method made it.
pub fn own_object<'a>(body: &Body, kind: &'a StatementKind) -> Option<&'a Operand> {
    let object = match kind {
        StatementKind::Store {
            place: Place::Field(object, _) | Place::Element { array: object, .. },
            ..
        } => object,
        StatementKind::Call { call, .. } => {
            let (class, name) = (call.method.class.as_str(), call.method.name.as_str());
            let is_plain = match class.strip_prefix("java/util/") {
                Some("Iterator") => name == "next",
                Some(class) => ["List", "Set", "Map", "Queue", "Deque"]
                    .iter()
                    .any(|end| class.ends_with(end) && !name.starts_with("drain")),
                None => class == "java/lang/StringBuilder",
            };
            call.receiver().filter(|_| is_plain)?
        }
        _ => return None,
    };
    let is_call = matches!(kind, StatementKind::Call { .. });
    is_made_here(body, object, is_call, 0).then_some(object)
}

/// With `by_java`, only an object of one of Java's own classes counts, which wraps no other.
fn is_made_here(body: &Body, object: &Operand, by_java: bool, depth: usize) -> bool {
    let Some(var) = object
        .var()
        .filter(|var| var.index() >= body.parameter_count)
    else {
        return false;
    };
    let kinds = body.statements.iter().map(|statement| &statement.kind);
    let mut sources = kinds.filter(|kind| kind.defined() == Some(var));
    let follow = |other: &Operand| depth < 32 && is_made_here(body, other, by_java, depth + 1);
    let is_new = |kind: &StatementKind| match kind {
        StatementKind::Assign { value, .. } => match value {
            Expr::New(class) => !by_java || class.starts_with("java/"),
            Expr::NewArray { .. } => true,
            Expr::Use(other) => follow(other),
            _ => false,
        },
        StatementKind::Call { call, .. } => match call.method.name.as_str() {
            "iterator" => call.method.class.starts_with("java/"),
            "append" if call.method.class == "java/lang/StringBuilder" => {
                call.receiver().is_some_and(follow)
            }
            _ => false,
        },
        _ => false,
    };
    // One source only, so that following copies cannot branch.
    sources.next().is_some_and(is_new) && sources.next().is_none()
}
