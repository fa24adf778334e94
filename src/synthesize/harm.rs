//! Keeps out of every candidate the calls that may do harm outside the JVM.

use super::change::Change;
use super::expr::{Expr, Form};
use super::file::File;
use crate::ir::Effect;

impl File<'_> {
    /// Whether the outermost operation of the expression is such a call.
    pub(super) fn is_dangerous(&self, part: &Expr) -> bool {
        matches!(part.form, Form::Call(method) if self.effect(method) == Effect::Dangerous)
    }

    /// Whether the changes bring in such a call, which the code that they replace does not make.
    pub(super) fn is_harmful(&self, changes: &[Change]) -> bool {
        let is_new = |part: &&Expr| {
            part.like
                .as_ref()
                .is_none_or(|old| old.member() != part.member() || !self.is_kept(old, changes))
        };
        let parts = changes.iter().flat_map(Change::exprs).flat_map(Expr::parts);
        parts
            .filter(is_new)
            .any(|part| self.is_dangerous(part) && !self.is_kept(part, changes))
    }

    fn is_kept(&self, part: &Expr, changes: &[Change]) -> bool {
        let replacing = changes
            .iter()
            .filter(|change| !matches!(change, Change::Insert(..) | Change::Guard(..)));
        let mut replaced = replacing.flat_map(Change::nodes);
        part.node
            .is_some_and(|node| replaced.any(|old| self.outline.contains(old, node)))
    }
}
