//! What the code reads and does before and after a candidate's changes.

use crate::ir::Effect;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::file::File;

/// The parts of expressions that go, and those that come. A part that is kept is in both.
pub struct Reads<'a> {
    file: &'a File<'a>,
    gone: Vec<&'a Expr>,
    come: Vec<&'a Expr>,
}

impl<'a> File<'a> {
    pub(super) fn reads(&'a self, changes: &'a [Change]) -> Reads<'a> {
        let within = |node: NodeId| {
            self.outline
                .descendants(node)
                .filter(|id| !self.outline.is_written(*id))
                .filter_map(|id| self.expr(id))
        };
        let (mut gone, mut come) = (Vec::new(), Vec::new());
        for change in changes {
            if let Change::Replace(node, _) | Change::Substitute(node, _) | Change::Delete(node) =
                change
            {
                gone.extend(within(*node));
            }
            let target = match change {
                Change::Insert(_, Statement::Assign(target, ..))
                | Change::Substitute(_, Statement::Assign(target, ..)) => Some(target),
                _ => None,
            };
            let parts = change.exprs().into_iter().flat_map(Expr::parts);
            for part in
                parts.filter(|part| target.is_none_or(|target| !std::ptr::eq(target, *part)))
            {
                match part.node.filter(|_| part.form == Form::Opaque) {
                    Some(node) => come.extend(within(node)),
                    None => come.push(part),
                }
            }
        }
        Reads {
            file: self,
            gone,
            come,
        }
    }
}

impl Reads<'_> {
    fn count(&self, parts: &[&Expr], variable: &Expr) -> usize {
        parts
            .iter()
            .filter(|part| self.is_same(part, variable))
            .count()
    }

    fn is_same(&self, a: &Expr, b: &Expr) -> bool {
        let types = self.file.types();
        match (&a.form, &b.form) {
            (Form::Field(a), Form::Field(b)) => {
                types[*a].name == types[*b].name && types[*a].owner == types[*b].owner
            }
            (a, b) => a == b,
        }
    }

    /// How often the unchanged file reads a local, or a private field or constant of its own.
    /// `None` for anything else, and where code outside the outline may read it.
    fn before(&self, variable: &Expr) -> Option<usize> {
        let (file, outline) = (self.file, &self.file.outline);
        let field = match variable.form {
            Form::Local(local) => {
                return Some(
                    outline[local]
                        .uses
                        .iter()
                        .filter(|name| !outline.is_written(**name))
                        .count(),
                );
            }
            Form::Field(field) => &file.types()[field],
            _ => return None,
        };
        let named: Vec<NodeId> = outline
            .all()
            .filter(|id| outline[*id].name == field.name)
            .collect();
        let declaration = named.iter().find(|id| {
            outline[**id].syntax == Syntax::Variable
                && outline[**id]
                    .member
                    .is_some_and(|own| file.types()[own].owner == field.owner)
        })?;
        let is_own = field.constant.is_some()
            || outline
                .text(*declaration)
                .split_whitespace()
                .any(|word| word == "private");
        let reads = named
            .iter()
            .filter(|id| !outline.is_written(**id) && outline[**id].role != Role::Callee);
        let reads = reads.filter(|id| {
            file.expr(**id)
                .is_some_and(|read| self.is_same(read, variable))
        });
        (is_own && file.mentions(&field.name) <= named.len()).then(|| reads.count())
    }

    pub fn leaves_unused(&self) -> Option<String> {
        let unused = self.gone.iter().find(|part| {
            self.count(&self.come, part) == 0
                && self.before(part) == Some(self.count(&self.gone, part))
        })?;
        Some(format!(
            "nothing reads `{}` any more",
            self.file.name_of(unused)?
        ))
    }

    pub fn uses_unused(&self) -> Option<String> {
        let used = self.come.iter().find(|part| self.before(part) == Some(0))?;
        Some(format!(
            "it uses `{}`, which nothing read",
            self.file.name_of(used)?
        ))
    }

    /// Another call with effects in the place of one drops nothing.
    pub fn drops_effect(&self) -> Option<String> {
        let acts = |part: &&&Expr| matches!(part.form, Form::Call(method) if self.file.effect(method) != Effect::Pure);
        let (gone, come) = (self.gone.iter().filter(acts), self.come.iter().filter(acts));
        let is_fewer = come.count() < gone.clone().count();
        let dropped = gone
            .filter(|_| is_fewer)
            .min_by_key(|call| self.count(&self.come, call))?;
        Some(format!(
            "it drops the call `{}`, which has effects",
            self.file.outline.text(dropped.node?)
        ))
    }
}
