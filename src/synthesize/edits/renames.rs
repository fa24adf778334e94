//! One word replaced in all the class and method names of a statement, as in `getInput` and `InputStream`.
//!
//! The types change with the names, so these edits are compiled rather than served.

use super::spot::Spot;
use super::text::Text;
use crate::costs::{Cost, cost};
use crate::source::Edit;
use crate::source::outline::{NodeId, Role};
use crate::synthesize::words;
use std::collections::BTreeMap;

pub fn propose(spot: &mut Spot<'_>) {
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
