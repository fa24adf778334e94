//! A suspect file made ready for the search: outlined by javac, and compiled with its holes.

use super::form::{Form, lenient};
use crate::error::Result;
use crate::source::outline::{NodeId, Outline};
use crate::suspects::Site;
use crate::synthesize::{Change, EffectOf, File};
use crate::workspace::{FileId, Variant, Workspace};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub struct Sketched<'a> {
    pub id: FileId,
    pub file: File<'a>,
    /// It has holes at all statements, unless a method is too large for that.
    pub first: Form,
    /// The forms for the rest of such a method, each with its statements.
    further: Vec<(Vec<NodeId>, OnceLock<Option<Form>>)>,
    /// From the index of a site to that of its further form.
    spilled: BTreeMap<usize, usize>,
    /// The ids of its holes. The forms share them, since a worker has only one at a time.
    pub holes: Range<u32>,
    /// From the index of a site to its statement.
    pub statements: BTreeMap<usize, NodeId>,
    sites: BTreeMap<NodeId, usize>,
}

/// The typed tree of a file, with the methods that hold the given byte offsets.
pub fn outline(
    workspace: &Workspace<'_>,
    variant: &Variant,
    file: FileId,
    offsets: &[usize],
) -> Result<Outline> {
    let source = variant.source(workspace, file)?;
    let positions: Vec<usize> = offsets
        .iter()
        .map(|offset| source.to_units(*offset))
        .collect();
    let exported = workspace
        .javac
        .lock()
        .outline(&lenient(workspace, variant, file, &source)?, &positions)?;
    Ok(Outline::new(source, exported))
}

impl<'a> Sketched<'a> {
    pub fn new(
        workspace: &Workspace<'_>,
        variant: &Variant,
        id: FileId,
        sites: &[Site],
        effect_of: EffectOf<'a>,
        first_hole: u32,
    ) -> Result<Self> {
        let own = || sites.iter().enumerate().filter(|(_, site)| site.file == id);
        let offsets: Vec<usize> = own().map(|(_, site)| site.header.start).collect();
        let file = File::new(outline(workspace, variant, id, &offsets)?, effect_of);
        let statements: BTreeMap<usize, NodeId> = own()
            .filter_map(|(index, site)| Some((index, file.outline.statement_at(&site.span)?)))
            .collect();
        let sketch = file.sketch(
            &statements.values().copied().collect::<Vec<_>>(),
            first_hole,
        );
        let sites = statements
            .iter()
            .map(|(site, node)| (*node, *site))
            .collect();
        let mut sketched = Self {
            id,
            holes: first_hole..first_hole + sketch.holes.len() as u32,
            first: Form::compile(workspace, variant, id, &file.outline, sketch)?,
            further: Vec::new(),
            spilled: BTreeMap::new(),
            file,
            statements,
            sites,
        };
        if sketched.first.is_cut_short {
            sketched.spill();
        }
        Ok(sketched)
    }

    /// Deals out the statements that the first form had no room for, as many at a time as it held of their method.
    fn spill(&mut self) {
        let mut members: BTreeMap<NodeId, (usize, Vec<NodeId>)> = BTreeMap::new();
        for statement in self.statements.values() {
            let member = self.file.outline.member_of(*statement);
            let (held, left) = members.entry(member).or_default();
            let wanted = self.file.sketch(&[*statement], 0).holes;
            if wanted
                .keys()
                .all(|at| self.first.sketch.holes.contains_key(at))
            {
                *held += 1;
            } else {
                left.push(*statement);
            }
        }
        for (held, left) in members.values().filter(|(held, _)| *held > 0) {
            for statements in left.chunks(*held) {
                let index = self.further.len();
                (self.spilled).extend(statements.iter().map(|node| (self.sites[node], index)));
                self.further.push((statements.into(), OnceLock::new()));
            }
        }
    }

    /// Which further form has holes for the changes. `None` stands for the first form.
    pub fn form_index(&self, changes: &[Change]) -> Option<usize> {
        if self.spilled.is_empty() {
            return None;
        }
        self.spilled.get(self.sites_of(changes).first()?).copied()
    }

    /// A further form, compiled when it is first needed.
    pub(super) fn form(
        &self,
        workspace: &Workspace<'_>,
        variant: &Variant,
        index: usize,
    ) -> Option<&Form> {
        let (statements, form) = &self.further[index];
        let compile = || {
            let sketch = self.file.sketch(statements, self.holes.start);
            let outline = &self.file.outline;
            // Without it the candidates are compiled one by one, which reports any error.
            Form::compile(workspace, variant, self.id, outline, sketch).ok()
        };
        form.get_or_init(compile).as_ref()
    }

    /// The sites that the changes touch.
    pub fn sites_of(&self, changes: &[Change]) -> Vec<usize> {
        let site = |node| {
            self.file
                .outline
                .ancestors(node)
                .find_map(|above| self.sites.get(&above).copied())
        };
        let mut sites: Vec<usize> = changes
            .iter()
            .flat_map(Change::nodes)
            .filter_map(site)
            .collect();
        sites.sort_unstable();
        sites.dedup();
        sites
    }

    /// The variant with the changes in its text, not yet compiled. `None` if they cannot be written.
    pub fn apply(
        &self,
        workspace: &Workspace<'_>,
        base: &Variant,
        changes: &[Change],
    ) -> Result<Option<Variant>> {
        let mut variant = base.clone();
        let Some(edited) = self
            .file
            .edits(changes)
            .and_then(|edits| self.file.outline.source.edited(&edits))
        else {
            return Ok(None);
        };
        if edited.text != self.file.outline.source.text {
            variant.files.insert(self.id, Arc::new(edited));
        }
        for change in changes {
            let Change::Constant { field, value, .. } = change else {
                continue;
            };
            let field = &self.file.types()[*field];
            let Some(file) = workspace.declaring(&field.owner) else {
                return Ok(None);
            };
            let outline = outline(workspace, &variant, file, &[])?;
            let edit =
                crate::synthesize::constant_edit(&outline, &field.owner, &field.name, *value);
            let Some(edited) = edit.and_then(|edit| outline.source.edited(&[edit])) else {
                return Ok(None);
            };
            variant.files.insert(file, Arc::new(edited));
            variant.constants.push(field.name.clone());
        }
        Ok(Some(variant))
    }
}
