//! Fits code from elsewhere in the file to a place, by giving its variables the names that are in scope there.

use super::expr::{Expr, Form};
use super::scope::{Scope, Term, is_logger};
use super::words;
use crate::costs::{Cost, cost};
use crate::source::outline::{Role, Unary};
use crate::term::program::Operator::{And, Or};

const MOST_RENAMED: usize = 3;
const NAMES_EACH: usize = 2;
const LARGEST_CONDITION: usize = 10;
const MOST_CONDITIONS: usize = 80;

/// Each part of a donor, and what takes its place.
pub type Renaming = Vec<(Expr, Expr)>;

impl Scope<'_> {
    /// The ways to write the donors here with the given parts replaced, each with what its renaming costs.
    pub fn transplant(&self, donors: &[&Expr], given: Renaming) -> Vec<(Vec<Expr>, Cost)> {
        let mut foreign = Vec::new();
        donors
            .iter()
            .for_each(|donor| self.find_foreign(donor, &given, &mut foreign));
        if foreign.len() > MOST_RENAMED {
            return Vec::new();
        }
        let mut renamings = vec![(given, Cost::FREE)];
        for local in foreign {
            let (names, mut longer) = (self.stand_ins(local), Vec::new());
            for (renaming, cost) in &renamings {
                for name in names
                    .iter()
                    .filter(|name| renaming.iter().all(|(_, taken)| *taken != name.expr))
                {
                    longer.push((
                        [&renaming[..], &[(local.clone(), name.expr.clone())]].concat(),
                        cost + &name.cost,
                    ));
                }
            }
            renamings = longer;
        }
        let written = |(renaming, cost): (Renaming, Cost)| {
            Some((
                donors
                    .iter()
                    .map(|donor| self.renamed(donor, &renaming))
                    .collect::<Option<_>>()?,
                cost,
            ))
        };
        renamings.into_iter().filter_map(written).collect()
    }

    fn find_foreign<'e>(&self, part: &'e Expr, given: &Renaming, foreign: &mut Vec<&'e Expr>) {
        if given.iter().any(|(old, _)| old == part) {
            return;
        }
        if matches!(part.form, Form::Local(_)) && !self.admits(part) && !foreign.contains(&part) {
            foreign.push(part);
        }
        part.operands
            .iter()
            .for_each(|operand| self.find_foreign(operand, given, foreign));
    }

    /// The variable of the same name and type, or else those of that type whose names are most like it.
    fn stand_ins(&self, local: &Expr) -> Vec<Term> {
        let peers = || self.locals.iter().filter(|other| other.ty == local.ty);
        if let Some(namesake) =
            peers().find(|other| self.file.name_of(other) == self.file.name_of(local))
        {
            return vec![Term {
                expr: namesake.clone(),
                cost: Cost::FREE,
            }];
        }
        let (own, rivals) = (self.meaning(local), peers().count());
        let term = |other: &Expr| {
            let distance = 1.0 - words::similarity(&own, &self.meaning(other), true);
            let cost = cost!(self, "donor.renamed")
                + cost!(
                    self,
                    "donor.name_distance",
                    distance * f64::from(rivals > 1)
                );
            Term {
                expr: other.clone(),
                cost,
            }
        };
        let mut names: Vec<Term> = peers().map(term).collect();
        names.sort_by(|a, b| a.cost.compare(&b.cost));
        names.truncate(NAMES_EACH);
        names
    }

    fn renamed(&self, part: &Expr, renaming: &Renaming) -> Option<Expr> {
        if let Some((_, new)) = renaming
            .iter()
            .find(|(old, _)| old == part)
            .filter(|_| part.form != Form::Parentheses)
        {
            return Some(new.clone());
        }
        let operands: Vec<Expr> = part
            .operands
            .iter()
            .map(|operand| self.renamed(operand, renaming))
            .collect::<Option<_>>()?;
        match part.form {
            _ if is_logger(self.types(), part.ty) => None,
            Form::Call(method) if !self.may_call(method) => None,
            // Printed anew, as a local may hide the field here.
            Form::Field(_)
                if operands.first().is_some_and(|object| object.node.is_none())
                    && operands == part.operands =>
            {
                Some(Expr::new(part.form.clone(), part.ty, operands))
            }
            _ if operands.is_empty() => self.admits(part).then(|| part.clone()),
            _ => self.file.rebuild(part, &operands),
        }
    }

    /// The conditions of the file's other methods, one comparison or question at a time.
    pub fn donor_conditions(&self, limit: f64) -> Vec<Term> {
        let (file, outline) = (self.file, &self.file.outline);
        let method = outline.member_of(self.place.node);
        let elsewhere = outline
            .all()
            .filter(|id| outline[*id].role == Role::Condition && outline.member_of(*id) != method);
        let (mut next, mut found): (Vec<&Expr>, Vec<Term>) = (
            elsewhere.filter_map(|id| file.expr(id)).collect(),
            Vec::new(),
        );
        while let Some(donor) = next
            .pop()
            .map(Expr::bare)
            .filter(|_| found.len() < MOST_CONDITIONS)
        {
            let cost = cost!(self, "condition.donor") + cost!(self, "donor.size", donor.size());
            if matches!(donor.form, Form::Binary(And | Or) | Form::Unary(Unary::Not)) {
                next.extend(&donor.operands);
            } else if donor.size() <= LARGEST_CONDITION
                && cost!(self, "condition.donor").total() <= limit
                && file.is_pure(donor)
            {
                let fitted = self.transplant(&[donor], Renaming::new()).into_iter();
                found.extend(fitted.map(|(mut exprs, renaming)| Term {
                    expr: exprs.remove(0),
                    cost: &cost + renaming,
                }));
            }
        }
        found
    }
}
