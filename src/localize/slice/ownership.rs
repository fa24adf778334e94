//! Tells the writes that can hit only one method's own objects, or only those of one field.

use crate::ir::{Body, Expr, FieldRef, MethodRef, Operand, Place, StatementKind, Var};
use crate::localize::encode::Trail;
use crate::localize::program::Code;
use rustc_hash::FxHashSet;

/// Whether an operand is the `this` of a constructor.
pub fn is_being_made(code: &Code, operand: &Operand) -> bool {
    code.method.id.is_constructor() && operand.var().is_some_and(|var| var.index() == 0)
}

/// Whether a call is of a method that writes to its receiver and to no other object of a library.
pub fn is_plain(method: &MethodRef) -> bool {
    let (class, name) = (method.class.as_str(), method.name.as_str());
    match class.strip_prefix("java/util/") {
        Some("Iterator") => name == "next",
        Some(class) => ["List", "Set", "Map", "Queue", "Deque"]
            .iter()
            .any(|end| class.ends_with(end) && !name.starts_with("drain")),
        None => class == "java/lang/StringBuilder",
    }
}

/// The object that a statement writes to, if it writes to no other.
pub fn sole_target(kind: &StatementKind) -> Option<&Operand> {
    match kind {
        StatementKind::Store {
            place: Place::Field(object, _) | Place::Element { array: object, .. },
            ..
        } => Some(object),
        StatementKind::Call { call, .. } => call.receiver().filter(|_| is_plain(&call.method)),
        _ => None,
    }
}

/// The [`sole_target`] of a statement, if its method made it.
pub fn own_object<'a>(body: &Body, kind: &'a StatementKind) -> Option<&'a Operand> {
    let is_call = matches!(kind, StatementKind::Call { .. });
    sole_target(kind).filter(|object| is_made_here(body, object, is_call, 0))
}

/// The field that a statement takes its [`sole_target`] from, and whether it is a field of the
/// object that its constructor makes.
pub fn target_field<'a>(code: &'a Code, kind: &StatementKind) -> Option<(&'a FieldRef, bool)> {
    let body = code.body.as_ref()?;
    let var = sole_target(kind)?.var()?;
    match sole_source(body, var).filter(|_| body[var].slot.is_none())? {
        StatementKind::Assign {
            value: Expr::Load(place),
            ..
        } => match place {
            Place::Field(base, field) => Some((field, is_being_made(code, base))),
            Place::Static(field) => Some((field, false)),
            Place::Element { .. } => None,
        },
        _ => None,
    }
}

/// Whether a store puts `null` into its field, or an array or a container that it makes itself.
pub fn stores_new_object(body: &Body, kind: &StatementKind) -> bool {
    let StatementKind::Store { value, .. } = kind else {
        return false;
    };
    (value.var()).is_none_or(|var| body[var].slot.is_none() && is_made_here(body, value, true, 0))
}

/// The fields whose every store in a run was of a new object, by their slots. To write to such an
/// object through its field cannot change an object that the field has never held.
pub fn owning_fields(trail: &Trail) -> FxHashSet<u32> {
    let (mut owning, mut sharing) = (FxHashSet::default(), FxHashSet::default());
    let mut seen = FxHashSet::default();
    for store in &trail.stores {
        let Some((code, pc)) = &store.site else {
            sharing.insert(store.slot);
            continue;
        };
        if let Some(body) = code.body.as_ref().filter(|_| seen.insert((code.id, *pc))) {
            match stores_new_object(body, &body.statements[*pc].kind) {
                true => owning.insert(store.slot),
                false => sharing.insert(store.slot),
            };
        }
    }
    &owning - &sharing
}

/// The statement that assigns a variable, if only one does.
fn sole_source(body: &Body, var: Var) -> Option<&StatementKind> {
    let kinds = body.statements.iter().map(|statement| &statement.kind);
    let mut sources = kinds.filter(|kind| kind.defined() == Some(var));
    let first = sources.next();
    first.filter(|_| var.index() >= body.parameter_count && sources.next().is_none())
}

/// With `by_java`, only an object of one of Java's own classes counts, which wraps no other.
fn is_made_here(body: &Body, object: &Operand, by_java: bool, depth: usize) -> bool {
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
    (object.var().and_then(|var| sole_source(body, var))).is_some_and(is_new)
}
