//! Recognizes the changes that work against what a method was plainly written to do.

use crate::source::outline::{NodeId, Role, Syntax};
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;
use crate::term::program::Operator::Equal;

impl File<'_> {
    /// The method makes an object, fills it, and then returns something that it did not work out.
    pub(super) fn discards_result(&self, changes: &[Change]) -> Option<String> {
        let (outline, types) = (&self.outline, self.types());
        changes.iter().find_map(|change| {
            let Change::Replace(node, new) = change else {
                return None;
            };
            let result = self.expr(*node)?;
            let Form::Local(local) = result.form else {
                return None;
            };
            let made = self.expr(outline.child(local, Role::Value)?)?.member()?;
            let is_computed = |part: &&Expr| matches!(part.form, Form::Local(it) if outline[it].role != Role::Parameter);
            let call_on = |name: &NodeId| self.whole(*name).filter(|call| call.receiver(types) == Some(result));
            let others = outline[local].uses.iter().filter(|name| *name != node);
            let calls: Vec<&Expr> = others.map(call_on).collect::<Option<_>>()?;
            (outline.parent_syntax(*node) == Syntax::Return
                && types[made].is_constructor()
                && calls.iter().any(|call| !self.is_pure(call))
                && !new.parts().iter().any(is_computed))
            .then(|| format!("what the method puts into `{}` is lost", outline[local].name))
        })
    }

    /// A getter returns a constant, or a method that assigns no field sets one that it reads to a
    /// constant. What other methods work out for the field is then lost. A reset is no such change.
    pub(super) fn pins_field(&self, changes: &[Change]) -> Option<String> {
        let (outline, types) = (&self.outline, self.types());
        let is_state = |expr: &Expr| matches!(expr.form, Form::Field(it) if !types[it].is_static);
        let is_fixed = |value: &Expr| {
            let varies = |part: &&Expr| match part.form {
                Form::Field(member) | Form::Call(member) => !types[member].is_static,
                Form::Local(_) | Form::This { .. } | Form::Opaque => true,
                _ => false,
            };
            !value.parts().iter().any(varies)
        };
        let is_reset = |value: &Expr| {
            !value.ty.is_numeric() || value.value(types).is_some_and(|it| (-1..=1).contains(&it))
        };
        let field = changes.iter().find_map(|change| match change {
            Change::Replace(node, value) if is_fixed(value) => {
                let statement = outline[*node].parent?;
                let is_getter = outline[statement].syntax == Syntax::Return
                    && outline[outline[statement].parent?].children.len() == 1
                    && outline.parent_syntax(outline[statement].parent?) == Syntax::Method;
                self.expr(*node).filter(|old| is_getter && is_state(old))
            }
            Change::Insert(place, Statement::Assign(field, None, value))
                if is_state(field) && is_fixed(value) && !is_reset(value) =>
            {
                let nodes = outline.descendants(outline.function_of(place.node));
                let uses =
                    nodes.filter_map(|id| Some((id, self.expr(id).filter(|it| is_state(it))?)));
                let uses: Vec<_> = uses.collect();
                (uses.iter().all(|(id, _)| !outline.is_written(*id))
                    && uses.iter().any(|(_, read)| read.form == field.form))
                .then_some(field)
            }
            _ => None,
        })?;
        let name = self.name_of(field)?;
        Some(format!(
            "a constant takes the place of whatever `{name}` holds"
        ))
    }

    /// A recursion ends at one value, and would end at another one instead.
    pub(super) fn moves_base_case(&self, changes: &[Change]) -> Option<String> {
        let outline = &self.outline;
        let is_equality = |condition: &Expr| condition.bare().form == Form::Binary(Equal);
        self.written(changes).iter().find_map(|(at, old, new)| {
            let (old, check) = ((*old)?, outline[*at].parent?);
            let method = outline.member_of(check);
            let recurses = |node: NodeId| {
                let mut calls = outline.descendants(node).filter_map(|id| self.expr(id));
                calls.any(|call| call.member().is_some() && call.member() == outline[method].member)
            };
            let exit = outline.child(check, Role::Body)?;
            let is_moved = is_equality(old)
                && is_equality(new)
                && outline[check].syntax == Syntax::If
                && !outline.completes_normally(exit)
                && !recurses(exit)
                && recurses(method);
            let text = outline.text(old.bare().node?);
            is_moved.then(|| format!("the recursion no longer ends where `{text}`"))
        })
    }
}
