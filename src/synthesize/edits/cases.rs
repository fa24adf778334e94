//! A value that should be handled as another one is: a missing `case`, or a missing `|| type == OTHER`.

use super::constants::siblings;
use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::ir::Effect;
use crate::source::outline::{Role, Syntax, Unary};
use crate::source::types::{Constant, TypeId};
use crate::synthesize::change::Weakness;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::{spelled_like, string};
use crate::synthesize::print::Printer;
use crate::synthesize::words;
use crate::term::program::Operator::{And, Equal, NotEqual, Or};

const MOST_BRANCHES: usize = 16;
const MOST_VALUES: usize = 40;
const LONGEST_WORD: usize = 20;

/// A value that might be handled like a given constant.
struct Peer {
    value: Expr,
    cost: Cost,
    weakness: Option<Weakness>,
}

fn peers(spot: &Spot<'_>, constant: &Expr) -> Vec<Peer> {
    let (types, mut peers) = (spot.types, Vec::new());
    let mut add = |value: Option<Expr>, cost: Cost, weakness| {
        peers.extend(value.map(|value| Peer {
            value,
            cost,
            weakness,
        }))
    };
    match &constant.form {
        Form::Field(field) if types[*field].is_static && types[*field].is_final => {
            for (sibling, cost) in siblings(spot, *field) {
                let is_idle = sibling
                    .member()
                    .is_some_and(|field| spot.file.is_idle(field));
                add(
                    Some(sibling.like(constant)),
                    cost + cost!(spot, "case.handled_elsewhere", !is_idle),
                    None,
                );
            }
        }
        Form::Literal(old, text) => {
            let method = spot
                .scope
                .method_nodes()
                .filter_map(|id| spot.file.expr(id));
            for other in method
                .filter(|other| other.ty == constant.ty && matches!(other.form, Form::Literal(..)))
            {
                add(Some(other.clone()), cost!(spot, "case.in_method"), None);
            }
            let shown = cost!(spot, "shown.case");
            let inputs = spot.clues.inputs.iter();
            match old {
                Constant::Text(_) => {
                    let words =
                        inputs.flat_map(|input| input.split(|c: char| !c.is_alphanumeric()));
                    for word in words.filter(|word| (1..=LONGEST_WORD).contains(&word.len())) {
                        add(
                            Some(string(word)),
                            shown.clone(),
                            Some(Weakness::CopiesTest),
                        );
                    }
                }
                Constant::Bits(old) if constant.ty.is_integral() => {
                    let neighbours = [old.wrapping_add(1), old.wrapping_sub(1)].into_iter();
                    let value = |value| spelled_like(text, constant.ty, value);
                    if constant.ty == TypeId::CHAR {
                        let letter = u8::try_from(*old)
                            .ok()
                            .filter(u8::is_ascii_alphabetic)
                            .map(|letter| letter ^ b' ');
                        let blanks = b" \t\r\n"
                            .iter()
                            .copied()
                            .filter(|_| b" \t\r\n".iter().any(|blank| i64::from(*blank) == *old));
                        for kin in letter.into_iter().chain(blanks) {
                            add(value(kin.into()), cost!(spot, "case.kin"), None);
                        }
                        for sign in inputs
                            .flat_map(|input| input.bytes())
                            .filter(u8::is_ascii_punctuation)
                        {
                            add(value(sign.into()), shown.clone(), None);
                        }
                    } else {
                        neighbours
                            .for_each(|next| add(value(next), cost!(spot, "case.neighbour"), None));
                    }
                }
                Constant::Bits(_) => {}
            }
        }
        _ => {}
    }
    peers.sort_by(|a, b| a.cost.compare(&b.cost));
    let mut kept: Vec<Peer> = Vec::new();
    for peer in peers {
        if kept.len() < MOST_VALUES && kept.iter().all(|known| known.value != peer.value) {
            kept.push(peer);
        }
    }
    kept
}

fn are_same(spot: &Spot<'_>, a: &Expr, b: &Expr) -> bool {
    a == b
        || a.value(spot.types)
            .is_some_and(|value| b.value(spot.types) == Some(value))
}

pub fn propose(spot: &mut Spot<'_>) {
    let (outline, file) = (spot.outline, spot.file);
    let base = cost!(spot, "case.label");
    let own = file.own_nodes(spot.statement);
    for switch in own.into_iter().filter(|id| {
        matches!(
            outline[*id].syntax,
            Syntax::Switch | Syntax::SwitchExpression
        )
    }) {
        let Some(selector) = outline[switch]
            .children
            .first()
            .and_then(|id| file.expr(*id))
            .map(Expr::bare)
        else {
            continue;
        };
        let (mut labels, mut branches) = (Vec::new(), Vec::new());
        for &case in &outline[switch].children[1..] {
            let parts = outline
                .children(case, Role::Label)
                .flat_map(|label| outline.descendants(label));
            labels.extend(
                parts
                    .filter(|id| outline[*id].role == Role::Label)
                    .filter_map(|id| file.expr(id)),
            );
            if outline[case]
                .children
                .iter()
                .any(|child| outline[*child].role != Role::Label)
                && !outline.text(case).starts_with("default")
            {
                branches.extend(labels.last().copied());
            }
        }
        for label in branches
            .into_iter()
            .take(MOST_BRANCHES)
            .filter(|_| spot.affords(&base))
            .collect::<Vec<_>>()
        {
            for peer in peers(spot, label) {
                if !labels
                    .iter()
                    .any(|known| are_same(spot, known, &peer.value))
                {
                    add_label(
                        spot,
                        selector,
                        label,
                        Peer {
                            cost: &base + &peer.cost,
                            ..peer
                        },
                    );
                }
            }
        }
    }
}

fn add_label(spot: &mut Spot<'_>, selector: &Expr, label: &Expr, peer: Peer) {
    if spot.file.is_pure(selector) {
        let redirected = spot.scope.equal(selector, &peer.value).map(|test| {
            Expr::new(
                Form::Conditional,
                selector.ty,
                vec![test, label.clone(), selector.clone()],
            )
        });
        return spot.replace_with(selector, redirected, peer.cost, |candidate| {
            candidate.weak(peer.weakness)
        });
    }
    // A hole would have to evaluate the selector twice.
    let mut printer = Printer::new(spot.file, spot.statement);
    let written = label
        .node
        .filter(|_| peer.weakness.is_none())
        .and_then(|old| spot.file.write_label(&mut printer, old, &peer.value));
    if let Some((edit, summary)) = written {
        spot.compiled(
            Text::new(summary, [edit]).importing(printer.imports),
            peer.cost,
        );
    }
}

/// `type == A || type == B` for `type == A`, and `type != A && type != B` for `type != A`.
pub fn propose_alternatives(spot: &mut Spot<'_>, expr: &Expr) {
    other_question(spot, expr);
    let base = cost!(spot, "case.alternative");
    let is_negated = expr.form == Form::Unary(Unary::Not);
    let test = if is_negated {
        expr.operands[0].bare()
    } else {
        expr
    };
    let is_equality = matches!(test.form, Form::Binary(Equal | NotEqual))
        || spot
            .file
            .name_of(test)
            .is_some_and(|name| name.starts_with("equals"));
    let is_inside_negation = spot
        .user(expr)
        .is_some_and(|user| user.form == Form::Unary(Unary::Not));
    if !is_equality
        || is_inside_negation
        || test.operands.len() != 2
        || !spot.affords(&base)
        || !spot.file.is_pure(test)
    {
        return;
    }
    let junction = if is_negated == (test.form == Form::Binary(NotEqual)) {
        Or
    } else {
        And
    };
    for side in 0..2 {
        for peer in peers(spot, &test.operands[side]) {
            let mut operands = test.operands.clone();
            operands[side] = peer.value;
            let other = spot
                .file
                .rebuild(test, &operands)
                .map(|other| if is_negated { other.not() } else { other });
            let new = other
                .and_then(|other| Expr::binary(spot.types, junction, expr, &other))
                .filter(|_| operands != test.operands);
            spot.replace_with(expr, new, &base + peer.cost, |candidate| {
                candidate.weak(peer.weakness).guess(true)
            });
        }
    }
}

/// `isTcp(packet) || isUdp(packet)` for `isTcp(packet)`. A question without arguments is among the guessed conditions.
fn other_question(spot: &mut Spot<'_>, call: &Expr) {
    let (types, Form::Call(own), TypeId::BOOLEAN) = (spot.types, &call.form, call.ty) else {
        return;
    };
    let (own, arguments) = (&types[*own], call.arguments(types));
    let base = cost!(spot, "case.question");
    if arguments.is_empty()
        || !spot.affords(&base + cost!(spot, "sibling.likeness"))
        || !spot.file.is_pure(call)
    {
        return;
    }
    for (id, other) in types.members(own.receiver) {
        let is_peer = other.ty == own.ty
            && other.parameters == own.parameters
            && other.is_static == own.is_static
            && other.name != own.name;
        let Some(strangeness) = spot.scope.member_cost(id).filter(|_| is_peer) else {
            continue;
        };
        let likeness =
            words::similarity(&words::words(&own.name), &words::words(&other.name), true);
        let cost = &base + super::callees::kinship(spot, strangeness, likeness);
        if spot.affords(&cost)
            && spot.scope.may_call(id)
            && spot.file.effect(id) == Effect::Pure
            && let Some(question) = Expr::call(
                types,
                own.receiver,
                call.receiver(types),
                &other.name,
                arguments,
            )
        {
            for (junction, second) in [
                (Or, question.clone()),
                (And, question.not()),
                (And, question),
            ] {
                spot.replace_with(
                    call,
                    Expr::binary(types, junction, call, &second),
                    cost.clone(),
                    |candidate| candidate.guess(true),
                );
            }
        }
    }
}
