//! One compiled form of a file's sketch, with as many of its holes as javac accepts.

use crate::error::Result;
use crate::jvm::{Compilation, CompileError};
use crate::source::outline::{Outline, Syntax};
use crate::source::{HoleAt, Sketch, Source, Span};
use crate::workspace::{FileId, Variant, Workspace};
use std::path::PathBuf;

/// Each attempt takes out the holes that javac refused in the one before.
const ATTEMPTS: usize = 8;

pub struct Form {
    pub sketch: Sketch,
    /// Without them the candidates are compiled one by one.
    pub classes: Option<PathBuf>,
    /// A method was too large for all its holes.
    pub(super) is_cut_short: bool,
}

/// What the build demands of real code, such as no warnings, is not asked of a sketch.
pub(super) fn lenient(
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

impl Form {
    pub(super) fn compile(
        workspace: &Workspace<'_>,
        variant: &Variant,
        file: FileId,
        outline: &Outline,
        sketch: Sketch,
    ) -> Result<Self> {
        let mut form = Self {
            sketch,
            classes: None,
            is_cut_short: false,
        };
        // A hole would evaluate its candidates on classes that are not the runner's.
        let attempts = if workspace.manners.any_has_own_loader() {
            0
        } else {
            ATTEMPTS
        };
        for _ in 0..attempts {
            let Some((source, spans)) = form.sketch.render(outline) else {
                break;
            };
            let compilation = lenient(workspace, variant, file, &source)?;
            let errors = workspace.javac.lock().compile(&compilation)?;
            let Some(first) = errors.first() else {
                form.classes = Some(compilation.out);
                return Ok(form);
            };
            workspace.progress.detail(&format!(
                "javac refused {} holes, the first with: {}",
                errors.len(),
                first.text.lines().next().unwrap_or_default()
            ));
            form.is_cut_short |= errors.iter().any(|error| error.code.contains("limit."));
            if !form.retreat(outline, &source, &spans, &errors) {
                break;
            }
        }
        if attempts > 0 {
            workspace.progress.note(&format!(
                "Slower for {}: javac refuses the file with holes, so its candidates are compiled one by one",
                workspace.sources.relative(&outline.source.path)
            ));
        }
        form.sketch.holes.clear();
        form.is_cut_short = false;
        Ok(form)
    }

    /// Returns false if no error has to do with a hole.
    fn retreat(
        &mut self,
        outline: &Outline,
        sketch: &Source,
        spans: &[(Span, HoleAt)],
        errors: &[CompileError],
    ) -> bool {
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
}
