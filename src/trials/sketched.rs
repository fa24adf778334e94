//! A suspect file made ready for the search: outlined by javac, and compiled with its holes.

use crate::error::Result;
use crate::jvm::{Compilation, CompileError};
use crate::source::outline::{NodeId, Outline, Syntax};
use crate::source::{HoleAt, Sketch, Source, Span};
use crate::suspects::Site;
use crate::synthesize::{Change, EffectOf, File};
use crate::workspace::{FileId, Variant, Workspace};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

/// Each attempt takes out the holes that javac refused in the one before.
const ATTEMPTS: usize = 8;

pub struct Sketched<'a> {
    pub id: FileId,
    pub file: File<'a>,
    pub sketch: Sketch,
    /// The sketch's classes. Without them the file's candidates are compiled one by one.
    pub classes: Option<PathBuf>,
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

/// What the build demands of real code, such as no warnings, is not asked of a sketch.
fn lenient(
    workspace: &Workspace<'_>,
    variant: &Variant,
    file: FileId,
    source: &Source,
) -> Result<Compilation> {
    let mut compilation =
        workspace.compilation(workspace.sources.module(file), &[source], &variant.overlay)?;
    compilation.options.retain(|option| {
        !["-Werror", "-Xlint", "-Xdoclint"]
            .iter()
            .any(|start| option.starts_with(start))
    });
    compilation.classpath.push(workspace.agent.jar.clone());
    Ok(compilation)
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
            file,
            sketch,
            classes: None,
            statements,
            sites,
        };
        sketched.compile(workspace, variant)?;
        Ok(sketched)
    }

    fn compile(&mut self, workspace: &Workspace<'_>, variant: &Variant) -> Result<()> {
        // A hole would evaluate its candidates on classes that are not the runner's.
        let attempts = if workspace.manners.any_has_own_loader() {
            0
        } else {
            ATTEMPTS
        };
        let (name, mut is_too_large) = (
            workspace.sources.relative(&self.file.outline.source.path),
            false,
        );
        let tell = |what: &str| {
            workspace.progress.note(&format!(
                "Slower for {name}: {what} are compiled one by one"
            ))
        };
        for _ in 0..attempts {
            let Some((source, spans)) = self.sketch.render(&self.file.outline) else {
                break;
            };
            let compilation = lenient(workspace, variant, self.id, &source)?;
            let errors = workspace.javac.lock().compile(&compilation)?;
            let Some(first) = errors.first() else {
                if is_too_large {
                    tell(
                        "a method is too large for holes at all its statements, so the candidates of the less likely ones",
                    );
                }
                self.classes = Some(compilation.out);
                return Ok(());
            };
            workspace.progress.detail(&format!(
                "javac refused {} holes, the first with: {}",
                errors.len(),
                first.text.lines().next().unwrap_or_default()
            ));
            is_too_large |= errors.iter().any(|error| error.code.contains("limit."));
            if !self.retreat(&source, &spans, &errors) {
                break;
            }
        }
        if attempts > 0 {
            tell("javac refuses the file with holes, so its candidates");
        }
        self.sketch.holes.clear();
        Ok(())
    }

    /// Returns false if no error has to do with a hole.
    fn retreat(
        &mut self,
        sketch: &Source,
        spans: &[(Span, HoleAt)],
        errors: &[CompileError],
    ) -> bool {
        let outline = &self.file.outline;
        let (mut changed, mut simplified, mut retreated) = (false, Vec::new(), Vec::new());
        for error in errors {
            let offset = sketch.from_units(error.position);
            let is_too_large = error.code.contains("limit.");
            if let Some((_, hole)) = spans
                .iter()
                .find(|(span, _)| span.contains(&offset) && !is_too_large)
            {
                if !retreated.contains(hole) {
                    retreated.push(*hole);
                    self.sketch.retreat(outline, *hole, &sketch.text[offset..]);
                }
                changed = true;
                continue;
            }
            let original = offset
                - spans
                    .iter()
                    .filter(|(span, _)| span.start < offset)
                    .map(|(span, _)| span.end.min(offset) - span.start)
                    .sum::<usize>();
            let Some(node) = outline
                .all()
                .filter(|id| outline[*id].span().contains(&original))
                .last()
            else {
                continue;
            };
            let value = outline
                .ancestors(node)
                .map(HoleAt::Value)
                .find(|at| self.sketch.holes.contains_key(at));
            let is_about_flow =
                error.code.contains("var.") || error.code.contains("ret.") || is_too_large;
            // An initializer that is too large, or a final field without a value, is the whole class's.
            let member = outline.member_of(node);
            let is_field = outline[member].syntax == Syntax::Variable;
            let scope = outline[member]
                .parent
                .filter(|_| is_field && is_about_flow)
                .unwrap_or(member);
            match value.filter(|_| !is_about_flow) {
                Some(value) => changed |= self.sketch.holes.remove(&value).is_some(),
                None if simplified.contains(&scope) => {}
                None => {
                    simplified.push(scope);
                    changed |= self.sketch.simplify(outline, scope, is_too_large);
                }
            }
        }
        changed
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
