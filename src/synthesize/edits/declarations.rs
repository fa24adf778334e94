//! A declaration whose type must change: to a wider number, or to a collection in another order.
//!
//! Every use of the variable changes its type too, so these edits are compiled rather than served.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::Edit;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;

use crate::synthesize::expr::{Expr, Form};
use crate::term::program::Operator::Multiply;

pub fn propose(spot: &mut Spot<'_>) {
    for node in spot.file.own_nodes(spot.statement) {
        if spot.outline[node].syntax == Syntax::Variable {
            widen(spot, node);
            accumulate(spot, node);
        }
    }

    other_collection(spot);
}

fn widen(spot: &mut Spot<'_>, variable: NodeId) {
    let outline = spot.outline;
    let Some(written) = outline.child(variable, Role::Type) else {
        return;
    };
    let wider = match outline[variable].ty {
        Some(TypeId::BYTE | TypeId::SHORT) => TypeId::INT,
        Some(TypeId::INT) => TypeId::LONG,
        Some(TypeId::FLOAT) => TypeId::DOUBLE,
        _ => return,
    };
    let is_written_to = |name: &NodeId| {
        outline.is_written(*name)
            && outline.parent_syntax(*name)
                != Syntax::Increment(crate::term::program::Operator::Add)
    };
    let feeds_arithmetic = |name: &NodeId| {
        matches!(
            outline.parent_syntax(*name),
            Syntax::Binary(
                crate::term::program::Operator::Multiply
                    | crate::term::program::Operator::ShiftLeft
            )
        )
    };
    let value = outline
        .child(variable, Role::Value)
        .and_then(|value| spot.file.expr(value));
    let cast = value.filter(|value| value.form == Form::Cast);
    if wider == TypeId::LONG
        && cast.is_none()
        && !outline[variable]
            .uses
            .iter()
            .any(|name| is_written_to(name) || feeds_arithmetic(name))
    {
        return;
    }
    let name = &spot.types[wider].name;
    let retype = Edit::replace(outline[written].span(), name);
    let uncast = cast.and_then(|cast| {
        Some(Edit::replace(
            outline[cast.node?].span(),
            outline.text(cast.operands[0].bare().node?),
        ))
    });
    let summary = format!("declares `{}` as `{name}`", outline[variable].name);
    for (edits, cost) in [
        (
            uncast.map(|uncast| vec![retype.clone(), uncast]),
            cost!(spot, "declare.wider_uncast"),
        ),
        (Some(vec![retype]), cost!(spot, "declare.wider")),
    ] {
        if let Some(edits) = edits {
            spot.compiled(Text::new(&summary, edits), cost);
        }
    }
}

/// A whole number that takes in real ones loses their fractions, and an `int` that sums up products overflows.
fn accumulate(spot: &mut Spot<'_>, variable: NodeId) {
    let (outline, file) = (spot.outline, spot.file);
    let Some(own) = outline[variable]
        .ty
        .filter(|ty| matches!(*ty, TypeId::INT | TypeId::LONG))
    else {
        return;
    };
    let added = |name: &NodeId| {
        let assignment = &outline[outline[*name].parent?];
        let is_target = assignment.children.first() == Some(name);
        (is_target && matches!(assignment.syntax, Syntax::Assign(Some(_))))
            .then(|| file.expr(*assignment.children.get(1)?))?
    };
    let added: Vec<&Expr> = outline[variable].uses.iter().filter_map(added).collect();
    if added.iter().any(|value| value.ty.kind().is_real()) {
        return retype(
            spot,
            &[variable],
            TypeId::DOUBLE,
            cost!(spot, "declare.real"),
        );
    }
    let products = (added.iter().flat_map(|value| value.parts()))
        .filter(|part| own == TypeId::INT && part.form == Form::Binary(Multiply));
    let mut variables = vec![variable];
    for factor in products.flat_map(|product| &product.operands) {
        if let Form::Local(local) = factor.bare().form
            && factor.ty == TypeId::INT
            && outline[local].role == Role::Statement
            && !variables.contains(&local)
        {
            variables.push(local);
        }
    }
    if variables.len() > 1 {
        let result = outline.return_type(variable);
        let wider = result
            .filter(|ty| *ty == TypeId::DOUBLE)
            .unwrap_or(TypeId::LONG);
        retype(spot, &variables, wider, cost!(spot, "declare.with_factors"));
    }
}

fn retype(spot: &mut Spot<'_>, variables: &[NodeId], ty: TypeId, cost: Cost) {
    let (outline, name) = (spot.outline, &spot.types[ty].name);
    let written = (variables.iter()).filter_map(|variable| outline.child(*variable, Role::Type));
    let mut spans = Vec::from_iter(written.map(|node| outline[node].span()));
    spans.sort_by_key(|span| span.start);
    spans.dedup();
    let names = Vec::from_iter(
        variables
            .iter()
            .map(|id| format!("`{}`", outline[*id].name)),
    );
    let summary = format!("declares {} as `{name}`", names.join(" and "));
    let edits = spans.into_iter().map(|span| Edit::replace(span, name));
    spot.compiled(Text::new(summary, edits), cost);
}

/// A collection of the JDK that keeps another order.
fn other_collection(spot: &mut Spot<'_>) {
    const FAMILIES: [[&str; 3]; 2] = [
        ["HashMap", "LinkedHashMap", "TreeMap"],
        ["HashSet", "LinkedHashSet", "TreeSet"],
    ];
    let outline = spot.outline;
    let names: Vec<NodeId> = spot
        .file
        .own_nodes(spot.statement)
        .into_iter()
        .filter(|id| outline[*id].is_type)
        .collect();
    let is_made = |id: &&NodeId| {
        outline
            .ancestors(**id)
            .take(3)
            .any(|above| outline[above].syntax == Syntax::New)
    };
    for old in names.iter().filter(is_made).map(|id| outline.text(*id)) {
        for new in FAMILIES
            .iter()
            .filter(|family| family.contains(&old))
            .flatten()
            .filter(|new| **new != old)
        {
            let edits: Vec<Edit> = names
                .iter()
                .filter(|id| outline.text(**id) == old)
                .map(|id| Edit::replace(outline[*id].span(), *new))
                .collect();
            let is_imported = ["*", new].iter().any(|name| {
                outline
                    .source
                    .text
                    .contains(&format!("import java.util.{name};"))
            });
            let import = (!is_imported).then(|| format!("java.util.{new}"));
            let text = Text::new(format!("uses a `{new}` in place of a `{old}`"), edits);
            spot.compiled(text.importing(import), cost!(spot, "declare.collection"));
        }
    }
}
