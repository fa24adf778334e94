//! Control that goes the wrong way: a missing or wrong jump, and statements in the wrong order.

use super::assignments::parts;
use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::{Edit, Place};
use crate::synthesize::change::{Candidate, Change, Statement, Weakness};

/// How many statements one is moved past, at most.
const FARTHEST: usize = 4;

pub fn propose(spot: &mut Spot<'_>) {
    jumps(spot);
    if let Some(moved) = as_statement(spot, spot.statement) {
        move_around(spot, &moved);
    }
    swap_with_next(spot);
    hoist(spot);
    restructure(spot);
    otherwise(spot);
}

/// A call or an assignment that a worker can run elsewhere.
pub fn as_statement(spot: &Spot<'_>, node: NodeId) -> Option<Statement> {
    let inner = spot
        .outline
        .child(node, Role::Value)
        .filter(|_| spot.outline[node].syntax == Syntax::Evaluate)?;
    let statement = match parts(spot, inner) {
        Some((target, operator, value)) => Statement::Assign(target, operator, value),
        None => Statement::Evaluate(spot.file.expr(inner)?.clone()),
    };
    statement
        .exprs()
        .iter()
        .all(|expr| expr.is_live)
        .then_some(statement)
}

fn jumps(spot: &mut Spot<'_>) {
    let (outline, statement) = (spot.outline, spot.statement);
    let may_return = outline.return_type(statement) == Some(crate::source::types::TypeId::VOID);
    let options = [
        (
            Statement::Break,
            Syntax::Break,
            outline.may_jump(statement, true),
        ),
        (
            Statement::Continue,
            Syntax::Continue,
            outline.may_jump(statement, false),
        ),
        (Statement::Return(None), Syntax::Return, may_return),
    ];
    let after = Place::after(statement);
    let is_last = outline.siblings(statement).1.is_empty() && outline.takes_insertion(after);
    let holder = outline
        .ancestors(statement)
        .skip(1)
        .find(|id| outline[*id].syntax != Syntax::Block)
        .map(|id| outline[id].syntax);
    for (jump, syntax, _) in options.into_iter().filter(|(.., allowed)| *allowed) {
        match outline[statement].syntax {
            own @ (Syntax::Break | Syntax::Continue | Syntax::Return) if own != syntax => {
                spot.offer(
                    Candidate::of(
                        Change::Substitute(statement, jump),
                        if own == Syntax::Return {
                            cost!(spot, "jump.for_return")
                        } else {
                            cost!(spot, "jump.other")
                        },
                    )
                    .pattern(format!("{own:?} {syntax:?}")),
                );
            }
            Syntax::Throw => spot.offer(
                Candidate::of(
                    Change::Substitute(statement, jump),
                    cost!(spot, "jump.for_throw"),
                )
                .weak(Some(Weakness::SwallowsException)),
            ),
            _ if is_last && holder == Some(Syntax::Case) && syntax == Syntax::Break => spot.offer(
                Candidate::of(Change::Insert(after, jump), cost!(spot, "jump.ends_case"))
                    .pattern("break"),
            ),
            _ if is_last && matches!(holder, Some(Syntax::If | Syntax::Catch)) => spot.change(
                Change::Insert(after, jump),
                if syntax == Syntax::Break {
                    cost!(spot, "jump.break")
                } else {
                    cost!(spot, "jump.ends_branch")
                },
            ),
            _ => {}
        }
    }
}

fn move_around(spot: &mut Spot<'_>, moved: &Statement) {
    let (outline, statement) = (spot.outline, spot.statement);
    let (before, after) = outline.siblings(statement);
    let mut places: Vec<(Place, Cost)> = Vec::new();
    let distance = |steps: usize| cost!(spot, "move.along") + cost!(spot, "move.steps", steps);
    places.extend(
        before
            .iter()
            .take(FARTHEST)
            .enumerate()
            .map(|(steps, other)| (Place::before(*other), distance(steps))),
    );
    for (steps, other) in after.iter().take(FARTHEST).enumerate() {
        let place = after
            .get(steps + 1)
            .map_or(Place::after(*other), |next| Place::before(*next));
        places.push((place, distance(steps) + cost!(spot, "move.later")));
    }
    // Out of the branch or loop that it is in, and into the one next to it.
    let holder = outline
        .ancestors(statement)
        .skip(1)
        .find(|id| outline[*id].role == Role::Statement);
    if let Some(holder) =
        holder.filter(|holder| outline.function_of(*holder) == outline.function_of(statement))
    {
        let next = outline
            .siblings(holder)
            .1
            .first()
            .map_or(Place::after(holder), |next| Place::before(*next));
        places.extend([
            (Place::before(holder), cost!(spot, "move.out")),
            (next, cost!(spot, "move.out")),
        ]);
    }
    for (neighbour, is_later) in [(before.first(), false), (after.first(), true)] {
        for block in neighbour
            .into_iter()
            .flat_map(|neighbour| outline.children(*neighbour, Role::Body))
        {
            let inner: Vec<NodeId> = outline.children(block, Role::Statement).collect();
            let place = if is_later {
                inner.first().map(|first| Place::before(*first))
            } else {
                inner.last().map(|last| Place::after(*last))
            };
            places.extend(place.map(|place| (place, cost!(spot, "move.in"))));
        }
    }
    for (place, cost) in places
        .into_iter()
        .filter(|(place, _)| outline.takes_insertion(*place))
    {
        let variables = outline.variables(place);
        let is_visible = |local| variables.contains(&crate::source::Variable::Local(local));
        if outline
            .descendants(statement)
            .filter_map(|id| outline[id].declaration)
            .all(is_visible)
        {
            spot.change(Change::Move(statement, place, moved.clone()), cost);
        }
    }
}

/// A declaration or a check that comes after the statements which change or use what it reads.
fn hoist(spot: &mut Spot<'_>) {
    let (outline, statement) = (spot.outline, spot.statement);
    let exits = outline[statement].syntax == Syntax::If
        && outline[statement].children.len() == 2
        && !outline.completes_normally(outline[statement].children[1]);
    if outline[statement].syntax != Syntax::Variable && !exits {
        return;
    }
    let names = |node: NodeId| {
        spot.file
            .own_nodes(node)
            .into_iter()
            .filter(|id| spot.file.expr(*id).is_some())
            .map(|id| outline[id].name.as_str())
            .filter(|name| !name.is_empty())
            .collect::<Vec<_>>()
    };
    let (read, before) = (names(statement), outline.siblings(statement).0);
    let is_needed = |earlier: &&NodeId| {
        outline[**earlier]
            .uses
            .iter()
            .any(|name| outline.contains(statement, *name))
    };
    let passed: Vec<NodeId> = before
        .iter()
        .take(FARTHEST + 2)
        .take_while(|earlier| !is_needed(earlier))
        .copied()
        .collect();
    let touches = |earlier: &NodeId| {
        (exits || outline[*earlier].syntax == Syntax::Evaluate)
            && names(*earlier).iter().any(|name| read.contains(name))
    };
    // Past one statement it is that statement which moves.
    if let Some(first) = passed
        .iter()
        .rposition(touches)
        .filter(|steps| *steps > 0)
        .map(|steps| passed[steps])
    {
        let mut edits = spot.file.layout.insert(
            outline,
            Place::before(first),
            &[outline.text(statement).into()],
        );
        edits.push(crate::source::Layout::delete(outline, statement));
        let lines = [statement, first].map(|node| outline.source.line_of(outline[node].start));
        let summary = format!(
            "moves the statement at line {} before line {}",
            lines[0], lines[1]
        );
        spot.compiled(Text::new(summary, edits), cost!(spot, "move.hoist"));
    }
}

/// Declarations and compound statements cannot be run elsewhere by a hole, so their swap is compiled.
fn swap_with_next(spot: &mut Spot<'_>) {
    let (outline, first) = (spot.outline, spot.statement);
    let Some(second) = outline.siblings(first).1.first().copied() else {
        return;
    };
    let acts = |node: NodeId| {
        let is_effect = |id: NodeId| {
            spot.file
                .expr(id)
                .is_some_and(|expr| !spot.file.is_pure(expr))
        };
        outline.descendants(node).any(|id| {
            is_effect(id)
                || matches!(
                    outline[id].syntax,
                    Syntax::Return | Syntax::Throw | Syntax::Continue
                )
        })
    };
    let is_movable =
        |node: NodeId| as_statement(spot, node).is_none() && outline.completes_normally(node);
    let is_needed = outline[first]
        .uses
        .iter()
        .any(|name| outline.contains(second, *name));
    if is_movable(first)
        && is_movable(second)
        && acts(first)
        && acts(second)
        && !is_needed
        && outline[first].end <= outline[second].start
    {
        let edits = vec![
            Edit::replace(outline[first].span(), outline.text(second)),
            Edit::replace(outline[second].span(), outline.text(first)),
        ];
        let summary = format!(
            "swaps the statements at lines {} and {}",
            outline.source.line_of(outline[first].start),
            outline.source.line_of(outline[second].start)
        );
        spot.compiled(Text::new(summary, edits), cost!(spot, "move.swap"));
    }
}

/// An `if` that should repeat, a `while` that should not, and an `else` too few or too many.
fn restructure(spot: &mut Spot<'_>) {
    let (outline, statement) = (spot.outline, spot.statement);
    let (node, start) = (&outline[statement], outline[statement].start);
    let is_open_if =
        |id: NodeId| outline[id].syntax == Syntax::If && outline[id].children.len() == 2;
    let mut edits = Vec::new();
    // Repeating helps only if the body changes something that the condition reads.
    let condition = outline
        .child(statement, Role::Condition)
        .into_iter()
        .flat_map(|condition| outline.descendants(condition));
    let read: Vec<&str> = condition
        .map(|id| outline[id].name.as_str())
        .filter(|name| !name.is_empty())
        .collect();
    let mut body = outline
        .children(statement, Role::Body)
        .flat_map(|body| outline.descendants(body));
    if is_open_if(statement)
        && outline.completes_normally(node.children[1])
        && body.any(|id| read.contains(&outline[id].name.as_str()))
    {
        edits.push((
            Edit::replace(start..start + "if".len(), "while"),
            "turns an `if` into a `while`",
            cost!(spot, "flow.while"),
        ));
    }
    if node.syntax == Syntax::While && !outline.is_endless(statement) {
        edits.push((
            Edit::replace(start..start + "while".len(), "if"),
            "turns a `while` into an `if`",
            cost!(spot, "flow.if"),
        ));
    }
    let previous = outline
        .siblings(statement)
        .0
        .first()
        .copied()
        .filter(|previous| is_open_if(*previous));
    if node.syntax == Syntax::If
        && previous
            .is_some_and(|previous| outline.completes_normally(outline[previous].children[1]))
    {
        edits.push((
            Edit::insert(start, "else "),
            "adds a missing `else`",
            cost!(spot, "flow.else"),
        ));
    }
    let chain = node.parent.filter(|parent| {
        node.syntax == Syntax::If
            && outline[*parent].syntax == Syntax::If
            && outline[*parent].children.get(2) == Some(&statement)
    });
    if let Some(parent) = chain.filter(|parent| outline[*parent].role == Role::Statement) {
        let gap = outline[outline[parent].children[1]].end..start;
        let new_line = format!(
            "{}{}",
            outline.source.line_end(start),
            outline.source.indentation(outline[parent].start)
        );
        if outline.source.text[gap.clone()].trim() == "else" {
            edits.push((
                Edit::replace(gap, new_line),
                "checks a condition also when the one before it holds",
                cost!(spot, "flow.no_else"),
            ));
        }
    }
    for (edit, summary, cost) in edits {
        spot.compiled(Text::new(summary, [edit]), cost);
    }
}

/// A call or an assignment after an `if`, which should run only when that does not.
fn otherwise(spot: &mut Spot<'_>) {
    let (outline, statement) = (spot.outline, spot.statement);
    let open = outline.siblings(statement).0.first().copied();
    let Some((open, own)) = open.zip(as_statement(spot, statement)) else {
        return;
    };
    let (Syntax::If, [_, body]) = (outline[open].syntax, &outline[open].children[..]) else {
        return;
    };
    let mut branch = outline.children(*body, Role::Statement);
    let does_over = branch.any(|inner| match (as_statement(spot, inner), &own) {
        (Some(Statement::Assign(first, None, _)), Statement::Assign(second, None, value)) => {
            first == *second && !value.parts().contains(&second)
        }
        (Some(Statement::Evaluate(first)), Statement::Evaluate(second)) => {
            let arguments = first.arguments(spot.types);
            first != *second && !arguments.is_empty() && arguments == second.arguments(spot.types)
        }
        _ => false,
    });
    if outline.completes_normally(*body)
        && let Some(edits) = spot.file.layout.otherwise(outline, open, statement)
    {
        let cost = cost!(spot, "flow.else_block") + cost!(spot, "flow.alternative", does_over);
        spot.compiled(Text::new("adds a missing `else`", edits), cost);
    }
}
