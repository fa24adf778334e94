//! Conditions: those that a statement needs in order not to throw, and all that a scope can state.

use super::expr::{Expr, Form};
use super::scope::{Scope, Term, is_logger};
use super::words;
use crate::jvm::program::Operator::{
    self, And, BitAnd, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual,
};
use crate::source::outline::{NodeId, Syntax};
use crate::source::types::TypeId;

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
    pub cost: f64,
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
                        0.0,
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
                        0.0,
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
                self.exists(expr, 0.0, &mut add);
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
                    first.cost.min(second.cost) - 0.05
                } else {
                    first.cost + second.cost + 0.6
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
        cost: f64,
        add: &mut impl FnMut(Option<Expr>, Hazard, &Expr, f64),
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
        let other_way = if has_key.is_some() { 0.2 } else { 0.0 };
        add(has_key, Hazard::Null, value, cost);
        add(
            self.compare(NotEqual, value, &Expr::null()),
            Hazard::Null,
            value,
            cost + other_way,
        );
    }

    fn not_null(&self, expr: &Expr, add: &mut impl FnMut(Option<Expr>, Hazard, &Expr, f64)) {
        let types = self.types();
        match expr.form {
            Form::Field(_) | Form::Call(_) => {
                if let Some(receiver) = expr.receiver(types) {
                    self.exists(receiver, 0.0, add);
                }
                for (argument, parameter) in
                    expr.arguments(types).iter().zip(self.file.parameters(expr))
                {
                    self.exists(
                        argument,
                        if parameter.is_primitive() { 0.0 } else { 0.15 },
                        add,
                    );
                }
            }
            Form::Length | Form::Index | Form::Unary(_) => self.exists(&expr.operands[0], 0.0, add),
            Form::Binary(_)
                if expr.ty != TypeId::STRING
                    && expr
                        .operands
                        .iter()
                        .any(|operand| operand.ty.is_primitive()) =>
            {
                for operand in &expr.operands {
                    self.exists(operand, 0.0, add);
                }
            }
            _ => {}
        }
    }

    fn in_bounds(&self, expr: &Expr, add: &mut impl FnMut(Option<Expr>, Hazard, &Expr, f64)) {
        let types = self.types();
        let (holder, index) = match (&expr.form, expr.receiver(types)) {
            (Form::Index, _) => (&expr.operands[0], expr.operands.get(1)),
            (Form::Call(method), Some(receiver)) if types[*method].owner.starts_with("java/") => {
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
                add(below, Hazard::Bounds, holder, 0.0);
                add(above, Hazard::Bounds, index, 0.1);
                add(within, Hazard::Bounds, holder, 0.5);
            }
            _ => {
                let filled = (ask("isPresent")
                    .or_else(|| ask("hasNext"))
                    .or_else(|| ask("hasRemaining")))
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
                    0.0,
                );
            }
        }
    }

    /// Every small condition over the scope, each also negated, cheapest first.
    pub fn conditions(&self, limit: f64) -> Vec<Term> {
        let types = self.types();
        let mut all = Vec::new();
        let mut add = |expr: Option<Expr>, cost: f64| {
            let cost = cost.max(0.0);
            if let Some(expr) = expr.filter(|_| cost <= limit) {
                all.push(Term {
                    expr: expr.not(),
                    cost: cost + 0.02,
                });
                all.push(Term { expr, cost });
            }
        };
        let literals = [(0, 0.0), (1, 0.5), (-1, 0.8), (2, 1.1)].map(|(value, cost)| Term {
            expr: Expr::int(value),
            cost,
        });
        let terms = |keep: fn(TypeId) -> bool, most| {
            self.terms
                .iter()
                .filter(move |term| keep(term.expr.ty) && term.cost <= limit)
                .take(most)
        };
        for term in terms(TypeId::is_boolean, 80) {
            // Whether a collection is empty often agrees with a small test by accident.
            let is_coarse = self.file.name_of(&term.expr) == Some("isEmpty");
            add(
                Some(term.expr.clone()),
                term.cost + if is_coarse { 0.3 } else { 0.0 },
            );
        }
        for (index, left) in terms(TypeId::is_numeric, 24).enumerate() {
            let is_constant = left.expr.value(types).is_some();
            let others = terms(TypeId::is_numeric, 24)
                .skip(index + 1)
                .chain(literals.iter().filter(|_| !is_constant));
            for right in others.filter(|right| !is_constant || right.expr.value(types).is_none()) {
                let cost = left.cost + right.cost + 0.4
                    - 0.4
                        * words::similarity(
                            &self.meaning(&left.expr),
                            &self.meaning(&right.expr),
                            true,
                        );
                let (left, right) = if is_constant {
                    (&right.expr, &left.expr)
                } else {
                    (&left.expr, &right.expr)
                };
                for (operator, extra) in [(Equal, 0.0), (Less, 0.05), (LessEqual, 0.06)] {
                    add(self.compare(operator, left, right), cost + extra);
                }
                if right.member().is_some_and(|flag| matches!(right.value(types), Some(bits) if bits.count_ones() == 1 && self.is_flag(flag))) {
                    add(self.compare(BitAnd, left, right).and_then(|bits| self.compare(NotEqual, &bits, &Expr::int(0))), cost - 0.3);
                }
            }
        }
        for (index, left) in terms(TypeId::is_reference, 40)
            .enumerate()
            .filter(|(_, term)| !matches!(term.expr.form, Form::This { .. }))
        {
            add(
                self.compare(Equal, &left.expr, &Expr::null()),
                left.cost + 0.3,
            );
            let constants = self
                .constants(left.expr.ty)
                .filter(|value| value.ty == left.expr.ty)
                .take(16)
                .map(|expr| Term { expr, cost: 0.6 });
            let peers = terms(TypeId::is_reference, 40)
                .skip(index + 1)
                .filter(|right| right.expr.ty == left.expr.ty)
                .cloned();
            for right in peers.chain(constants) {
                let likeness =
                    words::similarity(&self.meaning(&left.expr), &self.meaning(&right.expr), true);
                add(
                    self.equal(&left.expr, &right.expr),
                    left.cost + right.cost + 0.4 - 0.6 * likeness,
                );
            }
            for (method, _) in types
                .members(left.expr.ty)
                .filter(|(_, method)| ["contains", "containsKey"].contains(&method.name.as_str()))
            {
                for value in self
                    .values_for(method, 0, &self.terms, 6)
                    .iter()
                    .filter(|value| !value.expr.is_literal())
                {
                    add(
                        left.expr.method(
                            types,
                            &types[method].name,
                            std::slice::from_ref(&value.expr),
                        ),
                        left.cost + value.cost + 0.1
                            - words::similarity(
                                &self.meaning(&left.expr),
                                &self.meaning(&value.expr),
                                false,
                            ) * 1.5,
                    );
                }
            }
        }
        for (own, other) in self.same_fields() {
            add(self.equal(&own.expr, &other), own.cost - 0.3);
        }
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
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
    fn same_fields(&self) -> Vec<(&Term, Expr)> {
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
