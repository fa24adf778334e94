//! The wrong exception: thrown where a test waits for another, or not caught.

use super::spot::Spot;
use super::text::Text;
use crate::costs::cost;
use crate::source::Edit;
use crate::source::outline::{NodeId, Role, Syntax};
use crate::source::types::TypeId;
use crate::synthesize::expr::Expr;

pub fn propose(spot: &mut Spot<'_>) {
    if spot.outline[spot.statement].syntax == Syntax::Throw {
        other_class(spot);
    }
    let escaping = spot
        .clues
        .hints
        .throwing
        .iter()
        .filter(|(at, _)| *at == spot.statement);
    for (_, class) in escaping
        .filter(|(_, class)| class.ends_with("Exception"))
        .collect::<Vec<_>>()
    {
        catch(spot, &class.replace('$', "."));
    }
}

fn known(spot: &Spot<'_>, name: &str) -> Option<TypeId> {
    spot.types
        .all()
        .find(|ty| spot.types[*ty].name == name || spot.types[*ty].brief == name)
}

/// The exceptions that the failing tests wait for, as far as the file can throw them here.
pub fn awaited<'s>(spot: &'s Spot<'_>) -> impl Iterator<Item = TypeId> + 's {
    let classes = spot
        .clues
        .awaited
        .iter()
        .filter_map(|name| known(spot, name));
    classes.filter(|class| spot.scope.may_throw(*class))
}

/// A class's name as the file would write it, and the import that this needs.
pub fn spelling(spot: &Spot<'_>, name: &str) -> (String, Option<String>) {
    if let Some(class) = known(spot, name).map(|class| &spot.types[class]) {
        return (class.brief.clone(), class.import.clone());
    }
    let (package, simple) = name.rsplit_once('.').unwrap_or(("", name));
    let text = &spot.outline.source.text;
    let is_visible = ["", "java.lang"].contains(&package)
        || [
            format!("package {package};"),
            format!("import {package}.*;"),
            format!("import {name};"),
        ]
        .iter()
        .any(|line| text.contains(line));
    (simple.into(), (!is_visible).then(|| name.into()))
}

fn other_class(spot: &mut Spot<'_>) {
    let (outline, types) = (spot.outline, spot.types);
    let Some(made) = outline
        .child(spot.statement, Role::Value)
        .filter(|made| outline[*made].syntax == Syntax::New)
    else {
        return;
    };
    let Some(((old, written), constructor)) = spot
        .file
        .expr(made)
        .zip(outline.child(made, Role::Type))
        .zip(outline[made].member)
    else {
        return;
    };
    for name in &spot.clues.awaited {
        let cost = cost!(spot, "shown.exception");
        if let Some(class) = known(spot, name) {
            let new = Expr::call(types, class, None, "<init>", &old.operands);
            spot.replace(old, new.filter(|_| class != old.ty && old.is_live), cost);
        } else {
            let (new, import) = spelling(spot, name);
            let summary = format!("throws `{new}` in the place of `{}`", outline.text(written));
            let text =
                Text::new(summary, [Edit::replace(outline[written].span(), new)]).importing(import);
            spot.compiled(
                text.calling(
                    name.replace('.', "/"),
                    "<init>".into(),
                    types[constructor].descriptor.clone(),
                ),
                cost,
            );
        }
    }
}

/// Lets a `catch` around the statement take the exception that escapes from it.
fn catch(spot: &mut Spot<'_>, class: &str) {
    let outline = spot.outline;
    let function = outline.function_of(spot.statement);
    let is_tried = |id: &NodeId| {
        outline[*id].syntax == Syntax::Block
            && outline[*id].parent.is_some_and(|holder| {
                outline[holder].syntax == Syntax::Try
                    && outline[holder]
                        .children
                        .iter()
                        .find(|child| outline[**child].syntax == Syntax::Block)
                        == Some(id)
            })
    };
    let Some(holder) = outline
        .ancestors(spot.statement)
        .take_while(|id| *id != function)
        .find(is_tried)
        .and_then(|body| outline[body].parent)
    else {
        return;
    };
    let (new, import) = spelling(spot, class);
    for clause in outline[holder]
        .children
        .iter()
        .filter(|child| outline[**child].syntax == Syntax::Catch)
    {
        let Some(written) = outline
            .child(*clause, Role::Parameter)
            .and_then(|parameter| outline.child(parameter, Role::Type))
        else {
            continue;
        };
        let old = outline.text(written);
        let both = Text::new(
            format!("catches `{new}` along with `{old}`"),
            [Edit::insert(outline[written].end, format!(" | {new}"))],
        );
        spot.compiled(
            both.importing(import.clone()),
            cost!(spot, "shown.also_caught"),
        );
        let instead = Text::new(
            format!("catches `{new}` in the place of `{old}`"),
            [Edit::replace(outline[written].span(), &new)],
        );
        spot.compiled(
            instead.importing(import.clone()),
            cost!(spot, "shown.caught"),
        );
    }
}
