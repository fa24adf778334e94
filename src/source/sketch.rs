//! A sketch: the file with a hole at every place that a candidate may change, compiled once.
//!
//! A closed hole runs the original code. Every line keeps its number.

use super::outline::{NodeId, Outline, Role, Syntax};
use super::types::TypeId;
use super::{Edit, Place, Source, Span, Variable};
use std::collections::BTreeMap;
use std::fmt::Write;

const RUNTIME: &str = "dev.netrep.runtime.Hole";
const ASSIGNABLE_LOCALS: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum HoleAt {
    /// Gives the value of an expression.
    Value(NodeId),
    /// Runs an inserted statement.
    Between(Place),
    /// Decides whether a statement is skipped.
    Skip(NodeId),
}

impl HoleAt {
    pub fn place(self) -> Place {
        match self {
            Self::Value(node) | Self::Skip(node) => Place::before(node),
            Self::Between(place) => place,
        }
    }
}

/// What only the method's own code can do for a candidate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Take the value, or skip the statement.
    Take,
    Return,
    Continue,
    Break,
    Assign(NodeId),
}

#[derive(Debug, Clone)]
pub struct Hole {
    pub id: u32,
    /// In the order of the array that the hole passes on.
    pub variables: Vec<Variable>,
    actions: Vec<Action>,
    /// The type of a value, and how the sketch spells it.
    pub value: Option<(TypeId, String)>,
}

impl Hole {
    pub fn code(&self, action: Action) -> Option<i32> {
        self.actions
            .iter()
            .position(|known| *known == action)
            .map(|index| index as i32 + 1)
    }
}

#[derive(Debug, Default)]
pub struct Sketch {
    pub holes: BTreeMap<HoleAt, Hole>,
}

/// Text that a hole puts into the file. They sort so that holes nest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Piece {
    offset: usize,
    opens: bool,
    depth: isize,
    hole: HoleAt,
    text: String,
}

impl Sketch {
    pub fn add(&mut self, outline: &Outline, at: HoleAt, id: u32, value: Option<(TypeId, String)>) {
        let place = at.place();
        let variables = outline.variables(place);
        let mut actions = Vec::new();
        if let HoleAt::Between(_) = at {
            actions.extend(outline.return_type(place.node).map(|_| Action::Return));
            actions.extend(
                outline
                    .may_jump(place.node, false)
                    .then_some(Action::Continue),
            );
            actions.extend(outline.may_jump(place.node, true).then_some(Action::Break));
            let locals = variables.iter().filter_map(|variable| match variable {
                Variable::Local(local) if outline.is_assignable_at(*local, place) => {
                    Some(Action::Assign(*local))
                }
                _ => None,
            });
            actions.extend(locals.take(ASSIGNABLE_LOCALS));
        } else {
            actions.push(Action::Take);
        }
        self.holes.insert(
            at,
            Hole {
                id,
                variables,
                actions,
                value,
            },
        );
    }

    /// Returns the sketch's source, and where in it the text of each hole is.
    pub fn render(&self, outline: &Outline) -> Option<(Source, Vec<(Span, HoleAt)>)> {
        let mut pieces = Vec::new();
        for (at, hole) in &self.holes {
            let node = at.place().node;
            let (layer, open, close) = wrapping(outline, *at, hole);
            let depth = (outline.ancestors(node).count() * 4 + layer).cast_signed();
            let (open, close) =
                if outline[node].role == Role::Statement || matches!(at, HoleAt::Value(_)) {
                    (open, close)
                } else {
                    (format!("{{{open}"), format!("{close}}}"))
                };
            pieces.push(Piece {
                offset: outline[node].start,
                opens: true,
                depth,
                hole: *at,
                text: open,
            });
            pieces.push(Piece {
                offset: outline[node].end,
                opens: false,
                depth: -depth,
                hole: *at,
                text: close,
            });
        }
        pieces.sort();
        let mut added = 0;
        let spans = pieces.iter().map(|piece| {
            added += piece.text.len();
            (
                piece.offset + added - piece.text.len()..piece.offset + added,
                piece.hole,
            )
        });
        let spans = spans.collect();
        let edits: Vec<Edit> = pieces
            .into_iter()
            .map(|piece| Edit::insert(piece.offset, piece.text))
            .collect();
        Some((outline.source.edited(&edits)?, spans))
    }

    /// Takes out what javac refused at a hole: first the variable or the actions, then the hole.
    pub fn retreat(&mut self, outline: &Outline, at: HoleAt, refused: &str) {
        let Some(hole) = self.holes.get_mut(&at) else {
            return;
        };
        let word = refused
            .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$')
            .next()
            .unwrap_or_default();
        let named = |variable: &Variable| matches!(variable, Variable::Local(local) if outline[*local].name == word);
        if let Some(index) = hole.variables.iter().position(named) {
            hole.variables.remove(index);
            hole.actions.retain(
                |action| !matches!(action, Action::Assign(local) if outline[*local].name == word),
            );
        } else if matches!(at, HoleAt::Between(_)) && !hole.actions.is_empty() {
            hole.actions.clear();
        } else {
            self.holes.remove(&at);
        }
    }

    /// Makes the holes of a member simpler, for an error that is in none of them. Returns false if it has none.
    pub fn simplify(&mut self, outline: &Outline, member: NodeId, is_too_large: bool) -> bool {
        let inside: Vec<HoleAt> = self
            .holes
            .keys()
            .copied()
            .filter(|at| outline.contains(member, at.place().node))
            .collect();
        let changes_flow = |at: &HoleAt| {
            matches!(at, HoleAt::Skip(_))
                || matches!(at, HoleAt::Between(_)) && !self.holes[at].actions.is_empty()
        };
        if !is_too_large && inside.iter().any(changes_flow) {
            for at in inside.iter().filter(|at| !matches!(at, HoleAt::Value(_))) {
                self.retreat(outline, *at, "");
            }
        } else {
            // Holes are numbered from the likeliest statement on.
            let mut ids: Vec<u32> = inside.iter().map(|at| self.holes[at].id).collect();
            ids.sort_unstable();
            let dropped = ids.split_off(if is_too_large { ids.len() / 3 } else { 0 });
            self.holes
                .retain(|_, hole| dropped.binary_search(&hole.id).is_err());
        }
        !inside.is_empty()
    }
}

/// How far inside the node's other holes this one is, and its text before and after the node.
fn wrapping(outline: &Outline, at: HoleAt, hole: &Hole) -> (usize, String, String) {
    let innermost = hole
        .variables
        .iter()
        .find(|variable| matches!(variable, Variable::This(_)));
    let name = |variable: &Variable| match variable {
        Variable::Local(local) => outline[*local].name.clone(),
        Variable::This(_) if Some(variable) == innermost => "this".into(),
        Variable::This(class) => format!(
            "{}.this",
            outline.types[outline[*class].ty.unwrap_or_default()].brief_without_arguments()
        ),
    };
    let variables: Vec<String> = hole.variables.iter().map(name).collect();
    let visit = format!(
        "{RUNTIME}.on({0})&&{RUNTIME}.at({0},new java.lang.Object[]{{{1}}})",
        hole.id,
        variables.join(",")
    );
    match (at, &hole.value) {
        (HoleAt::Value(node), Some((ty, name))) => {
            // Both branches get one type, or the conditional would unbox or widen them.
            let own = outline[node].ty.unwrap_or(*ty);
            let cast =
                if ty.is_primitive() && own != *ty || own.is_primitive() && !ty.is_primitive() {
                    format!("({name})")
                } else {
                    String::new()
                };
            let narrowing = if own == TypeId::INT && ty.unboxed() < own {
                format!("({})", outline.types[ty.unboxed()].name)
            } else {
                String::new()
            };
            (
                3,
                format!("({visit}?{}:{cast}{narrowing}(", answer(*ty, name)),
                "))".into(),
            )
        }
        (HoleAt::Between(place), _) => {
            let statement = format!("if({visit}){{{}}}", dispatch(outline, place.node, hole));
            if place.after {
                (0, String::new(), statement)
            } else {
                (1, statement, String::new())
            }
        }
        _ => (2, format!("if(!({visit})){{"), "}".into()),
    }
}

fn dispatch(outline: &Outline, node: NodeId, hole: &Hole) -> String {
    let value = |ty: Option<TypeId>| match ty {
        None | Some(TypeId::VOID) => String::new(),
        Some(ty) => answer(ty, &outline.types[ty].name),
    };
    let mut text = String::new();
    for (code, action) in (1..).zip(&hole.actions) {
        let statement = match action {
            Action::Take => String::new(),
            Action::Return => format!("return {}", value(outline.return_type(node))),
            Action::Continue => "continue".into(),
            Action::Break => "break".into(),
            Action::Assign(local) => {
                format!("{}={}", outline[*local].name, value(outline[*local].ty))
            }
        };
        let _ = write!(text, "if({RUNTIME}.is({code})){statement};");
    }
    text
}

fn answer(ty: TypeId, name: &str) -> String {
    let getter = match ty {
        TypeId::BOOLEAN => "truth",
        TypeId::FLOAT | TypeId::DOUBLE => "real",
        _ if ty.is_primitive() => "integer",
        _ => "object",
    };
    format!("({name}){RUNTIME}.{getter}()")
}

impl Outline {
    /// Whether a statement can be put at the place.
    pub fn takes_insertion(&self, place: Place) -> bool {
        let node = place.node;
        let (before, after) = self.siblings(node);
        // `int a = 1, b = 2;` is two nodes that begin together.
        let neighbour = if place.after {
            after.first()
        } else {
            before.first()
        };
        self.is_statement(node)
            && neighbour.is_none_or(|other| self[*other].start != self[node].start)
            && self[node].syntax != Syntax::Block
            && if place.after {
                self.completes_normally(node)
            } else {
                !self.is_constructor_call(node)
            }
    }
}
