//! Names the form of a fix by its tokens alone, whether or not NetRep has an edit for it.

use super::difference::Difference;
use super::skim::text_at;
use crate::source::tokens::is_word;

pub fn of(difference: &Difference<'_>) -> &'static str {
    let (removed, added): (Vec<_>, Vec<_>) =
        (difference.removed().collect(), difference.added().collect());
    let sorted = |tokens: &[&'_ str]| {
        let mut tokens: Vec<String> = tokens.iter().map(|it| (*it).to_owned()).collect();
        tokens.sort();
        tokens
    };
    match (
        sorted(&removed) == sorted(&added),
        difference.is_within_statement(),
    ) {
        (true, true) => "reorders or regroups operands",
        (true, false) => "moves a statement or a brace",
        (false, true) => of_expression(difference, &removed, &added),
        (false, false) => of_statements(&removed, &added),
    }
}

/// Whether the fix changes a few tokens of one statement, or adds, guards or moves one short statement.
/// javac is spared the others: hardly any is a candidate, or else it is a deletion, which is not fitted.
pub fn is_in_reach(difference: &Difference<'_>) -> bool {
    let (removed, added) = (difference.removed().count(), difference.added().count());
    let statements = difference.added().filter(|token| *token == ";").count();
    match of(difference) {
        "moves a statement or a brace" => statements == 1,
        "inserts if and a jump" | "inserts if and throw" => statements == 1 && added <= 18,
        "guards statements" | "inserts a jump" | "inserts an assignment" | "inserts a call" => {
            added <= 12
        }
        "reorders or regroups operands" => true,
        "changes several parts of a statement" => added.max(removed) <= 4,
        _ => difference.is_within_statement() && added <= 9 && removed <= 12,
    }
}

fn has(tokens: &[&str], any: &[&str]) -> bool {
    tokens.iter().any(|token| any.contains(token))
}

fn of_statements(removed: &[&str], added: &[&str]) -> &'static str {
    let statements = added.iter().filter(|token| **token == ";").count();
    match () {
        () if added.is_empty() && removed.contains(&";") => "deletes statements",
        () if added.is_empty() => "removes a guard or a block around statements",
        () if has(added, &["try", "catch", "finally"]) => "adds try, catch or finally",
        () if has(added, &["synchronized"]) => "adds synchronized",
        () if has(added, &["case", "default"]) => "adds a case",
        () if !removed.is_empty() && !removed.iter().all(|token| matches!(*token, "{" | "}")) => {
            "rewrites several statements"
        }
        () if has(added, &["else"]) => "adds an else branch",
        () if has(added, &["if"]) && statements == 0 => "guards statements",
        () if has(added, &["if"]) && has(added, &["throw"]) => "inserts if and throw",
        () if has(added, &["if"]) && has(added, &["return", "continue", "break"]) => {
            "inserts if and a jump"
        }
        () if has(added, &["if"]) => "inserts if and a call or an assignment",
        () if statements != 1 => "inserts several statements",
        () if has(added, &["return", "continue", "break", "throw"]) => "inserts a jump",
        () if has(added, &["=", "+=", "-=", "|=", "&=", "++", "--"]) => "inserts an assignment",
        () => "inserts a call",
    }
}

fn of_expression(difference: &Difference<'_>, removed: &[&str], added: &[&str]) -> &'static str {
    let is_text = |token: &str| token.starts_with(['"', '\'']);
    let is_number = |token: &str| token.starts_with(|first: char| first.is_ascii_digit());
    let around = |offset| {
        text_at(
            &difference.before,
            difference.head.wrapping_add_signed(offset),
        )
    };
    let logic = ["&&", "||"];
    let arithmetic = ["+", "-", "*", "/", "%", "&", "|", "<<", ">>", ">>>"];
    match (removed, added) {
        ([old], [new]) if is_text(old) && is_text(new) => "another string or character",
        ([old], [new]) if is_number(old) && is_number(new) => "another number",
        (["true" | "false"], ["true" | "false"]) => "another truth value",
        ([old], [new]) if is_word(old) && is_word(new) => match () {
            () if around(-1) == "new" || is_word(around(1)) => "another type",
            () if around(1) == "(" => "another method",
            () if !new.contains(char::is_lowercase) => "another named constant",
            () => "another variable",
        },
        ([old], [new])
            if [old, new]
                .iter()
                .all(|it| !is_word(it) && !is_text(it) && !is_number(it)) =>
        {
            "another operator"
        }
        (["!"], []) | ([], ["!"]) => "a negation more or less",
        _ if has(added, &logic) && removed.is_empty() => "adds a clause to a condition",
        _ if has(removed, &logic) && added.is_empty() => "removes a clause from a condition",
        _ if has(added, &["?"]) && has(added, &[":"]) => "adds a conditional expression",
        ([], [",", ..] | [.., ","]) => "adds an argument",
        ([",", ..] | [.., ","], []) => "removes an argument",
        ([], [".", ..] | [.., "."]) => "adds a call or a field to a chain",
        ([], [first, ..]) if arithmetic.contains(first) => "adds an operand",
        ([], [.., last]) if arithmetic.contains(last) => "adds an operand",
        ([], ["(", ..]) => "adds a cast or parentheses",
        ([], [.., ")"]) if difference.runs.len() > 1 => "wraps an expression in a call",
        ([], _) => "adds to an expression otherwise",
        (_, []) => "removes part of an expression",
        _ if difference.runs.len() > 1 && difference.old().len() > removed.len() + 2 => {
            "changes several parts of a statement"
        }
        _ => "replaces an expression",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_everyday_fixes() {
        for (old, new, shape) in [
            ("g(a, b);", "g(b, a);", "reorders or regroups operands"),
            ("g(a);", "h(a);", "another method"),
            ("g(a);", "g(a, true);", "adds an argument"),
            ("g(a);", "g(a.trim());", "adds a call or a field to a chain"),
            ("g(a);", "g(a + 1);", "adds an operand"),
            (
                "if (a) g();",
                "if (a && b) g();",
                "adds a clause to a condition",
            ),
            ("g(a);", "if (a != null) { g(a); }", "guards statements"),
            (
                "g(a);",
                "if (a == null) return; g(a);",
                "inserts if and a jump",
            ),
            ("g(a);", "g(a); h();", "inserts a call"),
        ] {
            let [before, after] = [old, new].map(|it| format!("class A {{ void f() {{ {it} }} }}"));
            assert_eq!(of(&Difference::between(&before, &after).unwrap()), shape);
        }
    }
}
