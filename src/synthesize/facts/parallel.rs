//! Compares a changed line, before and after, with the lines of the file that are much like it.

use crate::source::Edit;
use crate::synthesize::change::Change;
use crate::synthesize::file::File;
use crate::synthesize::tokens;

/// A shorter line is like too many others.
const FEWEST_TOKENS: usize = 7;
/// Lines are parallel if at most one token in so many differs.
const TOKENS_PER_DIFFERENCE: usize = 6;

impl File<'_> {
    /// Whether the parallel lines agree with the change, and a clause on it. `None` if they do not tell.
    pub(super) fn parallel(&self, changes: &[Change]) -> Option<(bool, String)> {
        let (source, edits) = (&self.outline.source, self.edits(changes)?);
        let changed: Vec<u32> = edits
            .iter()
            .map(|edit| source.line_of(edit.span.start))
            .collect();
        let others: Vec<(u32, Vec<&str>)> = (1..=source.line_count())
            .filter(|line| !changed.contains(line))
            .map(|line| (line, tokens::shape(source.line(line))))
            .collect();
        edits
            .iter()
            .filter(|edit| !edit.span.is_empty() && !edit.text.is_empty())
            .find_map(|edit| self.vote(edit, &others))
    }

    fn vote(&self, edit: &Edit, others: &[(u32, Vec<&str>)]) -> Option<(bool, String)> {
        let source = &self.outline.source;
        let own = source.line_of(edit.span.start);
        let line = source.line_span(own);
        // An expression may go on in further lines, if the edit leaves those as they are.
        let end = edit.span.end.min(line.end);
        let text = [
            &source.text[line.start..edit.span.start],
            edit.text.strip_suffix(&source.text[end..edit.span.end])?,
            &source.text[end..line.end],
        ]
        .concat();
        let (old, new) = (tokens::shape(source.line(own)), tokens::shape(&text));
        let leeway = old.len().max(new.len()) / TOKENS_PER_DIFFERENCE;
        let (mut agreeing, mut disagreeing) = (Vec::new(), Vec::new());
        for (number, other) in others
            .iter()
            .filter(|(_, other)| other.len() >= FEWEST_TOKENS)
        {
            let (before, after) = (
                strsim::generic_levenshtein(&old, other),
                strsim::generic_levenshtein(&new, other),
            );
            if after < before && after <= leeway {
                agreeing.push(*number);
            } else if before < after && before <= leeway {
                disagreeing.push(*number);
            }
        }
        let nearest = |lines: &[u32]| lines.iter().copied().min_by_key(|line| line.abs_diff(own));
        match (nearest(&agreeing), nearest(&disagreeing)) {
            (Some(line), _) if agreeing.len() > disagreeing.len() => {
                Some((true, format!("it makes the line agree with line {line}")))
            }
            (None, Some(line)) => Some((
                false,
                format!("it makes the line differ from line {line}, which was like it"),
            )),
            _ => None,
        }
    }
}
