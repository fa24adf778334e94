//! A new check: around a statement, or before it as an early return, continue, break or throw.

use super::{GUESS, Site};
use crate::jvm::program::Operator;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::source::{Edit, Place};
use crate::synthesize::change::{Candidate, Change, Statement, Weakness};
use crate::synthesize::conditions::{Hazard, Need};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::string;
use crate::synthesize::print::Printer;
use crate::synthesize::scope::plain_values;
use crate::synthesize::words;

const PROTECT: f64 = 1.5;
const EXITS_FOR_GUESSES: usize = 7;

/// A way to leave. An exception's message is filled in once the condition is known.
#[derive(Clone)]
enum Exit {
    By(Statement),
    Throwing(TypeId),
}

pub fn propose(site: &mut Site<'_>) {
    let (outline, statement) = (site.outline, site.statement);
    if !outline.takes_insertion(Place::before(statement)) || !site.affords(PROTECT) {
        return;
    }
    let exits = exits(site);
    for need in site.needs(statement) {
        let is_pure = site.file.is_pure(&need.condition);
        if is_pure {
            around(site, &need);
            at_declaration(site, &need, &exits);
            for (exit, cost) in &exits {
                leave(
                    site,
                    &need.condition.not(),
                    exit,
                    PROTECT + 0.1 + need.cost + cost + skipped(site, &need),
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
                    site,
                    &need,
                    exit,
                    PROTECT + need.cost + cost + if is_pure { 1.2 } else { 0.3 },
                );
            }
        }
    }
    if outline[statement].syntax == Syntax::Evaluate && outline.is_skippable(statement) {
        for condition in site.conditions(GUESS + 1.0) {
            site.offer(
                Candidate::new(
                    Change::Guard(vec![statement], condition.expr.clone()),
                    GUESS + 1.0 + condition.cost,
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
    let position = if matches!(previous, None | Some(Syntax::If | Syntax::Variable)) {
        0.0
    } else {
        0.4
    };
    for (exit, cost) in exits.iter().take(EXITS_FOR_GUESSES) {
        let base = GUESS + 1.0 + position + cost;
        for condition in site.conditions(base) {
            leave(site, &condition.expr, exit, base + condition.cost, true);
        }
    }
}

/// What it adds to a check in place that other statements use its subject unchecked too.
pub fn other_use(site: &Site<'_>, need: &Need) -> f64 {
    let (before, after) = site.outline.siblings(site.statement);
    let others = before
        .into_iter()
        .flat_map(|earlier| site.file.own_nodes(earlier));
    let nodes = others.chain(
        after
            .into_iter()
            .flat_map(|next| site.outline.descendants(next)),
    );
    let is_needed = nodes
        .filter_map(|id| site.file.expr(id))
        .any(|expr| expr.receiver(site.types) == Some(&need.subject));
    if is_needed { 0.5 } else { 0.0 }
}

/// A local that several statements use is checked once, where it is declared.
fn at_declaration(site: &mut Site<'_>, need: &Need, exits: &[(Exit, f64)]) {
    let Form::Local(local) = need.subject.form else {
        return;
    };
    let next = site.outline.siblings(local).1.first().copied();
    let Some(next) = next.filter(|next| {
        *next != site.statement && other_use(site, need) > 0.0 && !site.outline.is_reassigned(local)
    }) else {
        return;
    };
    let when = need.condition.not();
    for (exit, cost) in exits.iter().take(EXITS_FOR_GUESSES) {
        if let Some(exit) = spell(site, &when, exit) {
            site.change(
                Change::Insert(
                    Place::before(next),
                    Statement::If(when.clone(), Box::new(exit)),
                ),
                PROTECT + need.cost + cost,
            );
        }
    }
}

/// What it adds to leaving early that this skips work which has nothing to do with the subject.
fn skipped(site: &Site<'_>, need: &Need) -> f64 {
    let is_only_effect = site.outline[site.statement].syntax == Syntax::Evaluate
        && !site.outline.siblings(site.statement).1.is_empty();
    if is_only_effect && other_use(site, need) == 0.0 {
        0.3
    } else {
        0.0
    }
}

/// The condition of an `if` without `else` that holds just this statement. A check goes there, not in a second `if`.
fn sole_condition<'a>(site: &Site<'a>) -> Option<&'a Expr> {
    let (outline, file) = (site.outline, site.file);
    let is_wrapper =
        |id: &NodeId| outline[*id].syntax == Syntax::Block && outline[*id].children.len() == 1;
    let holder = outline
        .ancestors(site.statement)
        .skip(1)
        .find(|id| !is_wrapper(id))?;
    let is_open_if = outline[holder].syntax == Syntax::If && outline[holder].children.len() == 2;
    file.expr(outline.child(holder, Role::Condition)?)
        .filter(|_| is_open_if)
        .map(Expr::bare)
}

fn around(site: &mut Site<'_>, need: &Need) {
    let (outline, statement) = (site.outline, site.statement);
    if let Some(outer) = sole_condition(site) {
        let joined = Expr::binary(site.types, Operator::And, outer, &need.condition);
        return site.idiom("protect And", outer, joined, PROTECT + need.cost);
    }
    let mentions = |node: NodeId| {
        outline
            .descendants(node)
            .any(|id| site.file.expr(id) == Some(&need.subject))
    };
    let is_plain = |node: &NodeId| outline.is_skippable(*node) && outline.completes_normally(*node);
    let mut run: Vec<NodeId> = [statement]
        .into_iter()
        .chain(outline.siblings(statement).1)
        .take(4)
        .take_while(is_plain)
        .collect();
    let compound = if outline[statement].syntax == Syntax::If {
        0.5
    } else {
        0.0
    };
    while let Some(last) = run.last().copied() {
        let cost = PROTECT
            + need.cost
            + compound
            + if run.len() == 1 {
                other_use(site, need)
            } else {
                0.15 * run.len() as f64
            };
        if run.len() == 1 || mentions(last) {
            site.offer(
                Candidate::new(Change::Guard(run.clone(), need.condition.clone()), cost)
                    .pattern("guard"),
            );
        }
        run.pop();
    }
}

fn leave(site: &mut Site<'_>, when: &Expr, exit: &Exit, cost: f64, is_guess: bool) {
    if let Some(exit) = spell(site, when, exit).filter(|_| site.affords(cost)) {
        // Returning quietly in front of a `throw` takes the exception away.
        let swallows = site.outline[site.statement].syntax == Syntax::Throw
            && !matches!(exit, Statement::Throw(_));
        let pattern = format!("leave {:?}", std::mem::discriminant(&exit));
        let change = Change::Insert(
            Place::before(site.statement),
            Statement::If(when.clone(), Box::new(exit)),
        );
        let candidate = Candidate::new(change, cost)
            .guess(is_guess)
            .weak(swallows.then_some(Weakness::SwallowsException));
        site.offer(if is_guess {
            candidate
        } else {
            candidate.pattern(pattern)
        });
    }
}

fn spell(site: &Site<'_>, when: &Expr, exit: &Exit) -> Option<Statement> {
    let class = match exit {
        Exit::By(statement) => return Some(statement.clone()),
        Exit::Throwing(class) => *class,
    };
    let mut printer = Printer::new(site.file, site.statement);
    let message = match (&when.form, &when.operands[..]) {
        (Form::Binary(Operator::Equal), [subject, null]) if null.form == Form::Null => {
            format!("{} is null", printer.expr(subject))
        }
        (Form::Call(_), [subject]) if site.file.name_of(when) == Some("isEmpty") => {
            format!("{} is empty", printer.expr(subject))
        }
        _ => format!("expected {}", printer.expr(&when.not())),
    };
    let new = |arguments: &[Expr]| Expr::call(site.types, class, None, "<init>", arguments);
    new(&[string(&message)])
        .or_else(|| new(&[]))
        .map(Statement::Throw)
}

/// The ways to leave from here, likeliest first.
fn exits(site: &Site<'_>) -> Vec<(Exit, f64)> {
    let (outline, types, statement) = (site.outline, site.types, site.statement);
    let mut exits = Vec::new();
    let in_loop = outline.may_jump(statement, false);
    if in_loop {
        exits.push((Exit::By(Statement::Continue), 0.0));
    }
    if outline.may_jump(statement, true) {
        exits.push((Exit::By(Statement::Break), 0.25));
    }
    let function = outline.function_of(statement);
    if let Some(ty) = outline.return_type(statement) {
        let mut values = return_values(site, function, ty);
        values.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (index, (value, cost)) in values.iter().enumerate() {
            if values[..index].iter().all(|(earlier, _)| earlier != value) {
                exits.push((
                    Exit::By(Statement::Return(value.clone())),
                    cost + if in_loop { 0.15 } else { 0.0 },
                ));
            }
        }
    }
    let mut classes: Vec<(TypeId, f64)> = vec![
        (TypeId::ILLEGAL_ARGUMENT, 0.5),
        (TypeId::ILLEGAL_STATE, 0.7),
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
                .map(|class| (class, if is_near { 0.2 } else { 0.6 })),
        );
    }
    classes.extend(
        outline[function]
            .member
            .iter()
            .flat_map(|method| &types[*method].throws)
            .map(|class| (*class, 0.4)),
    );
    classes.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    classes.dedup_by_key(|(class, _)| *class);
    exits.extend(
        classes
            .into_iter()
            .map(|(class, cost)| (Exit::Throwing(class), cost)),
    );
    exits.sort_by(|a, b| a.1.total_cmp(&b.1));
    exits
}

fn return_values(site: &Site<'_>, function: NodeId, ty: TypeId) -> Vec<(Option<Expr>, f64)> {
    let (outline, types) = (site.outline, site.types);
    if ty == TypeId::VOID {
        return vec![(None, 0.0)];
    }
    let mut values: Vec<(Expr, f64)> = plain_values(types, ty)
        .into_iter()
        .map(|value| (value.expr, (value.cost - 0.3).min(0.35)))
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
            .map(|value| (value, 0.05)),
    );
    values.extend(
        site.scope
            .constants(ty)
            .filter(|value| value.ty == ty && ty.unboxed() == ty)
            .take(8)
            .map(|value| (value, 0.45)),
    );
    values.extend(
        site.scope
            .atoms
            .iter()
            .filter(|atom| atom.expr.ty == ty)
            .take(4)
            .map(|atom| (atom.expr.clone(), 0.4 + atom.cost)),
    );
    let returns = outline
        .descendants(function)
        .filter(|id| outline[*id].syntax == Syntax::Return && outline.function_of(*id) == function);
    let returned = returns.filter_map(|id| site.file.expr(outline.child(id, Role::Value)?));
    values.extend(
        returned
            .filter(|value| site.scope.admits(value) && site.file.is_pure(value))
            .map(|value| (value.clone(), 0.02 + 0.08 * (value.size() - 1) as f64)),
    );
    values
        .into_iter()
        .filter(|(value, _)| value.fits(types, ty))
        .map(|(value, cost)| (Some(value), cost))
        .collect()
}

/// Checks the result of a call that must not be made twice, by keeping it in a new variable.
fn through_local(site: &mut Site<'_>, need: &Need, exit: &Exit, cost: f64) {
    let (outline, file, subject) = (site.outline, site.file, &need.subject);
    let Some(node) = subject.node.filter(|_| {
        site.affords(cost)
            && matches!(
                outline[site.statement].syntax,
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
        .take_while(|id| *id != site.statement)
        .any(is_conditional)
    {
        return;
    }
    let is_free = |name: &String| {
        site.scope
            .method_nodes()
            .all(|id| outline[id].name != *name)
            && !KEYWORDS.contains(&name.as_str())
    };
    let from_call = file
        .name_of(subject)
        .filter(|name| name.starts_with("get"))
        .map(words::meaning)
        .unwrap_or_default();
    let from_type = words::words(site.types[subject.ty].brief_without_arguments())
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
    let Some(when) = Expr::binary(site.types, Operator::Equal, &variable, &Expr::null()) else {
        return;
    };
    let Some(check) = spell(site, &when, exit).map(|exit| Statement::If(when, Box::new(exit)))
    else {
        return;
    };
    let mut printer = Printer::new(file, site.statement);
    let declaration = format!(
        "{} {name} = {};",
        printer.type_name(subject.ty),
        outline.text(node)
    );
    let lines = [vec![declaration], file.lines(&mut printer, &check)].concat();
    let mut edits = file
        .layout
        .insert(outline, Place::before(site.statement), &lines);
    edits.push(Edit::replace(outline[node].span(), &name));
    let summary = format!(
        "checks the result of `{}` for null before using it",
        outline.text(node)
    );
    site.change(
        Change::Text {
            at: site.statement,
            edits,
            imports: printer.imports.into_iter().collect(),
            summary,
        },
        cost,
    );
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
