//! How new statements are laid out among the old ones.

use super::javac::Java;
use netrep::source::outline::{NodeId, Outline};
use netrep::source::{Edit, Layout, Place};

/// The lines from the `else` to the `return`, after edits at the `if` that follows that `else`.
fn else_if_with(edits: impl Fn(&Layout, &Outline, NodeId) -> Vec<Edit>) -> Vec<String> {
    let java = Java::of("candidates/Chains.java");
    let (outline, statements) = java.outline(&java.files[0]);
    let is_it = |id: &NodeId| outline.text(*id).starts_with("if (kind == 2)");
    let statement = statements.into_iter().find(is_it).unwrap();
    let edits = edits(&Layout::of(&outline), &outline, statement);
    let text = outline.source.edited(&edits).unwrap().text;
    (text.lines().skip_while(|line| !line.contains("else")))
        .take_while(|line| !line.contains("return"))
        .map(|line| line[8..].into())
        .collect()
}

#[test]
fn an_else_if_gets_a_block_with_lines_of_its_own() {
    let new = ["weight++;".to_owned()];
    let old = [
        "    if (kind == 2) {",
        "        weight = 20;",
        "    } // Why.",
    ];
    let before =
        else_if_with(|layout, outline, at| layout.insert(outline, Place::before(at), &new));
    assert_eq!(
        before,
        [&["} else {", "    weight++;"][..], &old, &["}"]].concat()
    );
    let after = else_if_with(|layout, outline, at| layout.insert(outline, Place::after(at), &new));
    assert_eq!(
        after,
        [&["} else {"][..], &old, &["    weight++;", "}"]].concat()
    );
    assert_eq!(
        else_if_with(|layout, outline, at| layout.guard(outline, at, at, "kind > 0")),
        [
            "} else {",
            "    if (kind > 0) {",
            "        if (kind == 2) {",
            "            weight = 20;",
            "        } // Why.",
            "    }",
            "}"
        ]
    );
}
