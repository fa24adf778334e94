//! Recognizes the changes that work against what a method was plainly written to do.

use crate::source::outline::{NodeId, Role, Syntax};
use crate::synthesize::change::Change;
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
