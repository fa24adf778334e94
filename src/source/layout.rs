//! Writes statements and imports in the layout that the file already has.

use super::outline::{NodeId, Outline, Role, Syntax};
use super::{Edit, Place, Span};
use regex::Regex;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// New code is given as lines. Each tab at a line's start stands for one level of indentation.
#[derive(Debug)]
pub struct Layout {
    unit: String,
    if_keyword: &'static str,
    braces_always: bool,
    brace_on_own_line: bool,
}

impl Layout {
    pub fn of(outline: &Outline) -> Self {
        let source = &outline.source;
        let mut units: BTreeMap<&str, usize> = BTreeMap::new();
        for line in 2..=source.line_count() {
            let indentation = |line| source.indentation(source.line_span(line).start);
            let deeper = indentation(line)
                .strip_prefix(indentation(line - 1))
                .filter(|unit| !unit.is_empty());
            if let Some(unit) = deeper.filter(|_| source.line(line - 1).trim_end().ends_with('{')) {
                *units.entry(unit).or_default() += 1;
            }
        }
        let count = |pattern: &LazyLock<Regex>| pattern.find_iter(&source.text).count();
        static BARE: LazyLock<Regex> =
            LazyLock::new(|| regex(r"\bif ?\(.*\)\s*(return|throw|continue|break)\b"));
        static BRACED: LazyLock<Regex> =
            LazyLock::new(|| regex(r"\bif ?\(.*\)\s*\{\s*(return|throw|continue|break)\b"));
        static OWN_LINE: LazyLock<Regex> = LazyLock::new(|| regex(r"\)[ \t]*\r?\n\s*\{"));
        static SAME_LINE: LazyLock<Regex> = LazyLock::new(|| regex(r"\)[ \t]*\{"));
        let is_tight = source.text.matches("if(").count() > source.text.matches("if (").count();
        Self {
            unit: units
                .into_iter()
                .max_by_key(|(_, count)| *count)
                .map_or("    ", |(unit, _)| unit)
                .into(),
            if_keyword: if is_tight { "if" } else { "if " },
            braces_always: count(&BRACED) >= count(&BARE),
            brace_on_own_line: count(&OWN_LINE) > count(&SAME_LINE),
        }
    }

    fn opening(&self, condition: &str) -> Vec<String> {
        let head = format!("{}({condition})", self.if_keyword);
        if self.brace_on_own_line {
            vec![head, "{".into()]
        } else {
            vec![head + " {"]
        }
    }

    pub fn if_statement(&self, condition: &str, body: &str) -> Vec<String> {
        if self.braces_always {
            [
                self.opening(condition),
                vec![format!("\t{body}"), "}".into()],
            ]
            .concat()
        } else {
            vec![
                format!("{}({condition})", self.if_keyword),
                format!("\t{body}"),
            ]
        }
    }

    /// The lines as they follow the indentation of the statement at `offset`.
    fn join(&self, outline: &Outline, offset: usize, lines: &[String]) -> String {
        let indent = |line: &String| {
            let text = line.trim_start_matches('\t');
            self.unit.repeat(line.len() - text.len()) + text
        };
        lines
            .iter()
            .map(indent)
            .collect::<Vec<_>>()
            .join(&new_line(outline, offset))
    }

    pub fn insert(&self, outline: &Outline, place: Place, lines: &[String]) -> Vec<Edit> {
        let node = &outline[place.node];
        if hangs(outline, place.node) {
            let (before, after) = if place.after {
                (&[][..], lines)
            } else {
                (lines, &[][..])
            };
            return self.unfold(outline, place.node, before, 1, after);
        }
        let mut edits = self.braces(outline, place.node);
        let edit =
            if !starts_line(outline, node.start) || !ends_line(outline, node.end) && place.after {
                let text = lines
                    .iter()
                    .map(|line| line.trim())
                    .collect::<Vec<_>>()
                    .join(" ");
                if place.after {
                    Edit::insert(node.end, format!(" {text}"))
                } else {
                    Edit::insert(node.start, text + " ")
                }
            } else if place.after {
                Edit::insert(
                    line_end(outline, node.end),
                    new_line(outline, node.start) + &self.join(outline, node.start, lines),
                )
            } else {
                let start = if node.role == Role::Statement {
                    start_with_comments(outline, node.start)
                } else {
                    node.start
                };
                Edit::insert(
                    start,
                    self.join(outline, node.start, lines) + &new_line(outline, node.start),
                )
            };
        edits.insert(edits.len().min(1), edit);
        edits
    }

    /// Puts a statement that [`hangs`] into a block, so many levels deep and between new lines.
    fn unfold(
        &self,
        outline: &Outline,
        statement: NodeId,
        before: &[String],
        depth: usize,
        after: &[String],
    ) -> Vec<Edit> {
        let (source, Span { start, end }) = (&outline.source, outline[statement].span());
        let inside = |line: &String| format!("\t{line}");
        let brace: &[&str] = if self.brace_on_own_line {
            &["", "{"]
        } else {
            &[" {"]
        };
        let mut head = Vec::from_iter(brace.iter().copied().map(String::from));
        head.extend(before.iter().map(inside).chain(["\t".repeat(depth)]));
        let mut tail = vec![String::new()];
        tail.extend(after.iter().map(inside).chain(["}".into()]));
        let gap = source.text[..start].trim_end().len()..start;
        let mut edits = vec![Edit::replace(gap, self.join(outline, start, &head))];
        edits.extend(indented(outline, start..end, &self.unit.repeat(depth)));
        edits.push(Edit::insert(
            line_end(outline, end),
            self.join(outline, start, &tail),
        ));
        edits
    }

    /// Puts a body without braces into a block, so that it can take a second statement.
    fn braces(&self, outline: &Outline, statement: NodeId) -> Vec<Edit> {
        let node = &outline[statement];
        let Some(parent) = node.parent.filter(|_| node.role != Role::Statement) else {
            return Vec::new();
        };
        let head_end = outline.source.text[..node.start].trim_end().len();
        let head = outline.source.line(outline.source.line_of(head_end - 1));
        if !starts_line(outline, node.start) || head.contains("//") || !ends_line(outline, node.end)
        {
            return vec![Edit::insert(node.start, "{ "), Edit::insert(node.end, " }")];
        }
        let end = line_end(outline, node.end);
        vec![
            Edit::insert(head_end, " {"),
            Edit::insert(end, new_line(outline, outline[parent].start) + "}"),
        ]
    }

    /// Makes a statement the `else` of the braced `if` before it. `None` if anything stands between them.
    pub(crate) fn otherwise(
        &self,
        outline: &Outline,
        open: NodeId,
        statement: NodeId,
    ) -> Option<Vec<Edit>> {
        let (gap, Span { start, end }) = (
            outline[open].end..outline[statement].start,
            outline[statement].span(),
        );
        let is_plain = outline.text(open).ends_with('}')
            && outline.source.text[gap.clone()].trim().is_empty()
            && starts_line(outline, start)
            && ends_line(outline, end);
        let head: &[&str] = if self.brace_on_own_line {
            &["", "else", "{", "\t"]
        } else {
            &[" else {", "\t"]
        };
        let head = Vec::from_iter(head.iter().copied().map(String::from));
        let mut edits = vec![Edit::replace(gap, self.join(outline, start, &head))];
        edits.extend(indented(outline, start..end, &self.unit));
        edits.push(Edit::insert(
            line_end(outline, end),
            new_line(outline, start) + "}",
        ));
        is_plain.then_some(edits)
    }

    /// Puts the statements from `first` to `last` under a condition.
    pub fn guard(
        &self,
        outline: &Outline,
        first: NodeId,
        last: NodeId,
        condition: &str,
    ) -> Vec<Edit> {
        if hangs(outline, first) {
            return self.unfold(outline, first, &self.opening(condition), 2, &["}".into()]);
        }
        let (start, end) = (outline[first].start, outline[last].end);
        let mut edits = self.braces(outline, first);
        let closing = edits.pop();
        if starts_line(outline, start) && ends_line(outline, end) {
            let head = self.join(outline, start, &self.opening(condition));
            edits.push(Edit::insert(
                start,
                head + &new_line(outline, start) + &self.unit,
            ));
            edits.extend(indented(outline, start..end, &self.unit));
            edits.push(Edit::insert(
                line_end(outline, end),
                new_line(outline, start) + "}",
            ));
        } else {
            edits.push(Edit::insert(
                start,
                format!("{}({condition}) {{ ", self.if_keyword),
            ));
            edits.push(Edit::insert(end, " }"));
        }
        edits.extend(closing);
        edits
    }

    /// Puts a run of statements into a `try` with one clause, which gets `body` and the statement
    /// that is `moved` there. `None` unless they have their lines to themselves.
    pub(crate) fn attempt(
        &self,
        outline: &Outline,
        run: &RangeInclusive<NodeId>,
        moved: Option<NodeId>,
        clause: &str,
        body: &[String],
    ) -> Option<Edit> {
        let source = &outline.source;
        let lines_of = |first: NodeId, last: NodeId| {
            let (start, end) = (outline[first].start, outline[last].end);
            (starts_line(outline, start) && ends_line(outline, end)).then(|| {
                source.line_of(start_with_comments(outline, start))..=source.line_of(end - 1)
            })
        };
        let all = lines_of(*run.start(), *run.end())?;
        let moved = match moved {
            Some(statement) => Some(lines_of(statement, statement)?),
            None => None,
        };
        let start = start_with_comments(outline, outline[*run.start()].start);
        let margin = source.indentation(start);
        let inside = |number| match source.line(number) {
            line if line.trim().is_empty() => String::new(),
            line => [
                margin,
                &self.unit,
                line.strip_prefix(margin).unwrap_or(line),
            ]
            .concat(),
        };
        let (moved, kept): (Vec<u32>, Vec<u32>) =
            all.partition(|line| moved.as_ref().is_some_and(|it| it.contains(line)));
        let (opening, middle) = match self.brace_on_own_line {
            true => (
                vec!["try", "{"],
                vec!["}".into(), clause.into(), "{".into()],
            ),
            false => (vec!["try {"], vec![format!("}} {clause} {{")]),
        };
        let mut lines = Vec::from_iter(opening.iter().map(|line| [margin, line].concat()));
        lines.extend(kept.into_iter().map(inside));
        lines.extend(middle.iter().map(|line| [margin, line].concat()));
        lines.extend(moved.into_iter().map(inside));
        lines.extend(body.iter().map(|line| [margin, &self.unit, line].concat()));
        lines.push([margin, "}"].concat());
        Some(Edit::replace(
            start..line_end(outline, outline[*run.end()].end),
            &lines.join(source.line_end(start))[margin.len()..],
        ))
    }

    pub fn delete(outline: &Outline, statement: NodeId) -> Edit {
        let node = &outline[statement];
        let (before, after) = outline.siblings(statement);
        let is_alone = before.is_empty()
            && after.is_empty()
            && outline.parent_syntax(statement) == Syntax::Block;
        let branch = node.parent.filter(|_| is_alone).unwrap_or(statement);
        let holder = outline[branch]
            .parent
            .filter(|holder| outline[*holder].syntax == Syntax::If);
        match holder.map(|holder| (holder, &outline[holder].children[..])) {
            // An `else` with nothing left in it goes too, and so does such an `if`.
            Some((_, [_, then, otherwise])) if *otherwise == branch => {
                Edit::replace(outline[*then].end..outline[branch].end, "")
            }
            Some((holder, [_, _])) if outline[holder].role == Role::Statement => {
                Edit::replace(whole_lines(outline, outline[holder].span()), "")
            }
            _ if node.role == Role::Statement => {
                Edit::replace(whole_lines(outline, node.span()), "")
            }
            _ => Edit::replace(node.span(), "{ }"),
        }
    }

    /// Adds an import where it sorts among the others.
    pub fn import(outline: &Outline, name: &str) -> Edit {
        static PACKAGE: LazyLock<Regex> = LazyLock::new(|| regex(r"(?m)^\s*package\s[^;]*;"));
        let (source, line) = (&outline.source, format!("import {name};"));
        let imports = outline
            .all()
            .filter(|id| outline[*id].syntax == Syntax::Import);
        let shared = |id: &NodeId| {
            outline
                .text(*id)
                .bytes()
                .zip(line.bytes())
                .take_while(|(a, b)| a == b)
                .count()
        };
        let is_earlier = |id: &NodeId| outline.text(*id) < line.as_str();
        let position = |id: &NodeId| {
            if is_earlier(id) {
                outline[*id].start.cast_signed()
            } else {
                -outline[*id].start.cast_signed()
            }
        };
        match imports.max_by_key(|id| (shared(id), position(id))) {
            Some(near) if is_earlier(&near) => {
                let end = source.line_span(source.line_of(outline[near].start)).end;
                Edit::insert(end, line + source.line_end(outline[near].start))
            }
            Some(near) => Edit::insert(
                outline[near].start,
                line + source.line_end(outline[near].start),
            ),
            None => match PACKAGE.find(&source.text) {
                Some(package) => Edit::insert(
                    package.end(),
                    source.line_end(package.end()).repeat(2) + &line,
                ),
                None => Edit::insert(0, line + &source.line_end(0).repeat(2)),
            },
        }
    }
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("a valid pattern")
}

fn new_line(outline: &Outline, offset: usize) -> String {
    format!(
        "{}{}",
        outline.source.line_end(offset),
        outline.source.indentation(offset)
    )
}

fn starts_line(outline: &Outline, offset: usize) -> bool {
    let source = &outline.source;
    source.line_span(source.line_of(offset)).start + source.indentation(offset).len() == offset
}

/// Whether nothing but a line comment follows.
fn ends_line(outline: &Outline, offset: usize) -> bool {
    let rest = outline.source.text[offset
        ..outline
            .source
            .line_span(outline.source.line_of(offset - 1))
            .end]
        .trim();
    rest.is_empty() || rest.starts_with("//")
}

/// The line comments directly above a statement belong to it.
fn start_with_comments(outline: &Outline, start: usize) -> usize {
    let (source, indentation) = (&outline.source, outline.source.indentation(start));
    let is_comment = |line: &u32| {
        source
            .line(*line)
            .strip_prefix(indentation)
            .is_some_and(|text| text.starts_with("//"))
    };
    let first = (1..source.line_of(start))
        .rev()
        .take_while(is_comment)
        .last();
    first.map_or(start, |line| {
        source.line_span(line).start + indentation.len()
    })
}

/// The span with its lines' indentation and ends, if it has them to itself.
fn whole_lines(outline: &Outline, span: Span) -> Span {
    let source = &outline.source;
    if starts_line(outline, span.start) && ends_line(outline, span.end) {
        source.line_span(source.line_of(span.start)).start
            ..source.line_span(source.line_of(span.end - 1)).end
    } else {
        span
    }
}

/// Whether a body without braces begins on the line of its head and goes on below, as an `else if` does.
fn hangs(outline: &Outline, statement: NodeId) -> bool {
    let (source, node) = (&outline.source, &outline[statement]);
    node.role != Role::Statement
        && !starts_line(outline, node.start)
        && ends_line(outline, node.end)
        && source.line_of(node.start) < source.line_of(node.end - 1)
}

/// The end of the text of the line in which a node ends.
fn line_end(outline: &Outline, end: usize) -> usize {
    let line = outline.source.line_of(end - 1);
    outline.source.line_span(line).start + outline.source.line(line).len()
}

/// Indents the lines of a span after its first.
fn indented(outline: &Outline, span: Span, by: &str) -> Vec<Edit> {
    let source = &outline.source;
    (source.line_of(span.start) + 1..=source.line_of(span.end - 1))
        .filter(|line| !source.line(*line).trim().is_empty())
        .map(|line| Edit::insert(source.line_span(line).start, by))
        .collect()
}
