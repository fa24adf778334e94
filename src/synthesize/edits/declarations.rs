//! A declaration whose type must change: to a wider number, or along with a sibling call.
//!
//! Every use of the variable changes its type too, so these edits are compiled rather than served.

use super::Site;
use crate::source::Edit;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::change::Change;
use crate::synthesize::expr::Form;
use crate::synthesize::words;
use std::collections::BTreeMap;

pub fn propose(site: &mut Site<'_>) {
    for node in site.file.own_nodes(site.statement) {
        if site.outline[node].syntax == Syntax::Variable {
            widen(site, node);
        }
    }
    reword(site);
    other_collection(site);
}

fn widen(site: &mut Site<'_>, variable: NodeId) {
    let outline = site.outline;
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
            && outline.parent_syntax(*name) != Syntax::Increment(crate::jvm::program::Operator::Add)
    };
    let feeds_arithmetic = |name: &NodeId| {
        matches!(
            outline.parent_syntax(*name),
            Syntax::Binary(
                crate::jvm::program::Operator::Multiply | crate::jvm::program::Operator::ShiftLeft
            )
        )
    };
    let value = outline
        .child(variable, Role::Value)
        .and_then(|value| site.file.expr(value));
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
    let name = &site.types[wider].name;
    let retype = Edit::replace(outline[written].span(), name);
    let uncast = cast.and_then(|cast| {
        Some(Edit::replace(
            outline[cast.node?].span(),
            outline.text(cast.operands[0].bare().node?),
        ))
    });
    let summary = format!("declares `{}` as `{name}`", outline[variable].name);
    for (edits, cost) in [
        (uncast.map(|uncast| vec![retype.clone(), uncast]), 1.9),
        (Some(vec![retype]), 2.3),
    ] {
        if let Some(edits) = edits {
            site.change(
                Change::Text {
                    at: site.statement,
                    edits,
                    imports: Vec::new(),
                    summary: summary.clone(),
                },
                cost,
            );
        }
    }
}

/// Replaces one word in all the statement's class and method names, as in `buildSetSrc` and `SetSrc`.
fn reword(site: &mut Site<'_>) {
    let (outline, types) = (site.outline, site.types);
    let names: Vec<NodeId> = (site.file.own_nodes(site.statement).into_iter())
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
    let mut pairs: BTreeMap<(String, String), f64> = BTreeMap::new();
    for word in &in_types {
        pairs.extend(words::opposites(word).map(|other| ((word.clone(), other.into()), 2.6)));
    }
    for method in site
        .file
        .values(site.statement)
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
                    1.5
                } else {
                    3.0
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
        site.change(
            Change::Text {
                at: site.statement,
                edits,
                imports,
                summary,
            },
            cost,
        );
    }
}

/// A collection of the JDK that keeps another order.
fn other_collection(site: &mut Site<'_>) {
    const FAMILIES: [[&str; 3]; 2] = [
        ["HashMap", "LinkedHashMap", "TreeMap"],
        ["HashSet", "LinkedHashSet", "TreeSet"],
    ];
    let outline = site.outline;
    let names: Vec<NodeId> = site
        .file
        .own_nodes(site.statement)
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
            let edits = names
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
            let imports = (!is_imported)
                .then(|| format!("java.util.{new}"))
                .into_iter()
                .collect();
            site.change(
                Change::Text {
                    at: site.statement,
                    edits,
                    imports,
                    summary: format!("uses a `{new}` in place of a `{old}`"),
                },
                2.7,
            );
        }
    }
}
