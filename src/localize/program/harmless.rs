//! Decides whether a call leaves every existing object as it was, on the types that the runs had.

use super::{Code, Intrinsic, Kind, Manner, Origin, Program, Signature, library};
use crate::ir::{CallKind, Expr, Operand, Place, StatementKind, Var};
use std::rc::Rc;

const DEEPEST: usize = 8;

impl Program {
    /// The parameters are those of [`Self::target`].
    pub fn is_harmless(&mut self, owner: &Kind, signature: &Signature, dispatch: bool) -> bool {
        self.harmless_at(owner, signature, dispatch, 0)
    }

    /// Whether a method of the project changes nothing but the objects that it makes. Those of a
    /// constructor must have all their state in the project's fields.
    pub fn is_self_contained(&mut self, code: &Code) -> bool {
        let fields = match code.method.id.is_constructor() {
            true => self.instance_fields(&code.owner),
            false => Vec::new(),
        };
        fields
            .iter()
            .all(|field| field.owner.origin == Origin::Project)
            && self.writes_nothing(code, 0)
    }

    /// Whether a method takes or gives an object that is more than a value.
    pub fn handles_objects(&mut self, code: &Code) -> bool {
        let descriptor = code.method.descriptor();
        let mut types = descriptor.parameters().iter().chain(descriptor.result());
        types.any(|ty| ty.is_reference() && !self.kind(ty).value)
    }

    /// Whether a self-contained method is still so after any change to this statement of it.
    /// Another callee may have effects, and so may a store through a variable with another value.
    pub fn stays_harmless(&mut self, code: &Code, kind: &StatementKind) -> bool {
        let Some(body) = &code.body else {
            return false;
        };
        let is_stored_through = |var: Var| {
            body.statements.iter().any(|statement| {
                matches!(
                    &statement.kind,
                    StatementKind::Store {
                        place: Place::Field(base, _) | Place::Element { array: base, .. },
                        ..
                    } if base.var() == Some(var)
                )
            })
        };
        if (kind.defined()).is_some_and(|var| body[var].slot.is_some() && is_stored_through(var)) {
            return false;
        }
        let StatementKind::Call { call, result } = kind else {
            return true;
        };
        let signature = self.signature(&call.method);
        code.builds_scratch_text(call)
            || call.method.is_constructor()
            || (self.siblings(&signature, result.is_some()).iter()).all(|sibling| {
                let dispatch = !sibling.is_static();
                let receivers = self.receivers(sibling, dispatch);
                (receivers.iter()).all(|kind| self.is_harmless(kind, sibling, dispatch))
            })
    }

    fn harmless_at(
        &mut self,
        owner: &Kind,
        signature: &Signature,
        dispatch: bool,
        depth: usize,
    ) -> bool {
        let key = (owner.id, signature.id, dispatch);
        if let Some(&known) = self.harmless.get(&key) {
            return known;
        }
        // A recursive call finds this entry.
        self.harmless.insert(key, false);
        let target = self.target(owner, signature, dispatch);
        let is_project = target.real.as_ref().is_some_and(|code| code.is_project());
        let by_name = matches!(
            target.manner,
            Manner::Silent | Manner::Function | Manner::Pure
        ) || library::only_observes(owner, &signature.method.name);
        let harmless = match (
            target.intrinsic,
            target.model.as_ref().or(target.real.as_ref()),
        ) {
            (Some(intrinsic), _) => intrinsic != Intrinsic::ArrayCopy,
            _ if by_name && !is_project => true,
            // A stream's own `close` or `flush` does nothing, but its subclasses' do.
            (_, Some(code)) if dispatch && library::is_stream(code.owner.name()) => false,
            (_, Some(code)) => depth < DEEPEST && self.writes_nothing(code, depth),
            _ => false,
        };
        self.harmless.insert(key, harmless);
        harmless
    }

    fn writes_nothing(&mut self, code: &Code, depth: usize) -> bool {
        let Some(body) = &code.body else {
            return false;
        };
        let is_new = |object: &Operand| {
            let is_this = *object == Operand::Var(Var(0)) && code.method.id.is_constructor();
            let mut sources = (body.statements.iter().map(|statement| &statement.kind))
                .filter(|kind| kind.defined().is_some() && kind.defined() == object.var());
            let is_local = object
                .var()
                .is_some_and(|v| v.index() >= body.parameter_count);
            let allocates = |kind: &StatementKind| {
                use Expr::{New, NewArray};
                matches!(
                    kind,
                    StatementKind::Assign {
                        value: New(_) | NewArray { .. },
                        ..
                    }
                )
            };
            is_this || (is_local && sources.all(allocates))
        };
        body.statements
            .iter()
            .all(|statement| match &statement.kind {
                StatementKind::Store { place, .. } => match place {
                    Place::Static(_) => false,
                    Place::Field(object, _) | Place::Element { array: object, .. } => {
                        is_new(object)
                    }
                },
                StatementKind::Call { call, .. } => {
                    let signature = self.signature(&call.method);
                    let dispatch = matches!(call.kind, CallKind::Virtual | CallKind::Interface);
                    let receivers = self.receivers(&signature, dispatch);
                    code.builds_scratch_text(call)
                        || (receivers.iter())
                            .all(|kind| self.harmless_at(kind, &signature, dispatch, depth + 1))
                }
                _ => true,
            })
    }

    /// The named class, and the project's known subclasses of it, in a fixed order.
    fn receivers(&self, signature: &Signature, dispatch: bool) -> Vec<Rc<Kind>> {
        let owner = &signature.owner;
        let is_subclass = |kind: &&Rc<Kind>| {
            dispatch && owner.origin == Origin::Project && kind.fits(owner) && kind.class.is_some()
        };
        let mut kinds: Vec<_> = self.kinds.values().filter(is_subclass).cloned().collect();
        kinds.push(owner.clone());
        kinds.sort_by_key(|kind| kind.id);
        kinds
    }
}
