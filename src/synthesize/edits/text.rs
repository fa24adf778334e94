//! An edit that is written as text and compiled, with the calls that the text brings in.

use crate::ir::Effect;
use crate::source::Edit;
use crate::source::outline::NodeId;
use crate::source::types::Member;
use crate::synthesize::change::Change;
use crate::synthesize::expr::Expr;
use crate::synthesize::file::File;

pub struct Text {
    summary: String,
    edits: Vec<Edit>,
    imports: Vec<String>,
    written: Vec<Expr>,
    called: Vec<Member>,
}

impl Text {
    /// The summary is a clause such as "adds a missing `else`".
    pub fn new(summary: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self {
            summary: summary.into(),
            edits: edits.into_iter().collect(),
            imports: Vec::new(),
            written: Vec::new(),
            called: Vec::new(),
        }
    }

    pub fn importing(mut self, imports: impl IntoIterator<Item = String>) -> Self {
        self.imports.extend(imports);
        self
    }

    /// Declares the expressions that the new text spells.
    pub fn writing<'a>(mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Self {
        self.written.extend(exprs.into_iter().cloned());
        self
    }

    /// Declares a method or constructor that the new text calls, by its class file's names.
    pub fn calling(mut self, owner: String, name: String, descriptor: String) -> Self {
        self.called.push(Member {
            owner,
            name,
            descriptor,
            ..Member::default()
        });
        self
    }

    /// The change, unless it brings in a call that may do harm outside the JVM.
    pub fn harmless(self, file: &File<'_>, at: NodeId) -> Option<Change> {
        let is_new = |part: &&Expr| {
            part.node
                .is_none_or(|node| !file.outline.contains(at, node))
        };
        let mut parts = self.written.iter().flat_map(Expr::parts).filter(is_new);
        let is_harmful = parts.any(|part| file.is_dangerous(part))
            || self
                .called
                .iter()
                .any(|member| file.effect_of(member) == Effect::Dangerous);
        (!is_harmful).then_some(Change::Text {
            at,
            edits: self.edits,
            imports: self.imports,
            summary: self.summary,
        })
    }
}
