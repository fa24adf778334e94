//! The small expressions that can be written at a place, each with a cost for how natural it is there.

use super::expr::{Expr, Form};
use super::file::File;
use super::words;
use crate::costs::{Cost, Table, cost};
use crate::ir::Effect;
use crate::source::outline::{NodeId, Syntax};
use crate::source::types::{Member, MemberId, TypeId, Types};
use crate::source::{Place, Variable};
use rustc_hash::FxHashSet;

/// Methods of the JDK that everyday code calls. Its others are unlikely in a fix.
const EVERYDAY: &[&str] = &[
    "size",
    "length",
    "isEmpty",
    "get",
    "contains",
    "containsKey",
    "equals",
    "remaining",
    "hasRemaining",
    "position",
    "isPresent",
    "peek",
    "getKey",
    "getValue",
    "charAt",
    "substring",
    "subList",
    "trim",
    "add",
    "addAll",
    "put",
    "remove",
    "clear",
    "push",
    "pop",
    "poll",
    "offer",
    "flip",
    "rewind",
    "set",
    "append",
    "close",
    "putShort",
    "putInt",
    "incrementAndGet",
    "toLowerCase",
    "toUpperCase",
    "startsWith",
    "endsWith",
    "distinct",
    "sorted",
    "reversed",
];
/// These fit almost anywhere, and mean something almost nowhere.
const MEANINGLESS: [&str; 10] = [
    "hashCode",
    "toString",
    "clone",
    "getClass",
    "ordinal",
    "describeConstable",
    "serialVersionUID",
    "intern",
    "wait",
    "finalize",
];
/// The locales and charsets by which code is made independent of its machine.
const NEUTRAL: [&str; 5] = ["ROOT", "ENGLISH", "UTF_8", "US_ASCII", "ISO_8859_1"];
const MOST_TERMS: usize = 1500;
const MOST_SETTINGS: usize = 30;

#[derive(Debug, Clone)]
pub struct Term {
    pub expr: Expr,
    pub cost: Cost,
}

pub struct Scope<'a> {
    pub file: &'a File<'a>,
    pub place: Place,
    variables: Vec<Variable>,
    pub locals: Vec<Expr>,
    /// Locals, fields and `this`.
    pub atoms: Vec<Term>,
    /// Atoms and what is read from them without side effects, cheapest first. No literals.
    pub terms: Vec<Term>,
    /// The members that the enclosing method uses, by name.
    familiar: FxHashSet<&'a str>,
}

impl<'a> Scope<'a> {
    /// Queries are left out that no edit within `limit` can use, as finding their effects takes time.
    pub fn new(file: &'a File<'a>, place: Place, limit: f64) -> Self {
        let outline = &file.outline;
        let used = outline
            .descendants(outline.member_of(place.node))
            .filter_map(|id| outline[id].member);
        let mut scope = Self {
            file,
            place,
            variables: outline.variables(place),
            locals: Vec::new(),
            atoms: Vec::new(),
            terms: Vec::new(),
            familiar: used
                .map(|member| file.types()[member].name.as_str())
                .collect(),
        };
        scope.add_atoms();
        let mut terms = [scope.atoms.clone(), scope.reused()].concat();
        terms.extend(
            scope
                .atoms
                .iter()
                .flat_map(|atom| scope.read_from(atom, limit)),
        );
        terms.extend(
            scope
                .classes()
                .into_iter()
                .flat_map(|class| scope.calls(class, None, &cost!(scope, "term.own_call"), limit)),
        );
        for term in &mut terms {
            term.cost = scope.not_negative(std::mem::take(&mut term.cost));
        }
        terms.sort_by(|a, b| a.cost.compare(&b.cost));
        terms.truncate(MOST_TERMS);
        for term in terms {
            if !scope
                .terms
                .iter()
                .take(200)
                .any(|known| known.expr == term.expr)
            {
                scope.terms.push(term);
            }
        }
        scope
    }

    pub fn table(&self) -> &'a Table {
        self.file.table()
    }

    /// The cost, or nothing if that is more. Pruning relies on the parts of a cost that go through here.
    pub fn not_negative(&self, cost: Cost) -> Cost {
        cost!(self, "fixed.floor", (-cost.total()).max(0.0)) + cost
    }

    /// The most that the arguments of a method can take off a cost.
    pub fn argument_discount(&self, count: usize) -> f64 {
        cost!(self, "term.parameter_likeness", count).total()
    }

    pub fn types(&self) -> &'a Types {
        self.file.types()
    }

    /// The types of the enclosing classes, innermost first.
    pub fn classes(&self) -> Vec<TypeId> {
        let outline = &self.file.outline;
        outline
            .ancestors(self.place.node)
            .filter(|id| outline[*id].syntax == Syntax::Class)
            .filter_map(|id| outline[id].ty)
            .collect()
    }

    pub fn instances(&self) -> impl Iterator<Item = Expr> {
        self.variables
            .iter()
            .filter_map(|variable| match *variable {
                Variable::This(class) => Some(Expr::new(
                    Form::This {
                        class,
                        spelled: false,
                    },
                    self.file.outline[class].ty?,
                    Vec::new(),
                )),
                Variable::Local(_) => None,
            })
    }

    /// Whether everything that the expression reads is in scope here.
    pub fn admits(&self, expr: &Expr) -> bool {
        expr.parts().iter().all(|part| match part.form {
            Form::Local(local) => self.variables.contains(&Variable::Local(local)),
            Form::This { class, .. } => self.variables.contains(&Variable::This(class)),
            _ => part.form != Form::Opaque,
        })
    }

    fn add_atoms(&mut self) {
        let (outline, types) = (&self.file.outline, self.types());
        for variable in &self.variables {
            if let Variable::Local(local) = *variable {
                let expr = Expr::new(
                    Form::Local(local),
                    outline[local].ty.unwrap_or(TypeId::OBJECT),
                    Vec::new(),
                );
                // A variable that nothing reads was most likely meant to be read.
                let is_unread = outline[local]
                    .uses
                    .iter()
                    .all(|name| outline.is_written(*name));
                self.atoms.push(Term {
                    expr: expr.clone(),
                    cost: cost!(self, "term.local", !is_unread),
                });
                self.locals.push(expr);
            }
        }
        let instances: Vec<Expr> = self.instances().collect();
        let mut names = FxHashSet::default();
        for class in self.classes() {
            let this = instances.iter().find(|this| this.ty == class);
            for (id, field) in types
                .members(class)
                .filter(|(_, member)| member.is_field() && names.insert(&member.name))
            {
                if let Some(expr) = Expr::field(types, id, this)
                    .filter(|_| is_meaningful(field) && !is_logger(types, field.ty))
                {
                    let cost = match () {
                        () if self.familiar.contains(field.name.as_str()) => {
                            cost!(self, "term.familiar_field")
                        }
                        () if self.file.is_idle(id) => cost!(self, "term.idle_field"),
                        () => cost!(self, "term.other_field"),
                    };
                    self.atoms.push(Term { expr, cost });
                }
            }
        }
        let cost = cost!(self, "term.this");
        self.atoms.extend(instances.into_iter().map(|expr| Term {
            expr,
            cost: cost.clone(),
        }));
        self.atoms.sort_by(|a, b| a.cost.compare(&b.cost));
    }

    /// The expressions that the enclosing method already has.
    fn reused(&self) -> Vec<Term> {
        let outline = &self.file.outline;
        let all = outline
            .descendants(outline.member_of(self.place.node))
            .filter_map(|id| self.file.expr(id));
        let fitting = all.filter(|expr| {
            !expr.is_literal()
                && !matches!(
                    expr.form,
                    Form::Parentheses | Form::Local(_) | Form::This { .. }
                )
                && expr.ty != TypeId::VOID
                && !is_logger(self.types(), expr.ty)
                && expr.size() <= 8
                && self.admits(expr)
                && self.file.is_pure(expr)
        });
        fitting
            .take(300)
            .map(|expr| Term {
                expr: expr.clone(),
                cost: cost!(self, "term.reused") + cost!(self, "term.reused_size", expr.size()),
            })
            .collect()
    }

    /// What calling or reading a member adds to a term's cost, or `None` if it is of no use in a patch.
    pub fn member_cost(&self, id: MemberId) -> Option<Cost> {
        let member = &self.types()[id];
        let is_everyday = EVERYDAY.contains(&member.name.as_str());
        let cost = match () {
            () if !is_meaningful(member) => return None,
            () if self.familiar.contains(member.name.as_str()) => Cost::FREE,
            () if member.owner.starts_with("java/") => {
                if is_everyday {
                    cost!(self, "member.everyday")
                } else {
                    cost!(self, "member.rare")
                }
            }
            () => cost!(self, "member.unfamiliar"),
        };
        Some(cost + cost!(self, "member.deprecated", member.is_deprecated))
    }

    fn read_from(&self, atom: &Term, limit: f64) -> Vec<Term> {
        let (types, object) = (self.types(), &atom.expr);
        let mut terms = Vec::new();
        let mut add = |expr: Option<Expr>, cost: Cost| {
            terms.extend(expr.map(|expr| Term {
                expr,
                cost: &atom.cost + cost,
            }))
        };
        add(Expr::length(types, object), cost!(self, "term.length"));
        if types[object.ty].element.is_some() {
            add(
                Expr::index(types, object, &Expr::int(0)),
                cost!(self, "term.first_element"),
            );
            for index in self
                .atoms
                .iter()
                .filter(|index| index.expr.ty == TypeId::INT)
                .take(6)
            {
                add(
                    Expr::index(types, object, &index.expr),
                    cost!(self, "term.element") + &index.cost,
                );
            }
        }
        if !matches!(object.form, Form::This { .. }) {
            for (id, _) in types
                .members(object.ty)
                .filter(|(_, field)| field.is_field() && !field.is_static)
            {
                add(
                    self.member_cost(id)
                        .and(Expr::field(types, id, Some(object))),
                    cost!(self, "term.selection") + self.member_cost(id).unwrap_or_default(),
                );
            }
        }
        if object.ty.unboxed() == object.ty && !is_logger(types, object.ty) {
            let base = if matches!(object.form, Form::This { .. }) {
                cost!(self, "term.own_call")
            } else {
                atom.cost.clone()
            };
            terms.extend(self.calls(object.ty, Some(object), &base, limit));
        }
        terms
    }

    /// Pure calls with at most one argument: on the receiver, or without one to static methods.
    fn calls(&self, class: TypeId, receiver: Option<&Expr>, base: &Cost, limit: f64) -> Vec<Term> {
        let types = self.types();
        let own = self.file.outline[self.file.outline.member_of(self.place.node)].member;
        let mut terms = Vec::new();
        for (id, method) in types.members(class) {
            let is_query = method.is_method()
                && method.ty != TypeId::VOID
                && method.is_static == receiver.is_none();
            let Some(cost) = self
                .member_cost(id)
                .filter(|_| is_query && method.parameters.len() <= 1 && Some(id) != own)
            else {
                continue;
            };
            let cost = base
                + cost
                + cost!(self, "term.selection")
                + cost!(self, "term.arguments", method.parameters.len());
            let least_limit = cost.total() + cost!(self, "fixed.term_use").total();
            let cost = cost.not_below(least_limit);
            if least_limit > limit
                || method.name == "equals"
                || !self.may_call(id)
                || self.file.effect(id) != Effect::Pure
            {
                continue;
            }
            for (arguments, extra) in self.arguments(id, &self.atoms, 4) {
                terms.extend(
                    Expr::call(types, class, receiver, &method.name, &arguments).map(|expr| Term {
                        expr,
                        cost: &cost + extra,
                    }),
                );
            }
        }
        terms
    }

    /// Whether a patch may bring in a call: it does no harm outside the JVM, and its exceptions are handled.
    pub fn may_call(&self, method: MemberId) -> bool {
        self.types()[method]
            .throws
            .iter()
            .all(|thrown| self.may_throw(*thrown))
            && self.file.effect(method) != Effect::Dangerous
    }

    /// Whether the exception is unchecked, declared, or perhaps caught.
    pub fn may_throw(&self, thrown: TypeId) -> bool {
        let (outline, types) = (&self.file.outline, self.types());
        let handles = |id: NodeId| match outline[id].syntax {
            Syntax::Method => outline[id].member.is_some_and(|own| {
                types[own]
                    .throws
                    .iter()
                    .any(|declared| types.is_subtype(thrown, *declared))
            }),
            syntax => syntax == Syntax::Try,
        };
        types.is_unchecked(thrown) || outline.ancestors(self.place.node).any(handles)
    }

    /// The type that an argument is meant to have. Collections take their keys as `Object`.
    pub fn intended(&self, method: MemberId, index: usize) -> Option<TypeId> {
        let (types, method) = (self.types(), &self.types()[method]);
        let declared = *method.parameters.get(index)?;
        let of_receiver = &types[method.receiver].arguments;
        Some(match method.name.as_str() {
            _ if declared != TypeId::OBJECT || method.is_static => declared,
            "equals" => method.receiver,
            "containsValue" => *of_receiver.last().unwrap_or(&declared),
            _ => *of_receiver.get(index).unwrap_or(&declared),
        })
    }

    /// The likeliest values for one parameter.
    pub fn values_for(
        &self,
        method: MemberId,
        index: usize,
        from: &[Term],
        most: usize,
    ) -> Vec<Term> {
        let types = self.types();
        let Some(wanted) = self.intended(method, index) else {
            return Vec::new();
        };
        let name = words::meaning(
            types[method]
                .parameter_names
                .get(index)
                .unwrap_or(&types[method].name),
        );
        let fitting = from
            .iter()
            .filter(|term| types.is_assignable(term.expr.ty, wanted))
            .take(most * 4);
        let mut values: Vec<Term> = fitting
            .map(|term| {
                let is_exact = term.expr.ty.unboxed() == wanted.unboxed()
                    || wanted.is_reference() && wanted != TypeId::OBJECT;
                let likeness = words::similarity(&name, &self.meaning(&term.expr), false);
                Term {
                    expr: term.expr.clone(),
                    cost: &term.cost
                        + cost!(self, "term.converted", !is_exact)
                        + cost!(self, "term.parameter_likeness", likeness),
                }
            })
            .collect();
        values.extend(
            self.plain_values(wanted)
                .into_iter()
                .filter(|value| types.is_assignable(value.expr.ty, wanted)),
        );
        values.extend(self.settings(wanted));
        values.sort_by(|a, b| a.cost.compare(&b.cost));
        values.truncate(most);
        values
    }

    /// Lists of arguments for a method, with their costs.
    pub fn arguments(
        &self,
        method: MemberId,
        from: &[Term],
        most_each: usize,
    ) -> Vec<(Vec<Expr>, Cost)> {
        let mut lists = vec![(Vec::new(), Cost::FREE)];
        for index in 0..self.types()[method].parameters.len() {
            let values = self.values_for(method, index, from, most_each);
            let extend = |(list, cost): &(Vec<Expr>, Cost)| {
                let repeats = |value: &Term| {
                    cost!(self, "term.repeated_argument", list.contains(&value.expr))
                };
                let longer = values.iter().map(|value| {
                    (
                        [&list[..], std::slice::from_ref(&value.expr)].concat(),
                        cost + &value.cost + repeats(value),
                    )
                });
                longer.collect::<Vec<_>>()
            };
            lists = lists.iter().flat_map(extend).collect();
        }
        lists
    }

    /// The static constants of a class, such as an enum's values.
    pub fn constants(&self, class: TypeId) -> impl Iterator<Item = Expr> {
        let types = self.types();
        let constants = types.members(class).filter(|(_, field)| {
            field.is_field() && field.is_static && field.is_final && is_meaningful(field)
        });
        constants.filter_map(|(id, _)| Expr::field(types, id, None))
    }

    /// The constants that a parameter of a class such as `Locale`, `ByteOrder` or an enum takes.
    fn settings(&self, ty: TypeId) -> Vec<Term> {
        let types = self.types();
        if !ty.is_reference() || ty.unboxed() != ty || ty == TypeId::STRING {
            return Vec::new();
        }
        let is_charset = types[ty].name == "java.nio.charset.Charset";
        let holder = is_charset
            .then(|| types.named("java.nio.charset.StandardCharsets"))
            .flatten();
        let term = |expr: Expr| {
            let name = self.file.name_of(&expr).unwrap_or_default();
            let is_usual = self.file.mentions(name) > 0 || NEUTRAL.contains(&name);
            let cost = if is_usual {
                cost!(self, "term.usual_setting")
            } else {
                cost!(self, "term.class_constant")
            };
            Term { expr, cost }
        };
        self.constants(holder.unwrap_or(ty))
            .filter(|value| value.ty == ty)
            .take(MOST_SETTINGS)
            .map(term)
            .collect()
    }

    /// The words of the name that an expression goes by.
    pub fn meaning(&self, expr: &Expr) -> Vec<String> {
        let expr = expr.bare();
        let own = self
            .file
            .name_of(expr)
            .map(words::meaning)
            .unwrap_or_default();
        let is_generic = own.is_empty()
            || expr
                .member()
                .is_some_and(|member| self.types()[member].owner.starts_with("java/"));
        match expr.operands.first() {
            Some(first) if is_generic => [self.meaning(first), own].concat(),
            _ => own,
        }
    }

    /// The nodes of the enclosing method, lambdas and all.
    pub fn method_nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.file
            .outline
            .descendants(self.file.outline.member_of(self.place.node))
    }

    /// The values of a type that need no name.
    pub fn plain_values(&self, ty: TypeId) -> Vec<Term> {
        let types = self.types();
        let term = |expr: Expr, cost| Term { expr, cost };
        let number = |value| {
            let literal = Expr::int(value);
            if types.is_assignable(TypeId::INT, ty) {
                literal
            } else {
                literal.cast(ty.unboxed())
            }
        };
        let mut values = match ty.unboxed() {
            TypeId::VOID => Vec::new(),
            TypeId::BOOLEAN => vec![
                term(Expr::boolean(false), cost!(self, "plain.false")),
                term(Expr::boolean(true), cost!(self, "plain.true")),
            ],
            _ if ty.is_numeric() => vec![
                term(number(0), cost!(self, "plain.zero")),
                term(number(1), cost!(self, "plain.one")),
                term(number(-1), cost!(self, "plain.minus_one")),
            ],
            TypeId::STRING => vec![term(
                super::literal::string(""),
                cost!(self, "plain.empty_text"),
            )],
            _ => Vec::new(),
        };
        values.extend(
            ty.is_reference()
                .then(|| term(Expr::null(), cost!(self, "plain.null"))),
        );
        values
    }
}

fn is_meaningful(member: &Member) -> bool {
    !MEANINGLESS.contains(&member.name.as_str()) && !member.name.contains('$')
}

/// Whether the type is a logging library's, or the console's. A project's own `Log` is data like any other.
pub fn is_logger(types: &Types, ty: TypeId) -> bool {
    let class = types[ty].internal_name();
    crate::frontend::Effects::is_logger(class) || class == "java/io/PrintStream"
}
