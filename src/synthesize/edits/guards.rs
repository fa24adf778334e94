//! A new check: around a statement, or before it as an early return, continue, break or throw.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::source::{Edit, Place};
use crate::synthesize::change::{Candidate, Change, Statement, Weakness};
use crate::synthesize::conditions::{Hazard, Need};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::string;
use crate::synthesize::print::Printer;
use crate::synthesize::words;
use crate::term::program::Operator;

const EXITS_FOR_GUESSES: usize = 7;

/// A way to leave. An exception's message is filled in once the condition is known.
#[derive(Clone)]
enum Exit {
    By(Statement),
    Throwing(TypeId),
}

pub fn propose(spot: &mut Spot<'_>) {
    let (outline, statement) = (spot.outline, spot.statement);
    if !outline.takes_insertion(Place::before(statement))
        || !spot.affords(
            (cost!(spot, "guard.needed")
                + cost!(spot, "need.both_boxed")
                + cost!(spot, "need.range_end"))
            .min(spot.guess()),
        )
    {
        return;
    }
    let exits = exits(spot);
    for need in spot.needs(statement) {
        let is_pure = spot.file.is_pure(&need.condition);
        if is_pure {
            around(spot, &need);
            at_declaration(spot, &need, &exits);
            for (exit, cost) in &exits {
                leave(
                    spot,
                    &need.condition.not(),
                    exit,
                    cost!(spot, "guard.needed")
                        + cost!(spot, "guard.leaves")
                        + &need.cost
                        + cost
                        + skipped(spot, &need),
                    false,
                );
            }
        }
        if need.hazard == Hazard::Null
            && matches!(need.subject.form, Form::Call(_))
            && need.condition.form == Form::Binary(Operator::NotEqual)
        {
            for (exit, cost) in exits.iter().take(2) {
                through_local(
                    spot,
                    &need,
                    exit,
                    cost!(spot, "guard.needed")
                        + &need.cost
                        + cost
                        + if is_pure {
                            cost!(spot, "guard.needless_local")
                        } else {
                            cost!(spot, "guard.local")
                        },
                );
            }
        }
    }
    if outline.is_skippable(statement) && outline.completes_normally(statement) {
        let is_compound = outline[statement].syntax != Syntax::Evaluate;
        let base = spot.guess()
            + cost!(spot, "guess.around")
            + cost!(spot, "guess.around_compound", is_compound);
        for condition in spot.conditions(&base) {
            spot.offer(
                Candidate::of(
                    Change::Guard(vec![statement], condition.expr.clone()),
                    &base + &condition.cost,
                )
                .guess(true),
            );
        }
    }
    // A check usually opens a block, or follows another check or the declaration of what it checks.
    let previous = outline
        .siblings(statement)
        .0
        .first()
        .map(|previous| outline[*previous].syntax);
    let is_usual = matches!(previous, None | Some(Syntax::If | Syntax::Variable));
    let position = cost!(spot, "guess.unusual_place", !is_usual);
    for (exit, cost) in exits.iter().take(EXITS_FOR_GUESSES) {
        let base = spot.guess() + cost!(spot, "guess.exit") + &position + cost;
        for condition in spot.conditions(&base) {
            leave(spot, &condition.expr, exit, &base + &condition.cost, true);
        }
    }
}

/// What it adds to a check in place that other statements use its subject unchecked too.
pub fn other_use(spot: &Spot<'_>, need: &Need) -> Cost {
    cost!(spot, "guard.other_use", is_used_elsewhere(spot, need))
}

fn is_used_elsewhere(spot: &Spot<'_>, need: &Need) -> bool {
    let (before, after) = spot.outline.siblings(spot.statement);
    let others = before
        .into_iter()
        .flat_map(|earlier| spot.file.own_nodes(earlier));
    let nodes = others.chain(
        after
            .into_iter()
            .flat_map(|next| spot.outline.descendants(next)),
    );
    nodes
        .filter_map(|id| spot.file.expr(id))
        .any(|expr| expr.receiver(spot.types) == Some(&need.subject))
}

/// A local that several statements use is checked once, where it is declared.
fn at_declaration(spot: &mut Spot<'_>, need: &Need, exits: &[(Exit, Cost)]) {
    let Form::Local(local) = need.subject.form else {
        return;
    };
    let next = spot.outline.siblings(local).1.first().copied();
    let Some(next) = next.filter(|next| {
        *next != spot.statement
            && is_used_elsewhere(spot, need)
            && !spot.outline.is_reassigned(local)
    }) else {
        return;
    };
    let when = need.condition.not();
    for (exit, cost) in exits.iter().take(EXITS_FOR_GUESSES) {
        if let Some(exit) = spell(spot, &when, exit) {
            spot.change(
                Change::Insert(
                    Place::before(next),
                    Statement::If(when.clone(), Box::new(exit)),
                ),
                cost!(spot, "guard.needed") + &need.cost + cost,
            );
        }
    }
}

/// What it adds to leaving early that this skips work which has nothing to do with the subject.
fn skipped(spot: &Spot<'_>, need: &Need) -> Cost {
    let is_only_effect = spot.outline[spot.statement].syntax == Syntax::Evaluate
        && !spot.outline.siblings(spot.statement).1.is_empty();
    cost!(
        spot,
        "guard.skips_work",
        is_only_effect && !is_used_elsewhere(spot, need)
    )
}

/// The condition of an `if` without `else` that holds just this statement. A check goes there, not in a second `if`.
fn sole_condition<'a>(spot: &Spot<'a>) -> Option<&'a Expr> {
    let (outline, file) = (spot.outline, spot.file);
    let is_wrapper =
        |id: &NodeId| outline[*id].syntax == Syntax::Block && outline[*id].children.len() == 1;
    let holder = outline
        .ancestors(spot.statement)
        .skip(1)
        .find(|id| !is_wrapper(id))?;
    let is_open_if = outline[holder].syntax == Syntax::If && outline[holder].children.len() == 2;
    file.expr(outline.child(holder, Role::Condition)?)
        .filter(|_| is_open_if)
        .map(Expr::bare)
}

fn around(spot: &mut Spot<'_>, need: &Need) {
    let (outline, statement) = (spot.outline, spot.statement);
    if let Some(outer) = sole_condition(spot) {
        let joined = Expr::binary(spot.types, Operator::And, outer, &need.condition);
        return spot.idiom(
            "protect And",
            outer,
            joined,
            cost!(spot, "guard.needed") + &need.cost,
        );
    }
    let mentions = |node: NodeId| {
        outline
            .descendants(node)
            .any(|id| spot.file.expr(id) == Some(&need.subject))
    };
    let is_plain = |node: &NodeId| outline.is_skippable(*node) && outline.completes_normally(*node);
    let mut run: Vec<NodeId> = [statement]
        .into_iter()
        .chain(outline.siblings(statement).1)
        .take(4)
        .take_while(is_plain)
        .collect();
    let compound = cost!(
        spot,
        "guard.around_if",
        outline[statement].syntax == Syntax::If
    );
    while let Some(last) = run.last().copied() {
        let cost = cost!(spot, "guard.needed")
            + &need.cost
            + &compound
            + if run.len() == 1 {
                other_use(spot, need)
            } else {
                cost!(spot, "guard.statements", run.len())
            };
        if run.len() == 1 || mentions(last) {
            spot.offer(
                Candidate::of(Change::Guard(run.clone(), need.condition.clone()), cost)
                    .pattern("guard"),
            );
        }
        run.pop();
    }
}

fn leave(spot: &mut Spot<'_>, when: &Expr, exit: &Exit, cost: Cost, is_guess: bool) {
    if let Some(exit) = spell(spot, when, exit).filter(|_| spot.affords(&cost)) {
        // Returning quietly in front of a `throw` takes the exception away.
        let swallows = spot.outline[spot.statement].syntax == Syntax::Throw
            && !matches!(exit, Statement::Throw(_));
        let pattern = format!("leave {:?}", std::mem::discriminant(&exit));
        let change = Change::Insert(
            Place::before(spot.statement),
            Statement::If(when.clone(), Box::new(exit)),
        );
        let candidate = Candidate::of(change, cost)
            .guess(is_guess)
            .weak(swallows.then_some(Weakness::SwallowsException));
        spot.offer(if is_guess {
            candidate
        } else {
            candidate.pattern(pattern)
        });
    }
}

fn spell(spot: &Spot<'_>, when: &Expr, exit: &Exit) -> Option<Statement> {
    let class = match exit {
        Exit::By(statement) => return Some(statement.clone()),
        Exit::Throwing(class) => *class,
    };
    let mut printer = Printer::new(spot.file, spot.statement);
    let message = match (&when.form, &when.operands[..]) {
        (Form::Binary(Operator::Equal), [subject, null]) if null.form == Form::Null => {
            format!("{} is null", printer.expr(subject))
        }
        (Form::Call(_), [subject]) if spot.file.name_of(when) == Some("isEmpty") => {
            format!("{} is empty", printer.expr(subject))
        }
        _ => format!("expected {}", printer.expr(&when.not())),
    };
    let new = |arguments: &[Expr]| Expr::call(spot.types, class, None, "<init>", arguments);
    new(&[string(&message)])
        .or_else(|| new(&[]))
        .map(Statement::Throw)
}

/// The ways to leave from here without an exception, likeliest first.
pub fn jumps(spot: &Spot<'_>) -> Vec<(Statement, Cost)> {
    let jump = |(exit, cost)| match exit {
        Exit::By(jump) => Some((jump, cost)),
        Exit::Throwing(_) => None,
    };
    exits(spot).into_iter().filter_map(jump).collect()
}

/// The ways to leave from here, likeliest first.
fn exits(spot: &Spot<'_>) -> Vec<(Exit, Cost)> {
    let (outline, types, statement) = (spot.outline, spot.types, spot.statement);
    let mut exits = Vec::new();
    let in_loop = outline.may_jump(statement, false);
    if in_loop {
        exits.push((Exit::By(Statement::Continue), Cost::FREE));
    }
    if outline.may_jump(statement, true) {
        exits.push((Exit::By(Statement::Break), cost!(spot, "exit.break")));
    }
    let function = outline.function_of(statement);
    if let Some(ty) = outline.return_type(statement) {
        let mut values = return_values(spot, function, ty);
        values.sort_by(|a, b| a.1.compare(&b.1));
        for (index, (value, cost)) in values.iter().enumerate() {
            if values[..index].iter().all(|(earlier, _)| earlier != value) {
                exits.push((
                    Exit::By(Statement::Return(value.clone())),
                    cost + cost!(spot, "exit.return_in_loop", in_loop),
                ));
            }
        }
    }
    let mut classes: Vec<(TypeId, Cost)> = vec![
        (
            TypeId::ILLEGAL_ARGUMENT,
            cost!(spot, "exit.illegal_argument"),
        ),
        (TypeId::ILLEGAL_STATE, cost!(spot, "exit.illegal_state")),
    ];
    for id in outline
        .all()
        .filter(|id| outline[*id].syntax == Syntax::Throw)
    {
        let class = outline
            .child(id, Role::Value)
            .and_then(|thrown| outline[thrown].ty);
        let is_near = outline.contains(function, id);
        classes.extend(
            class
                .filter(|class| is_near || types.is_unchecked(*class))
                .map(|class| {
                    (
                        class,
                        if is_near {
                            cost!(spot, "exit.thrown_nearby")
                        } else {
                            cost!(spot, "exit.thrown_in_file")
                        },
                    )
                }),
        );
    }
    classes.extend(
        outline[function]
            .member
            .iter()
            .flat_map(|method| &types[*method].throws)
            .map(|class| (*class, cost!(spot, "exit.declared"))),
    );
    classes
        .extend(super::exceptions::awaited(spot).map(|class| (class, cost!(spot, "shown.thrown"))));
    classes.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.compare(&b.1)));
    classes.dedup_by_key(|(class, _)| *class);
    exits.extend(
        classes
            .into_iter()
            .map(|(class, cost)| (Exit::Throwing(class), cost)),
    );
    exits.sort_by(|a, b| a.1.compare(&b.1));
    exits
}

fn return_values(spot: &Spot<'_>, function: NodeId, ty: TypeId) -> Vec<(Option<Expr>, Cost)> {
    let (outline, types) = (spot.outline, spot.types);
    if ty == TypeId::VOID {
        return vec![(None, Cost::FREE)];
    }
    let mut values: Vec<(Expr, Cost)> = spot
        .scope
        .plain_values(ty)
        .into_iter()
        .map(|value| {
            (
                value.expr,
                (value.cost + cost!(spot, "exit.plain")).min(cost!(spot, "exit.any_plain")),
            )
        })
        .collect();
    let empty = ["empty", "emptyList", "emptySet", "emptyMap"].iter().zip([
        ty,
        TypeId::COLLECTIONS,
        TypeId::COLLECTIONS,
        TypeId::COLLECTIONS,
    ]);
    values.extend(
        empty
            .filter_map(|(name, class)| Expr::call(types, class, None, name, &[]))
            .map(|value| (value, cost!(spot, "exit.empty"))),
    );
    values.extend(
        spot.scope
            .constants(ty)
            .filter(|value| value.ty == ty && ty.unboxed() == ty)
            .take(8)
            .map(|value| (value, cost!(spot, "exit.constant"))),
    );
    values.extend(
        spot.scope
            .atoms
            .iter()
            .filter(|atom| atom.expr.ty == ty)
            .take(4)
            .map(|atom| (atom.expr.clone(), cost!(spot, "exit.variable") + &atom.cost)),
    );
    let returns = outline
        .descendants(function)
        .filter(|id| outline[*id].syntax == Syntax::Return && outline.function_of(*id) == function);
    let returned = returns.filter_map(|id| spot.file.expr(outline.child(id, Role::Value)?));
    values.extend(
        returned
            .filter(|value| spot.scope.admits(value) && spot.file.is_pure(value))
            .map(|value| {
                (
                    value.clone(),
                    cost!(spot, "exit.returned")
                        + cost!(spot, "exit.returned_size", value.size() - 1),
                )
            }),
    );
    values
        .into_iter()
        .filter(|(value, _)| value.fits(types, ty))
        .map(|(value, cost)| (Some(value), spot.scope.not_negative(cost)))
        .collect()
}

/// Checks the result of a call that must not be made twice, by keeping it in a new variable.
fn through_local(spot: &mut Spot<'_>, need: &Need, exit: &Exit, cost: Cost) {
    let (outline, file, subject) = (spot.outline, spot.file, &need.subject);
    let Some(node) = subject.node.filter(|_| {
        spot.affords(&cost)
            && matches!(
                outline[spot.statement].syntax,
                Syntax::Evaluate | Syntax::Return | Syntax::Variable
            )
    }) else {
        return;
    };
    let is_conditional = |id: NodeId| {
        matches!(
            outline[id].syntax,
            Syntax::Conditional | Syntax::Lambda | Syntax::Binary(Operator::And | Operator::Or)
        )
    };
    if outline
        .ancestors(node)
        .take_while(|id| *id != spot.statement)
        .any(is_conditional)
    {
        return;
    }
    let is_free = |name: &String| {
        spot.scope
            .method_nodes()
            .all(|id| outline[id].name != *name)
            && !KEYWORDS.contains(&name.as_str())
    };
    let from_call = file
        .name_of(subject)
        .filter(|name| name.starts_with("get"))
        .map(words::meaning)
        .unwrap_or_default();
    let from_type = words::words(spot.types[subject.ty].brief_without_arguments())
        .pop()
        .into_iter()
        .collect();
    let names = [
        from_call,
        from_type,
        vec!["result".into()],
        vec!["found".into()],
    ]
    .into_iter()
    .filter(|words| !words.is_empty());
    let Some(name) = names.map(|words| camel_case(&words)).find(is_free) else {
        return;
    };
    let variable = Expr::new(
        Form::Literal(crate::source::types::Constant::Bits(0), name.clone()),
        subject.ty,
        Vec::new(),
    );
    let Some(when) = Expr::binary(spot.types, Operator::Equal, &variable, &Expr::null()) else {
        return;
    };
    let Some(check) = spell(spot, &when, exit).map(|exit| Statement::If(when, Box::new(exit)))
    else {
        return;
    };
    let mut printer = Printer::new(file, spot.statement);
    let declaration = format!(
        "{} {name} = {};",
        printer.type_name(subject.ty),
        outline.text(node)
    );
    let lines = [vec![declaration], file.lines(&mut printer, &check)].concat();
    let mut edits = file
        .layout
        .insert(outline, Place::before(spot.statement), &lines);
    edits.push(Edit::replace(outline[node].span(), &name));
    let summary = format!(
        "checks the result of `{}` for null before using it",
        outline.text(node)
    );
    let text = Text::new(summary, edits).importing(printer.imports);
    spot.compiled(text.writing(check.exprs()), cost);
}

/// The keywords that are also words for things.
const KEYWORDS: [&str; 14] = [
    "boolean",
    "byte",
    "case",
    "class",
    "default",
    "double",
    "enum",
    "float",
    "int",
    "interface",
    "long",
    "package",
    "short",
    "switch",
];

fn camel_case(words: &[String]) -> String {
    let capital = |word: &String| {
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
            .collect::<String>()
    };
    words
        .iter()
        .take(1)
        .cloned()
        .chain(words.iter().skip(1).map(capital))
        .collect()
}
