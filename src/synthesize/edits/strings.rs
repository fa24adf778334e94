//! Another string or character: one from nearby, a small edit of a pattern, or what a failure shows to be wrong.

use super::patterns::{self, Step};
use super::spot::Spot;
use crate::costs::{Cost, cost};
use crate::source::outline::Syntax;
use crate::source::types::{Constant, TypeId};
use crate::synthesize::change::Weakness;
use crate::synthesize::expr::{Expr, Form};
use crate::synthesize::literal::{spelled_like, string};
use crate::synthesize::mismatch::Mismatch;
use crate::term::program::Operator::Add;

/// A longer difference between two values is no slip in one literal.
const LONGEST_SLIP: usize = 24;
/// A correction with more letters and digits than this copies the test.
const MOST_LETTERS: usize = 3;
const MOST_CLASSES: usize = 5;
/// Each sign of a string up to this long is tried away.
const SHORT: usize = 8;

/// Where an actual text departs from the expected one.
struct Slip<'a> {
    before: &'a str,
    wrong: &'a str,
    right: &'a str,
    after: &'a str,
}

impl<'a> Slip<'a> {
    fn of(Mismatch { expected, actual }: &'a Mismatch) -> Option<Self> {
        let same = |(a, b): &(char, char)| a == b;
        let start: usize = expected
            .chars()
            .zip(actual.chars())
            .take_while(same)
            .map(|(c, _)| c.len_utf8())
            .sum();
        let end: usize = expected[start..]
            .chars()
            .rev()
            .zip(actual[start..].chars().rev())
            .take_while(same)
            .map(|(c, _)| c.len_utf8())
            .sum();
        let slip = Self {
            before: &actual[..start],
            wrong: &actual[start..actual.len() - end],
            right: &expected[start..expected.len() - end],
            after: &actual[actual.len() - end..],
        };
        (slip.wrong != slip.right && slip.wrong.len().max(slip.right.len()) <= LONGEST_SLIP)
            .then_some(slip)
    }

    /// The literal corrected at each place where the text around it agrees with the actual one.
    /// A letter next to the place is enough, as a format has placeholders further off.
    fn corrections(&self, literal: &str) -> Vec<String> {
        let places = (0..=literal.len()).filter(|at| {
            literal
                .get(*at..)
                .is_some_and(|rest| rest.starts_with(self.wrong))
        });
        let agrees = |at: &usize| {
            let (head, tail) = (&literal[..*at], &literal[at + self.wrong.len()..]);
            let left = head.chars().next_back().map(|c| self.before.ends_with(c));
            let right = tail.chars().next().map(|c| self.after.starts_with(c));
            let is_format = literal.contains(['%', '{']);
            if is_format {
                left == Some(true) || right == Some(true)
            } else {
                left != Some(false) && right != Some(false)
            }
        };
        places
            .filter(agrees)
            .map(|at| {
                [
                    &literal[..at],
                    self.right,
                    &literal[at + self.wrong.len()..],
                ]
                .concat()
            })
            .collect()
    }

    fn weakness(&self) -> Option<Weakness> {
        let letters = self.right.chars().filter(|c| c.is_alphanumeric()).count();
        (letters > MOST_LETTERS && !self.right.eq_ignore_ascii_case(self.wrong))
            .then_some(Weakness::CopiesTest)
    }
}

pub fn propose(spot: &mut Spot<'_>, expr: &Expr) {
    let slips: Vec<Slip<'_>> = spot.clues.mismatches.iter().filter_map(Slip::of).collect();
    match &expr.form {
        Form::Literal(Constant::Text(old), _) => {
            from_elsewhere(spot, expr, old);
            by_syntax(spot, expr, old);
            for slip in &slips {
                for new in slip.corrections(old) {
                    let cost = cost!(spot, "shown.text")
                        + cost!(spot, "shown.text_length", slip.right.len());
                    spot.replace_with(expr, Some(string(&new)), cost, |candidate| {
                        candidate.weak(slip.weakness())
                    });
                }
            }
        }
        Form::Literal(Constant::Bits(old), text) if expr.ty == TypeId::CHAR => {
            for slip in &slips {
                if let ([wrong], [right]) = (slip.wrong.as_bytes(), slip.right.as_bytes())
                    && i64::from(*wrong) == *old
                {
                    spot.replace(
                        expr,
                        spelled_like(text, expr.ty, (*right).into()),
                        cost!(spot, "shown.text"),
                    );
                }
            }
        }
        _ if expr.ty == TypeId::STRING && !expr.is_literal() && !spot.is_dropped(expr) => {
            tidy(spot, expr, &slips)
        }
        _ => {}
    }
}

fn from_elsewhere(spot: &mut Spot<'_>, expr: &Expr, old: &str) {
    let distance = |spot: &Spot<'_>, new: &str| {
        cost!(
            spot,
            "text.distance",
            1.0 - strsim::normalized_levenshtein(old, new)
        )
    };
    for other in spot
        .file
        .all_exprs()
        .filter(|_| spot.affords(cost!(spot, "text.in_file")))
        .collect::<Vec<_>>()
    {
        if let Form::Literal(Constant::Text(text), _) = &other.form {
            spot.replace(
                expr,
                Some(other.clone()),
                cost!(spot, "text.in_file") + distance(spot, text),
            );
        }
    }
    for text in [old.to_lowercase(), old.to_uppercase(), old.trim().into()] {
        spot.replace(expr, Some(string(&text)), cost!(spot, "text.case"));
    }
    for (at, sign) in old
        .char_indices()
        .filter(|(_, c)| old.len() <= SHORT && !c.is_alphanumeric())
    {
        let new = [&old[..at], &old[at + sign.len_utf8()..]].concat();
        spot.replace(expr, Some(string(&new)), cost!(spot, "text.shorter"));
    }
    for text in &spot.clues.hints.test_strings {
        spot.weak(
            Weakness::CopiesTest,
            expr,
            Some(string(text)),
            cost!(spot, "text.in_test") + distance(spot, text),
        );
    }
}

/// Whether the JDK takes the string, or the concatenation that it is part of, for a regular expression.
fn is_compiled(spot: &Spot<'_>, piece: &Expr) -> bool {
    spot.user(piece).is_some_and(|user| match user.form {
        Form::Binary(Add) => is_compiled(spot, user),
        Form::Call(method) => {
            let method = &spot.types[method];
            let takes_regex = match method.owner.as_str() {
                "java/util/regex/Pattern" => method.is_static && method.name != "quote",
                "java/lang/String" => ["matches", "split", "replaceAll", "replaceFirst"]
                    .contains(&method.name.as_str()),
                _ => false,
            };
            takes_regex
                && user
                    .arguments(spot.types)
                    .first()
                    .is_some_and(|first| first.bare().node == piece.node)
        }
        _ => false,
    })
}

fn by_syntax(spot: &mut Spot<'_>, expr: &Expr, old: &str) {
    let mut edits = [patterns::of_format(old), patterns::of_date(old)].concat();
    let is_message = spot.outline[spot.statement].syntax == Syntax::Throw;
    if is_compiled(spot, expr) || !is_message && patterns::looks_like_regex(old) {
        let own = spot.file.values(spot.statement).into_iter();
        let texts = own.filter_map(|other| match &other.form {
            Form::Literal(Constant::Text(text), _) if patterns::looks_like_regex(text) => {
                Some(text)
            }
            _ => None,
        });
        let used: Vec<&str> = texts.flat_map(|text| patterns::classes(text)).collect();
        let mut classes = used.clone();
        classes.sort_by_key(|class| {
            (
                usize::MAX - used.iter().filter(|other| *other == class).count(),
                *class,
            )
        });
        classes.dedup();
        classes.truncate(MOST_CLASSES);
        classes.extend(old.contains(r"\d").then_some(r"\w"));
        edits.extend(patterns::of_regex(old, &classes, &spot.clues.inputs));
    }
    for (new, step) in edits {
        let (mistake, cost) = (format!("pattern {old} {new}"), step_cost(spot, step));
        spot.idiom(&mistake, expr, Some(string(&new)), cost);
    }
}

fn step_cost(spot: &Spot<'_>, step: Step) -> Cost {
    match step {
        Step::EscapeAll => cost!(spot, "pattern.lone_sign"),
        Step::Escape => cost!(spot, "pattern.escape"),
        Step::Quantifier => cost!(spot, "pattern.quantifier"),
        Step::Optional => cost!(spot, "pattern.optional"),
        Step::Sign => cost!(spot, "pattern.sign"),
        Step::Fraction => cost!(spot, "pattern.fraction"),
        Step::Hexadecimal => cost!(spot, "pattern.hexadecimal"),
        Step::Class => cost!(spot, "pattern.class"),
        Step::Anchor => cost!(spot, "pattern.anchor"),
        Step::Conversion => cost!(spot, "pattern.conversion"),
        Step::Padding => cost!(spot, "pattern.width"),
        Step::Letter => cost!(spot, "pattern.letter"),
        Step::Order => cost!(spot, "pattern.order"),
    }
}

/// A string that a failure shows to need trimming, another case, or a sign at one end.
fn tidy(spot: &mut Spot<'_>, expr: &Expr, slips: &[Slip<'_>]) {
    let types = spot.types;
    let is_piece = expr.form == Form::Binary(Add)
        || spot
            .user(expr)
            .is_some_and(|user| user.form == Form::Binary(Add));
    for slip in slips {
        let methods = [
            ("trim", slip.wrong.trim() == slip.right),
            ("toLowerCase", slip.wrong.to_lowercase() == slip.right),
            ("toUpperCase", slip.wrong.to_uppercase() == slip.right),
        ];
        for (name, _) in methods.into_iter().filter(|(_, mends)| *mends) {
            spot.replace(
                expr,
                expr.method(types, name, &[]),
                cost!(spot, "shown.tidied"),
            );
        }
        if slip.wrong.is_empty()
            && !slip.right.contains(char::is_alphanumeric)
            && slip.right.len() <= MOST_LETTERS
        {
            let (sign, cost) = (string(slip.right), cost!(spot, "shown.separator"));
            spot.replace(expr, Expr::binary(types, Add, expr, &sign), cost.clone());
            spot.replace(
                expr,
                Expr::binary(types, Add, &sign, expr).filter(|_| !is_piece),
                cost,
            );
        }
    }
}
