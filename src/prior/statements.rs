//! The statements that a fix may be said to be at, and how often each kind is the fixed one.

use super::difference::Difference;
use crate::source::outline::{NodeId, Outline, Role, Syntax};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Condition,
    LoopHeader,
    Return,
    Assignment,
    Declaration,
    Call,
    Throw,
    Other,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Condition => "condition",
            Self::LoopHeader => "loop header",
            Self::Return => "return",
            Self::Assignment => "assignment",
            Self::Declaration => "declaration",
            Self::Call => "call",
            Self::Throw => "throw",
            Self::Other => "other",
        }
    }

    /// `None` for a node that is never a suspect.
    pub fn of(outline: &Outline, id: NodeId) -> Option<Self> {
        let node = &outline[id];
        Some(match node.syntax {
            _ if node.role == Role::Header => return None,
            Syntax::If => Self::Condition,
            Syntax::While | Syntax::DoWhile | Syntax::For | Syntax::ForEach => Self::LoopHeader,
            Syntax::Return => Self::Return,
            Syntax::Throw => Self::Throw,
            Syntax::Variable if outline.child(id, Role::Value).is_some() => Self::Declaration,
            Syntax::Evaluate => match outline[*node.children.first()?].syntax {
                Syntax::Assign(_) | Syntax::Increment(_) => Self::Assignment,
                _ => Self::Call,
            },
            Syntax::Switch | Syntax::Synchronized | Syntax::Break | Syntax::Continue => Self::Other,
            Syntax::Yield | Syntax::Assert => Self::Other,
            _ => return None,
        })
    }
}

/// The statements whose candidates may hold the fix, likeliest first.
pub fn sites(outline: &Outline, difference: &Difference<'_>) -> Vec<NodeId> {
    let suspects: Vec<_> = (outline.all().filter(|id| Kind::of(outline, *id).is_some())).collect();
    let at = |token: usize| {
        let offset = difference.before.get(token)?.start;
        (suspects.iter().copied()).rfind(|id| outline[*id].span().contains(&offset))
    };
    let (first, earliest) = (difference.head, difference.earliest());
    if difference.is_within_statement() {
        return at(first).or(at(earliest)).into_iter().collect();
    }
    let starts_at =
        |token: usize| at(token).filter(|id| outline[*id].start == difference.before[token].start);
    // What is inserted at the end of a block belongs to the statement before it.
    let before = earliest.checked_sub(1).and_then(|last| {
        let end = difference.before[last].start + 1;
        (suspects.iter().copied()).find(|id| outline[*id].end == end)
    });
    let last = (difference.old().len().checked_sub(1)).and_then(|length| at(first + length));
    let mut sites = Vec::new();
    let likely = [
        starts_at(earliest),
        starts_at(first),
        before,
        at(first),
        last,
    ];
    for site in likely.into_iter().flatten() {
        if !sites.contains(&site) {
            sites.push(site);
        }
    }
    sites
}

/// The kind of a fixed statement, and those of all the statements of its method.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Among {
    pub fixed: Kind,
    pub all: Vec<Kind>,
}

impl Among {
    /// Log statements and assertions are left out, since their fixes are.
    pub fn of(outline: &Outline, difference: &Difference<'_>, fixed: NodeId) -> Option<Self> {
        let counts = |id: &NodeId| {
            let first =
                (difference.before).partition_point(|token| token.start < outline[*id].start);
            (difference.before.get(first)).is_some_and(|token| token.start < outline[*id].end)
        };
        let method = outline.descendants(outline.member_of(fixed));
        Some(Self {
            fixed: Kind::of(outline, fixed)?,
            all: (method.filter(counts).filter_map(|id| Kind::of(outline, id))).collect(),
        })
    }
}

/// For each kind: how many fixes were at it, and how many would be if all statements of a method
/// were alike. Methods with one statement say nothing.
pub fn counts<'a>(fixes: impl Iterator<Item = &'a Among>) -> Vec<(Kind, usize, f64)> {
    let mut counts = std::collections::BTreeMap::<Kind, (usize, f64)>::new();
    for among in fixes.filter(|among| among.all.len() > 1) {
        counts.entry(among.fixed).or_default().0 += 1;
        for kind in &among.all {
            counts.entry(*kind).or_default().1 += 1.0 / among.all.len() as f64;
        }
    }
    (counts
        .into_iter()
        .map(|(kind, (seen, expected))| (kind, seen, expected)))
    .collect()
}
