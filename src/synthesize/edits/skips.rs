//! Input that should be skipped before a read, or after one.

use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::change::{Change, Statement};
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::words;
use crate::term::program::Operator::Add;

const MOST_BYTES: usize = 16;
const MOST_LENGTHS: usize = 6;

pub fn propose(spot: &mut Spot<'_>) {
    if !spot.affords(cost!(spot, "skip.read").min(cost!(spot, "skip.count"))) {
        return;
    }
    let mut cursors: Vec<&Expr> = Vec::new();
    for value in spot.file.values(spot.statement) {
        if matches!(value.form, Form::Local(_) | Form::Field(_))
            && !cursors.contains(&value)
            && spot.scope.admits(value)
            && spot.file.is_cursor(value.ty)
        {
            cursors.push(value);
        }
    }
    for cursor in cursors {
        for (call, cost) in [dropped_reads(spot, cursor), counted_skips(spot, cursor)].concat() {
            if call
                .member()
                .is_some_and(|method| spot.scope.may_call(method))
            {
                for place in spot.file.places(spot.statement) {
                    spot.change(
                        Change::Insert(place, Statement::Evaluate(call.clone())),
                        cost.clone(),
                    );
                }
            }
        }
    }
}

/// One read of each width: the one that the file uses most.
fn dropped_reads(spot: &Spot<'_>, cursor: &Expr) -> Vec<(Expr, Cost)> {
    let (types, reads) = (spot.types, spot.file.reads_of(cursor.ty));
    let of_width = |width: &str| {
        let names = reads.iter().map(|read| &types[*read].name);
        let fitting = names.filter(|name| {
            let words = words::words(name);
            words.iter().any(|word| word == width) || width == "byte" && words.len() == 1
        });
        cursor.method(
            types,
            fitting.max_by_key(|name| (spot.file.mentions(name), usize::MAX - name.len()))?,
            &[],
        )
    };
    ["byte", "short", "int"]
        .into_iter()
        .filter_map(of_width)
        .map(|read| (read, cost!(spot, "skip.read")))
        .collect()
}

fn counted_skips(spot: &Spot<'_>, cursor: &Expr) -> Vec<(Expr, Cost)> {
    let types = spot.types;
    let skippers = types.members(cursor.ty).filter(|(_, method)| {
        method.name.starts_with("skip")
            && matches!(method.parameters[..], [count] if count.is_integral())
    });
    let skipper = skippers
        .map(|(_, method)| &method.name)
        .max_by_key(|name| spot.file.mentions(name));
    let skip = |count: &Expr| match skipper {
        Some(name) => cursor.method(types, name, std::slice::from_ref(count)),
        None => {
            let further = Expr::binary(types, Add, &cursor.method(types, "position", &[])?, count)?;
            cursor.method(types, "position", &[further])
        }
    };
    let fixed =
        (1..=MOST_BYTES).map(|count| (Expr::int(count as i32), cost!(spot, "skip.bytes", count)));
    let lengths = spot
        .scope
        .atoms
        .iter()
        .filter(|atom| atom.expr.ty == TypeId::INT)
        .take(MOST_LENGTHS);
    let counts = fixed.chain(lengths.map(|atom| (atom.expr.clone(), atom.cost.clone())));
    counts
        .filter_map(|(count, cost)| Some((skip(&count)?, cost!(spot, "skip.count") + cost)))
        .collect()
}

/// Whether the statement only moves a buffer or a stream on.
pub fn is_skip(spot: &Spot<'_>, statement: NodeId) -> bool {
    let (outline, types) = (spot.outline, spot.types);
    let call = outline
        .child(statement, Role::Value)
        .filter(|_| outline[statement].syntax == Syntax::Evaluate)
        .and_then(|call| spot.file.expr(call));
    let Some((method, cursor)) = call.and_then(|call| call.member().zip(call.receiver(types)))
    else {
        return false;
    };
    let reads = spot.file.reads_of(cursor.ty);
    reads.contains(&method) || !reads.is_empty() && types[method].name.starts_with("skip")
}
