//! A new label for a branch of a `switch`. It is served as `switch (x == NEW ? OLD : x)`, and written as `case NEW:`.

use super::expr::{Expr, Form};
use super::file::File;
use super::print::Printer;
use crate::source::Edit;
use crate::source::outline::{NodeId, Role, Syntax};

impl File<'_> {
    /// The old and the new label, if the expression is a selector of that form.
    pub(super) fn added_label<'e>(&self, selector: &'e Expr) -> Option<(NodeId, &'e Expr)> {
        let (Form::Conditional, [test, old, _]) =
            (&selector.bare().form, &selector.bare().operands[..])
        else {
            return None;
        };
        Some((
            old.node
                .filter(|old| self.outline[*old].role == Role::Label)?,
            test.operands.last()?,
        ))
    }

    /// The edit that puts `new` next to the label `old`, and what it does.
    pub(super) fn write_label(
        &self,
        printer: &mut Printer<'_>,
        old: NodeId,
        new: &Expr,
    ) -> Option<(Edit, String)> {
        let (outline, source) = (&self.outline, &self.outline.source);
        let case = outline
            .ancestors(old)
            .find(|id| outline[*id].syntax == Syntax::Case)?;
        let bare = self
            .name_of(new)
            .filter(|_| outline[old].syntax == Syntax::Name);
        let text = bare.map_or_else(|| printer.expr(new), String::from);
        let (start, end) = (outline[case].start, outline[old].end);
        let edit = match source.text[end..].trim_start().strip_prefix(':') {
            Some(rest)
                if rest
                    .lines()
                    .next()
                    .is_none_or(|line| line.trim().is_empty()) =>
            {
                Edit::insert(
                    source.text.len() - rest.len(),
                    format!(
                        "{}{}case {text}:",
                        source.line_end(start),
                        source.indentation(start)
                    ),
                )
            }
            Some(_) => Edit::insert(
                start,
                format!(
                    "case {text}:{}{}",
                    source.line_end(start),
                    source.indentation(start)
                ),
            ),
            None => Edit::insert(end, format!(", {text}")),
        };
        Some((
            edit,
            format!(
                "handles `case {text}` as it does `case {}`",
                outline.text(old)
            ),
        ))
    }
}
