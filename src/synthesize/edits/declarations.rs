//! A declaration whose type must change: to a wider number, or along with a sibling call.
//!
//! Every use of the variable changes its type too, so these edits are compiled rather than served.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::Edit;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;

use crate::synthesize::expr::Form;
use crate::synthesize::words;
use std::collections::BTreeMap;

pub fn propose(spot: &mut Spot<'_>) {
    for node in spot.file.own_nodes(spot.statement) {
        if spot.outline[node].syntax == Syntax::Variable {
            widen(spot, node);
        }
    }
    reword(spot);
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

/// Replaces one word in all the statement's class and method names, as in `buildSetSrc` and `SetSrc`.
fn reword(spot: &mut Spot<'_>) {
    let (outline, types) = (spot.outline, spot.types);
    let names: Vec<NodeId> = (spot.file.own_nodes(spot.statement).into_iter())
        .filter(|id| {
            (outline[*id].is_type || outline[*id].role == Role::Callee)
                && outline.text(*id).ends_with(&outline[*id].name)
        })
        .collect();
    let in_types: Vec<String> = names
        .iter()
        .filter(|id| outline[**id].is_type)
        .flat_map(|id| words::words(&outline[*id].name))
        .collect();
    let mut pairs: BTreeMap<(String, String), Cost> = BTreeMap::new();
    for word in &in_types {
        pairs.extend(words::opposites(word).map(|other| {
            (
                (word.clone(), other.into()),
                cost!(spot, "declare.other_side"),
            )
        }));
    }
    for method in spot
        .file
        .values(spot.statement)
        .iter()
        .filter_map(|call| call.member())
        .map(|member| &types[member])
    {
        for (_, sibling) in types.members(method.receiver).filter(|(_, sibling)| {
            sibling.ty != method.ty && sibling.parameters == method.parameters
        }) {
            if let Some(pair) = words::difference(&method.name, &sibling.name)
                .filter(|(old, _)| in_types.contains(old))
            {
                let cost = if words::are_opposites(&pair.0, &pair.1) {
                    cost!(spot, "declare.other_side_call")
                } else {
                    cost!(spot, "declare.sibling_call")
                };
                pairs.insert(pair, cost);
            }
        }
    }
    for ((old, new), cost) in pairs {
        let reworded = |name: &str| words::reword(name, |word| (word == old).then_some(&new));
        let (mut edits, mut imports) = (Vec::new(), Vec::new());
        for node in names
            .iter()
            .map(|id| &outline[*id])
            .filter(|node| reworded(&node.name) != node.name)
        {
            edits.push(Edit::replace(
                node.end - node.name.len()..node.end,
                reworded(&node.name),
            ));
            let class = node
                .ty
                .filter(|_| node.is_type)
                .and_then(|ty| types[ty].name.split('<').next()?.rsplit_once('.'));
            if let Some((package, simple)) = class {
                let is_imported = |name: &str| {
                    outline
                        .source
                        .text
                        .contains(&format!("import {package}.{name};"))
                };
                imports.extend(
                    (is_imported(simple) && !is_imported(&reworded(simple)))
                        .then(|| format!("{package}.{}", reworded(simple))),
                );
            }
        }
        let summary = format!("uses the `{new}` classes and methods in place of the `{old}` ones");
        let mut text = Text::new(summary, edits).importing(imports);
        let called = spot
            .file
            .own_nodes(spot.statement)
            .into_iter()
            .filter_map(|id| outline[id].member);
        for method in called
            .map(|member| &types[member])
            .filter(|member| !member.is_field())
        {
            // A parameter's or the result's class may or may not be renamed along.
            let class = reworded(types[method.receiver].internal_name());
            let name = reworded(&method.name);
            if class != types[method.receiver].internal_name() || name != method.name {
                text = text
                    .calling(class.clone(), name.clone(), method.descriptor.clone())
                    .calling(class, name, reworded(&method.descriptor));
            }
        }
        spot.compiled(text, cost);
    }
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
