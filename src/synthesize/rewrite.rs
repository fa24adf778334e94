//! Rebuilds an expression around changed operands, checking its types again on the way up.

use super::expr::{Expr, Form};
use super::file::File;
use crate::source::outline::{NodeId, Role};
use crate::source::types::TypeId;

impl File<'_> {
    /// The expression with some of its nodes replaced, or `None` if that is ill-typed.
    pub(super) fn rewrite(&self, expr: &Expr, replacements: &[(NodeId, &Expr)]) -> Option<Expr> {
        let Some(node) = expr.node else {
            return Some(expr.clone());
        };
        if let Some((_, new)) = replacements.iter().find(|(old, _)| *old == node) {
            return Some((*new).clone());
        }
        let span = self.outline[node].span();
        if !replacements
            .iter()
            .any(|(old, _)| span.contains(&self.outline[*old].start))
        {
            return Some(expr.clone());
        }
        let operands = expr
            .operands
            .iter()
            .map(|operand| self.rewrite(operand, replacements));
        self.rebuild(expr, &operands.collect::<Option<Vec<_>>>()?)
    }

    /// The same form over other operands, in the layout of `old`.
    pub(super) fn rebuild(&self, old: &Expr, operands: &[Expr]) -> Option<Expr> {
        let types = self.types();
        let same_form = |ty| Expr::new(old.form.clone(), ty, operands.to_vec());
        let new = match (&old.form, operands) {
            (_, []) => return Some(old.clone()),
            (Form::Unary(_), [operand]) if operand.bare().form == old.form => return None,
            // Parentheses go with the operator that needed them. The outermost may be a statement's own.
            (Form::Parentheses, [inner])
                if inner.is_primary()
                    && !old.operands[0].is_primary()
                    && old.node.is_some_and(|node| self.whole(node).is_some()) =>
            {
                return Some(inner.clone());
            }
            _ if old
                .operands
                .iter()
                .zip(operands)
                .all(|(old, new)| old.ty == new.ty) =>
            {
                same_form(old.ty)
            }
            (Form::Parentheses, [inner]) => same_form(inner.ty),
            (Form::Unary(operator), [operand]) => Expr::unary(*operator, operand)?,
            (Form::Binary(operator), [left, right]) => Expr::binary(types, *operator, left, right)?,
            (Form::Conditional, [condition, yes, no]) => {
                Expr::conditional(types, condition, yes, no)?
            }
            (Form::Index, [array, index]) => Expr::index(types, array, index)?,
            (Form::Length, [array]) => Expr::length(types, array)?,
            (Form::NewArray, [length]) if types.is_assignable(length.ty, TypeId::INT) => {
                same_form(old.ty)
            }
            (Form::Cast, [operand]) if self.is_castable(operand.ty, old.ty) => same_form(old.ty),
            (Form::InstanceOf(class), [operand])
                if operand.ty.is_reference() && types.are_related(operand.ty, *class) =>
            {
                same_form(old.ty)
            }
            (Form::Field(field), [object]) => {
                let (field, _) = types
                    .members(object.ty)
                    .find(|(_, other)| other.is_field() && other.name == types[*field].name)?;
                Expr::field(types, field, Some(object))?
            }
            (Form::Call(_), _) => self.recall(old, operands)?,
            _ => return None,
        };
        Some(new.like(old))
    }

    fn is_castable(&self, from: TypeId, to: TypeId) -> bool {
        from.is_primitive() && to.is_primitive() && from.is_numeric() && to.is_numeric()
            || self.types().are_related(from, to)
    }

    fn recall(&self, old: &Expr, operands: &[Expr]) -> Option<Expr> {
        let (types, method) = (self.types(), old.member()?);
        let receiver = old.receiver(types).map(|_| &operands[0]);
        let arguments = &operands[usize::from(receiver.is_some())..];
        let new = Expr::call(
            types,
            receiver.map_or(types[method].receiver, |object| object.ty),
            receiver,
            &types[method].name,
            arguments,
        )?;
        if !types[method].is_generic || types[new.member()?].descriptor != types[method].descriptor
        {
            return Some(new);
        }
        // The type arguments stay as javac inferred them, so the new arguments must fit those.
        let (parameters, given) = (
            self.parameters(old),
            arguments
                .iter()
                .map(|argument| argument.ty)
                .collect::<Vec<_>>(),
        );
        let fits = types.spreads(&types[method], parameters, &given)
            || given
                .iter()
                .zip(parameters)
                .all(|(from, to)| types.is_assignable(*from, *to));
        fits.then(|| Expr::new(new.form.clone(), old.ty, operands.to_vec()))
    }

    /// The parameter types of a call, with the method's type variables as in the source.
    pub(super) fn parameters(&self, call: &Expr) -> &[TypeId] {
        let callee = call
            .node
            .and_then(|node| self.outline.child(node, Role::Callee));
        match (callee, call.member()) {
            (Some(callee), _) => &self.outline[callee].parameters,
            (None, Some(method)) => &self.types()[method].parameters,
            (None, None) => &[],
        }
    }

    /// The expression with its names changed, as far as the new names exist and are well-typed.
    pub(super) fn rename(
        &self,
        expr: &Expr,
        rename: &dyn Fn(&str) -> String,
        locals: &[Expr],
    ) -> Option<Expr> {
        let types = self.types();
        let operands: Vec<Expr> = expr
            .operands
            .iter()
            .map(|operand| self.rename(operand, rename, locals))
            .collect::<Option<_>>()?;
        let name = self
            .name_of(expr)
            .map(rename)
            .filter(|new| Some(new.as_str()) != self.name_of(expr));
        let renamed = name.and_then(|name| {
            let Some(member) = expr.member() else {
                return locals
                    .iter()
                    .find(|local| self.name_of(local) == Some(&name))
                    .cloned();
            };
            let receiver = expr.receiver(types).map(|_| &operands[0]);
            let class = receiver.map_or(types[member].receiver, |object| object.ty);
            let new = if types[member].is_field() {
                Expr::field(
                    types,
                    types
                        .members(class)
                        .find(|(_, field)| field.is_field() && field.name == name)?
                        .0,
                    receiver,
                )
            } else {
                Expr::call(
                    types,
                    class,
                    receiver,
                    &name,
                    &operands[usize::from(receiver.is_some())..],
                )
            };
            Some(new?.like(expr))
        });
        renamed.or_else(|| {
            if operands == expr.operands {
                Some(expr.clone())
            } else {
                self.rebuild(expr, &operands)
            }
        })
    }

    /// The name of a local, a field or a called method.
    pub(super) fn name_of(&self, expr: &Expr) -> Option<&str> {
        match expr.form {
            Form::Local(local) => Some(&self.outline[local].name),
            Form::Field(member) | Form::Call(member) if !self.types()[member].is_constructor() => {
                Some(&self.types()[member].name)
            }
            _ => None,
        }
    }
}
