//! A missing `try`: with a `catch` for what escapes, or with a `finally` for what must be undone.

use super::assignments::parts;
use super::exceptions::spelling;
use super::guards::jumps;
use super::spot::Spot;
use super::text::Text;
use crate::costs::cost;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::synthesize::change::{Candidate, Weakness};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::print::Printer;
use crate::synthesize::quote::quote;
use crate::synthesize::words;

/// Each of these candidates is compiled, so a `catch` leaves only in the likeliest ways.
const MOST_JUMPS: usize = 2;
/// A check prevents these, and nobody catches them to go on.
const PREVENTABLE: [&str; 3] = [
    "NullPointerException",
    "IndexOutOfBoundsException",
    "ClassCastException",
];
/// The verbs of calls that give back what an earlier one took.
const RELEASES: [&str; 14] = [
    "close",
    "decrement",
    "disconnect",
    "end",
    "exit",
    "free",
    "leave",
    "pop",
    "recycle",
    "release",
    "remove",
    "restore",
    "stop",
    "unlock",
];

pub fn propose(spot: &mut Spot<'_>) {
    if spot.outline[spot.statement].role != Role::Statement {
        return;
    }
    if spot.affords(cost!(spot, "try.finally")) {
        release_finally(spot);
    }
    let (clues, statement) = (spot.clues, spot.statement);
    for (at, class) in &clues.hints.throwing {
        let is_simple = matches!(
            spot.outline[statement].syntax,
            Syntax::Evaluate | Syntax::Return | Syntax::Variable
        );
        if *at == statement && is_simple && class.ends_with("Exception") {
            catch(spot, &class.replace('$', "."));
        }
    }
}

/// The last of the statements from `first` on that must share a block with those up to `last`,
/// since it uses a variable that one of them declares.
fn last_dependent(spot: &Spot<'_>, first: NodeId, mut last: NodeId) -> NodeId {
    let outline = spot.outline;
    let run = [vec![first], outline.siblings(first).1].concat();
    for &statement in &run {
        let uses = &outline[statement].uses;
        let is_user = |later: &&NodeId| uses.iter().any(|name| outline.contains(**later, *name));
        if statement <= last {
            last = run.iter().rfind(is_user).map_or(last, |it| last.max(*it));
        }
    }
    last
}

fn catch(spot: &mut Spot<'_>, class: &str) {
    let (outline, file, first) = (spot.outline, spot.file, spot.statement);
    let is_free = |name: &&str| (spot.scope.method_nodes()).all(|id| outline[id].name != *name);
    let Some(name) = ["e", "ex", "cause"].into_iter().find(is_free) else {
        return;
    };
    let (caught, import) = spelling(spot, class);
    let (head, run) = (
        format!("catch ({caught} {name})"),
        first..=last_dependent(spot, first, first),
    );
    let handled = |summary: String, body: &[String]| {
        let edit = file.layout.attempt(outline, &run, None, &head, body)?;
        Some(Text::new(summary, [edit]).importing(import.clone()))
    };
    for awaited in &spot.clues.awaited {
        let (thrown, import) = spelling(spot, awaited);
        let message = format!("{name}.getMessage()");
        // The outline may not know the class, so javac chooses among the usual constructors.
        let ways = [
            (
                format!("{message}, {name}"),
                "Ljava/lang/String;Ljava/lang/Throwable;",
            ),
            (message, "Ljava/lang/String;"),
        ];
        for (drops_cause, (arguments, parameters)) in ways.into_iter().enumerate() {
            let summary = format!("catches `{caught}`, and throws `{thrown}` for it");
            let body = [format!("throw new {thrown}({arguments});")];
            if let Some(text) = handled(summary, &body).filter(|_| thrown != caught) {
                let (owner, descriptor) = (awaited.replace('.', "/"), format!("({parameters})V"));
                spot.compiled(
                    (text.importing(import.clone())).calling(owner, "<init>".into(), descriptor),
                    cost!(spot, "shown.translated") + cost!(spot, "try.drops_cause", drops_cause),
                );
            }
        }
    }
    let base = cost!(spot, "try.catch");
    if !spot.affords(&base) || PREVENTABLE.iter().any(|end| class.ends_with(end)) {
        return;
    }
    for (jump, cost) in jumps(spot).into_iter().take(MOST_JUMPS) {
        let mut printer = Printer::new(file, first);
        let body = file.lines(&mut printer, &jump);
        let summary = format!("catches `{caught}` with `{}`", body.join(" "));
        let text = handled(summary, &body).map(|text| text.importing(printer.imports));
        if let Some(change) = text.and_then(|text| text.writing(jump.exprs()).harmless(file, first))
        {
            let candidate = Candidate::of(change, &base + cost);
            spot.offer(candidate.weak(Some(Weakness::SwallowsException)));
        }
    }
}

/// Puts a later statement that undoes this one into a `finally`, so that an exception or a `return` cannot skip it.
fn release_finally(spot: &mut Spot<'_>) {
    let outline = spot.outline;
    let later = outline.siblings(spot.statement).1;
    let Some(index @ 1..) = later.iter().position(|other| undoes(spot, *other)) else {
        return;
    };
    let (first, release) = (later[0], later[index]);
    let last = last_dependent(spot, first, release);
    // The release would come after whatever else joins the `try`, so only a plain `return` may.
    let is_plain_return = |id: NodeId| {
        let value = outline.child(id, Role::Value);
        outline[id].syntax == Syntax::Return
            && value.is_some_and(|value| outline[value].declaration.is_some())
    };
    if last != release && !(last == later[index + 1] && is_plain_return(last)) {
        return;
    }
    let layout = &spot.file.layout;
    if let Some(edit) = layout.attempt(outline, &(first..=last), Some(release), "finally", &[]) {
        let summary = format!("runs {} in a `finally`", quote(outline.text(release)));
        spot.compiled(Text::new(summary, [edit]), cost!(spot, "try.finally"));
    }
}

/// Whether a statement releases what the one at hand took, or sets its field back.
fn undoes(spot: &Spot<'_>, other: NodeId) -> bool {
    let (outline, file, types) = (spot.outline, spot.file, spot.types);
    let action = |id: NodeId| {
        (outline.child(id, Role::Value)).filter(|_| outline[id].syntax == Syntax::Evaluate)
    };
    let target = |id: NodeId| Some(parts(spot, action(id)?)?.0);
    if let Some(field) = target(other) {
        return matches!(field.form, Form::Field(_)) && target(spot.statement) == Some(field);
    }
    let Some(release) = action(other).and_then(|call| file.expr(call)) else {
        return false;
    };
    let verb = |call: &Expr| words::words(&types[call.member()?].name).into_iter().next();
    let is_release = |call: &Expr| verb(call).is_some_and(|it| RELEASES.contains(&it.as_str()));
    let declared = Form::Local(spot.statement);
    let taking = action(spot.statement).and_then(|call| file.expr(call));
    is_release(release)
        && match taking {
            Some(call) => !is_release(call) && call.receiver(types) == release.receiver(types),
            None => release.operands.iter().any(|it| it.form == declared),
        }
}
