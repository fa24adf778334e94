//! Conditions: those that a statement needs in order not to throw, and all that a scope can state.

use super::expr::{Expr, Form};
use super::scope::{Scope, Term, is_logger};
use super::words;
use crate::costs::{Cost, cost};
use crate::source::outline::{NodeId, Syntax};
use crate::source::types::TypeId;
use crate::term::program::Operator::{
    self, And, BitAnd, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual,
};

const MOST_CONDITIONS: usize = 1200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hazard {
    Null,
    Bounds,
    Zero,
    Cast,
}

impl Hazard {
    pub fn explains(self, exception: &str) -> bool {
        let parts: &[&str] = match self {
            Self::Null => &["NullPointer", "IllegalArgument"],
            Self::Bounds => &[
                "OutOfBounds",
                "NoSuchElement",
                "Underflow",
                "EmptyStack",
                "NegativeArraySize",
            ],
            Self::Zero => &["Arithmetic"],
            Self::Cast => &["ClassCast"],
        };
        parts.iter().any(|part| exception.contains(part))
    }
}

/// A condition without which an expression throws.
#[derive(Debug, Clone)]
pub struct Need {
    pub condition: Expr,
    pub hazard: Hazard,
    /// What the condition is about.
    pub subject: Expr,
    /// The expression that would throw.
    pub user: NodeId,
    pub cost: Cost,
}

impl Scope<'_> {
    fn compare(&self, operator: Operator, left: &Expr, right: &Expr) -> Option<Expr> {
        Expr::binary(self.types(), operator, left, right)
    }

    /// What a statement needs, as far as it can be said here. The subject may have side effects.
    pub fn needs(&self, statement: NodeId) -> Vec<Need> {
        let (file, outline) = (self.file, &self.file.outline);
        let mut needs: Vec<Need> = Vec::new();
        for expr in file
            .own_nodes(statement)
            .into_iter()
            .rev()
            .filter_map(|id| file.expr(id))
        {
            let Some(user) = expr.node else { continue };
            let mut add = |condition: Option<Expr>, hazard, subject: &Expr, cost| {
                let condition = condition.filter(|condition| {
                    self.admits(condition) && needs.iter().all(|need| need.condition != *condition)
                });
                needs.extend(condition.map(|condition| Need {
                    condition,
                    hazard,
                    subject: subject.bare().clone(),
                    user,
                    cost,
                }));
            };
            self.not_null(expr, &mut add);
            self.in_bounds(expr, &mut add);
            match (&expr.form, &expr.operands[..]) {
                (Form::Binary(Operator::Divide | Operator::Remainder), [_, divisor])
                    if divisor.value(self.types()).is_none() =>
                {
                    add(
                        self.compare(NotEqual, divisor.bare(), &Expr::int(0)),
                        Hazard::Zero,
                        divisor,
                        Cost::FREE,
                    );
                }
                (Form::Cast, [object]) if expr.ty.is_reference() && object.ty.is_reference() => {
                    add(
                        Some(Expr::new(
                            Form::InstanceOf(expr.ty),
                            TypeId::BOOLEAN,
                            vec![object.clone()],
                        )),
                        Hazard::Cast,
                        object,
                        Cost::FREE,
                    );
                }
                _ => {}
            }
            // A loop or a switch over it, or its unboxing, also fails on null.
            let is_opened = matches!(
                outline.parent_syntax(user),
                Syntax::ForEach | Syntax::Switch | Syntax::Synchronized
            ) || file.whole(user).is_none()
                && file.wanted(user).is_some_and(TypeId::is_primitive);
            if is_opened {
                self.exists(expr, Cost::FREE, &mut add);
            }
        }
        needs.sort_by_key(|need| outline[need.user].end);
        self.add_joint_needs(&mut needs);
        needs
    }

    /// Several values of one statement may be missing, and a test may show only one of them at a time.
    fn add_joint_needs(&self, needs: &mut Vec<Need>) {
        let nulls: Vec<Need> = needs
            .iter()
            .filter(|need| need.hazard == Hazard::Null && self.file.is_pure(&need.condition))
            .take(6)
            .cloned()
            .collect();
        for (index, first) in nulls.iter().enumerate() {
            for second in nulls[index + 1..]
                .iter()
                .filter(|second| second.subject != first.subject)
            {
                let condition = self.compare(And, &first.condition, &second.condition);
                // A number is boxed so that it can be missing, so two of them are better checked together.
                let are_boxed = [first, second]
                    .iter()
                    .all(|need| need.subject.ty.unboxed() != need.subject.ty);
                let cost = if are_boxed {
                    first.cost.clone().min(second.cost.clone()) + cost!(self, "need.both_boxed")
                } else {
                    &first.cost + &second.cost + cost!(self, "need.both")
                };
                needs.extend(condition.map(|condition| Need {
                    condition,
                    cost,
                    ..second.clone()
                }));
            }
        }
    }

    fn exists(
        &self,
        value: &Expr,
        cost: Cost,
        add: &mut impl FnMut(Option<Expr>, Hazard, &Expr, Cost),
    ) {
        let (types, value) = (self.types(), value.bare());
        let may_be_null = match value.form {
            Form::Local(_) | Form::Index => true,
            Form::Field(field) => !(types[field].is_static && types[field].is_final),
            Form::Call(method) => !types[method].is_constructor(),
            _ => false,
        };
        if !may_be_null || !value.ty.is_reference() || is_logger(types, value.ty) {
            return;
        }
        let map = value
            .receiver(types)
            .filter(|_| self.file.name_of(value) == Some("get"));
        let has_key = map.and_then(|map| map.method(types, "containsKey", value.arguments(types)));
        let other_way = cost!(self, "need.null_for_key", has_key.is_some());
        add(has_key, Hazard::Null, value, cost.clone());
        add(
            self.compare(NotEqual, value, &Expr::null()),
            Hazard::Null,
            value,
            cost + other_way,
        );
    }

    fn not_null(&self, expr: &Expr, add: &mut impl FnMut(Option<Expr>, Hazard, &Expr, Cost)) {
        let types = self.types();
        match expr.form {
            Form::Field(_) | Form::Call(_) => {
                if let Some(receiver) = expr.receiver(types) {
                    self.exists(receiver, Cost::FREE, add);
                }
                for (argument, parameter) in
                    expr.arguments(types).iter().zip(self.file.parameters(expr))
                {
                    self.exists(
                        argument,
                        cost!(self, "need.argument", !parameter.is_primitive()),
                        add,
                    );
                }
            }
            Form::Length | Form::Index | Form::Unary(_) => {
                self.exists(&expr.operands[0], Cost::FREE, add)
            }
            Form::Binary(_)
                if expr.ty != TypeId::STRING
                    && expr
                        .operands
                        .iter()
                        .any(|operand| operand.ty.is_primitive()) =>
            {
                for operand in &expr.operands {
                    self.exists(operand, Cost::FREE, add);
                }
            }
            _ => {}
        }
    }

    fn in_bounds(&self, expr: &Expr, add: &mut impl FnMut(Option<Expr>, Hazard, &Expr, Cost)) {
        let types = self.types();
        let (holder, index) = match (&expr.form, expr.receiver(types)) {
            (Form::Index, _) => (&expr.operands[0], expr.operands.get(1)),
            (Form::Call(method), Some(receiver))
                if types[*method].owner.starts_with("java/")
                    || self.file.is_cursor(receiver.ty) =>
            {
                let index = expr
                    .arguments(types)
                    .first()
                    .filter(|_| types[*method].parameters.first() == Some(&TypeId::INT));
                if index.is_none() && !expr.arguments(types).is_empty() {
                    return;
                }
                (receiver, index)
            }
            _ => return,
        };
        let ask = |name| holder.method(types, name, &[]);
        let size = Expr::length(types, holder)
            .or_else(|| ask("size"))
            .or_else(|| ask("length"));
        // The JDK names the methods that take a range `substring`, `subList` and `subSequence`.
        let is_range = self
            .file
            .name_of(expr)
            .is_some_and(|name| name.starts_with("sub"));
        if let (true, [_, _, end], Some(size)) = (is_range, &expr.operands[..], &size) {
            let within = if end.is_literal() {
                self.compare(GreaterEqual, size, end)
            } else {
                self.compare(LessEqual, end.bare(), size)
            };
            add(
                within,
                Hazard::Bounds,
                holder,
                cost!(self, "need.range_end"),
            );
        }
        match index.map(Expr::bare) {
            Some(index) if index.value(types) != Some(0) => {
                let below = size.and_then(|size| {
                    if index.is_literal() {
                        self.compare(Greater, &size, index)
                    } else {
                        self.compare(Less, index, &size)
                    }
                });
                let above = self
                    .compare(GreaterEqual, index, &Expr::int(0))
                    .filter(|_| !index.is_literal());
                let within = above
                    .as_ref()
                    .zip(below.as_ref())
                    .and_then(|(above, below)| self.compare(And, above, below));
                add(below, Hazard::Bounds, holder, Cost::FREE);
                add(
                    above,
                    Hazard::Bounds,
                    index,
                    cost!(self, "need.lower_bound"),
                );
                add(
                    within,
                    Hazard::Bounds,
                    holder,
                    cost!(self, "need.both_bounds"),
                );
            }
            _ => {
                let filled = (ask("isPresent")
                    .or_else(|| ask("hasNext"))
                    .or_else(|| ask("hasRemaining"))
                    .or_else(|| ask("isReadable")))
                .or_else(|| ask("isEmpty").map(|empty| empty.not()))
                .or_else(|| self.compare(NotEqual, &size?, &Expr::int(0)));
                // Taking from an empty queue gives null rather than an exception.
                let gives_null = self
                    .file
                    .name_of(expr)
                    .is_some_and(|name| name.starts_with("poll") || name.starts_with("peek"));
                add(
                    filled,
                    if gives_null {
                        Hazard::Null
                    } else {
                        Hazard::Bounds
                    },
                    holder,
                    Cost::FREE,
                );
            }
        }
    }

    /// Every small condition over the scope, each also negated, cheapest first.
    pub fn conditions(&self, limit: f64) -> Vec<Term> {
        let types = self.types();
        let mut all = Vec::new();
        let mut add = |expr: Option<Expr>, cost: Cost| {
            let cost = self.not_negative(cost);
            if let Some(expr) = expr.filter(|_| cost.total() <= limit) {
                all.push(Term {
                    expr: expr.not(),
                    cost: &cost + cost!(self, "condition.negated"),
                });
                all.push(Term { expr, cost });
            }
        };
        let literals = [
            (0, Cost::FREE),
            (1, cost!(self, "condition.one")),
            (-1, cost!(self, "condition.minus_one")),
            (2, cost!(self, "condition.two")),
        ]
        .map(|(value, cost)| Term {
            expr: Expr::int(value),
            cost,
        });
        // A dearer term cannot be part of a condition within the limit, whatever speaks for it.
        let discounts = [
            cost!(self, "condition.number_likeness") + cost!(self, "condition.flag"),
            cost!(self, "condition.object_likeness"),
            cost!(self, "condition.element_likeness") + cost!(self, "term.parameter_likeness"),
        ];
        let dearest = limit - discounts.iter().map(Cost::total).fold(0.0, f64::min);
        let terms = |keep: fn(TypeId) -> bool, most| {
            self.terms
                .iter()
                .filter(move |term| keep(term.expr.ty) && term.cost.total() <= dearest)
                .take(most)
        };
        for term in terms(TypeId::is_boolean, 80) {
            // Whether a collection is empty often agrees with a small test by accident.
            let is_coarse = self.file.name_of(&term.expr) == Some("isEmpty");
            add(
                Some(term.expr.clone()),
                &term.cost + cost!(self, "condition.is_empty", is_coarse),
            );
        }
        for (index, left) in terms(TypeId::is_numeric, 24).enumerate() {
            let is_constant = left.expr.value(types).is_some();
            let others = terms(TypeId::is_numeric, 24)
                .skip(index + 1)
                .chain(literals.iter().filter(|_| !is_constant));
            for right in others.filter(|right| !is_constant || right.expr.value(types).is_none()) {
                let likeness =
                    words::similarity(&self.meaning(&left.expr), &self.meaning(&right.expr), true);
                let cost = &left.cost
                    + &right.cost
                    + cost!(self, "condition.comparison")
                    + cost!(self, "condition.number_likeness", likeness);
                let (left, right) = if is_constant {
                    (&right.expr, &left.expr)
                } else {
                    (&left.expr, &right.expr)
                };
                for (operator, extra) in [
                    (Equal, Cost::FREE),
                    (Less, cost!(self, "condition.less")),
                    (LessEqual, cost!(self, "condition.at_most")),
                ] {
                    add(self.compare(operator, left, right), &cost + extra);
                }
                let is_bit = right
                    .value(types)
                    .is_some_and(|bits| bits.count_ones() == 1);
                if is_bit && right.member().is_some_and(|flag| self.is_flag(flag)) {
                    let bits = self.compare(BitAnd, left, right);
                    add(
                        bits.and_then(|bits| self.compare(NotEqual, &bits, &Expr::int(0))),
                        cost + cost!(self, "condition.flag"),
                    );
                }
            }
        }
        for (index, left) in terms(TypeId::is_reference, 40)
            .enumerate()
            .filter(|(_, term)| !matches!(term.expr.form, Form::This { .. }))
        {
            add(
                self.compare(Equal, &left.expr, &Expr::null()),
                &left.cost + cost!(self, "condition.null"),
            );
            let constants = self
                .constants(left.expr.ty)
                .filter(|value| value.ty == left.expr.ty)
                .take(16)
                .map(|expr| Term {
                    expr,
                    cost: cost!(self, "condition.constant"),
                });
            let peers = terms(TypeId::is_reference, 40)
                .skip(index + 1)
                .filter(|right| right.expr.ty == left.expr.ty)
                .cloned();
            for right in peers.chain(constants) {
                let likeness =
                    words::similarity(&self.meaning(&left.expr), &self.meaning(&right.expr), true);
                add(
                    self.equal(&left.expr, &right.expr),
                    &left.cost
                        + &right.cost
                        + cost!(self, "condition.comparison")
                        + cost!(self, "condition.object_likeness", likeness),
                );
            }
            for (method, _) in types
                .members(left.expr.ty)
                .filter(|(_, method)| ["contains", "containsKey"].contains(&method.name.as_str()))
            {
                for value in self
                    .values_for(method, 0, &self.terms, 6)
                    .iter()
                    .filter(|value| {
                        !value.expr.is_literal()
                            && !value.expr.parts().contains(&&left.expr)
                            && !left.expr.parts().contains(&&value.expr)
                    })
                {
                    let likeness = words::similarity(
                        &self.meaning(&left.expr),
                        &self.meaning(&value.expr),
                        false,
                    );
                    add(
                        left.expr.method(
                            types,
                            &types[method].name,
                            std::slice::from_ref(&value.expr),
                        ),
                        &left.cost
                            + &value.cost
                            + cost!(self, "condition.contains")
                            + cost!(self, "condition.element_likeness", likeness),
                    );
                }
            }
        }
        for donated in self.donor_conditions(limit) {
            add(Some(donated.expr), donated.cost);
        }
        for (own, other) in self.same_fields() {
            add(
                self.equal(&own.expr, &other),
                &own.cost + cost!(self, "condition.same_field"),
            );
        }
        all.sort_by(|a, b| a.cost.compare(&b.cost));
        all.truncate(MOST_CONDITIONS);
        all
    }

    fn is_flag(&self, constant: crate::source::types::MemberId) -> bool {
        let outline = &self.file.outline;
        self.types()[constant].name.to_lowercase().contains("flag")
            || self
                .method_nodes()
                .any(|id| outline[id].syntax == Syntax::Binary(BitAnd))
    }

    /// Compares by value, as the type requires.
    pub fn equal(&self, left: &Expr, right: &Expr) -> Option<Expr> {
        let (types, both) = (self.types(), [left.clone(), right.clone()]);
        match () {
            () if left.ty.is_primitive() || right.ty.is_primitive() || types[left.ty].is_enum => {
                self.compare(Equal, left, right)
            }
            () if types[left.ty].element.is_some() => {
                Expr::call(types, TypeId::ARRAYS, None, "equals", &both)
            }
            () => left.method(types, "equals", &both[1..]),
        }
    }

    /// Each field of this object, with the same field of another object of its class.
    pub fn same_fields(&self) -> Vec<(&Term, Expr)> {
        let (types, mut pairs) = (self.types(), Vec::new());
        for own in &self.atoms {
            if let (Form::Field(field), [this]) = (&own.expr.form, &own.expr.operands[..]) {
                let others = self
                    .locals
                    .iter()
                    .filter(|other| types[other.ty].descriptor == types[this.ty].descriptor);
                pairs.extend(
                    others
                        .filter_map(|other| Some((own, Expr::field(types, *field, Some(other))?))),
                );
            }
        }
        pairs
    }
}
