//! A file as synthesis sees it: its expressions, what their contexts demand, and where holes go.

use super::expr::{Expr, Form};
use super::natural::Phrases;
use crate::costs::Table;
use crate::ir::Effect;
use crate::source::outline::{NodeId, Outline, Role, Syntax};
use crate::source::types::{Member, MemberId, TypeId, Types};
use crate::source::{HoleAt, Layout, Place, Sketch};
use rustc_hash::FxHashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

pub type EffectOf<'a> = &'a (dyn Fn(&Member) -> Effect + Sync);

/// A variable that is only ever given one of a few named constants.
pub(super) struct State {
    pub declaration: NodeId,
    pub constants: Vec<Expr>,
    /// All that it can hold, ascending.
    pub values: Vec<i64>,
}

pub struct File<'a> {
    pub outline: Outline,
    pub(super) layout: Layout,
    exprs: FxHashMap<NodeId, Expr>,
    /// From an operand to the expression that it is part of.
    wholes: FxHashMap<NodeId, NodeId>,
    /// How often each word stands in the file.
    mentions: FxHashMap<String, usize>,
    pub(super) phrases: Phrases,
    table: &'a Table,
    effect_of: EffectOf<'a>,
    effects: Mutex<FxHashMap<MemberId, Effect>>,
    states: OnceLock<Vec<State>>,
}

impl<'a> File<'a> {
    pub fn new(outline: Outline, effect_of: EffectOf<'a>) -> Self {
        let layout = Layout::of(&outline);
        let mut mentions: FxHashMap<String, usize> = FxHashMap::default();
        for word in outline
            .source
            .text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
        {
            *mentions.entry(word.into()).or_default() += 1;
        }
        let mut file = Self {
            phrases: Phrases::of(&outline.source.text),
            outline,
            layout,
            mentions,
            table: Table::built_in(),
            exprs: FxHashMap::default(),
            wholes: FxHashMap::default(),
            effect_of,
            effects: Mutex::default(),
            states: OnceLock::new(),
        };
        // Operands come after the expression that they are part of.
        for id in file.outline.all().collect::<Vec<_>>().into_iter().rev() {
            if let Some(expr) = file.read(id) {
                if expr.form != Form::Opaque && !file.outline.is_written(id) {
                    file.wholes.extend(
                        expr.operands
                            .iter()
                            .filter_map(|operand| Some((operand.node?, id))),
                    );
                }
                file.exprs.insert(id, expr);
            }
        }
        file
    }

    /// The same file, with candidates priced by other weights than the built-in ones.
    #[must_use]
    pub fn with_table(self, table: &'a Table) -> Self {
        Self { table, ..self }
    }

    pub(super) fn table(&self) -> &'a Table {
        self.table
    }

    pub fn types(&self) -> &Types {
        &self.outline.types
    }

    pub(super) fn expr(&self, node: NodeId) -> Option<&Expr> {
        self.exprs.get(&node)
    }

    pub(super) fn states(&self) -> &[State] {
        self.states.get_or_init(|| self.find_states())
    }

    pub(super) fn whole(&self, operand: NodeId) -> Option<&Expr> {
        self.expr(*self.wholes.get(&operand)?)
    }

    /// The expression that a node is an operand of, past any parentheses.
    pub(super) fn user(&self, node: NodeId) -> Option<&Expr> {
        let whole = self.whole(node)?;
        if whole.form == Form::Parentheses {
            self.user(whole.node?)
        } else {
            Some(whole)
        }
    }

    /// Every expression of the outline, in source order.
    pub(super) fn all_exprs(&self) -> impl Iterator<Item = &Expr> {
        self.outline.all().filter_map(|id| self.expr(id))
    }

    /// How often a word stands in the file, in comments too.
    pub(super) fn mentions(&self, word: &str) -> usize {
        self.mentions.get(word).copied().unwrap_or(0)
    }

    /// Whether the file declares a field, perhaps sets it from a parameter, and seems never to read it.
    pub(super) fn is_idle(&self, field: MemberId) -> bool {
        let (outline, member) = (&self.outline, &self.types()[field]);
        let mentions = self.mentions(&member.name);
        let is_read = |id: NodeId| {
            outline[id].member == Some(field)
                && self.exprs.contains_key(&id)
                && !outline.is_written(id)
        };
        mentions == if member.is_static { 1 } else { 4 } && !outline.all().any(is_read)
    }

    pub(super) fn effect(&self, member: MemberId) -> Effect {
        let known = || self.effects.lock().unwrap_or_else(PoisonError::into_inner);
        let effect = known().get(&member).copied();
        effect.unwrap_or_else(|| {
            let effect = (self.effect_of)(&self.types()[member]);
            known().insert(member, effect);
            effect
        })
    }

    /// Of a member that the file's types may not list, such as one of a class that it does not use yet.
    pub(super) fn effect_of(&self, member: &Member) -> Effect {
        (self.effect_of)(member)
    }

    pub(super) fn is_pure(&self, expr: &Expr) -> bool {
        expr.is_live && expr.parts().iter().all(|part| !matches!(part.form, Form::Call(method) if self.effect(method) != Effect::Pure))
    }

    fn read(&self, id: NodeId) -> Option<Expr> {
        let (outline, node) = (&self.outline, &self.outline[id]);
        let is_value = !node.is_type && !matches!(node.role, Role::Type | Role::Callee);
        let is_expression = !matches!(
            node.syntax,
            Syntax::Class | Syntax::Method | Syntax::Variable
        );
        let ty = if node.syntax == Syntax::Lambda {
            self.parameter_for(id).unwrap_or(TypeId::OBJECT)
        } else {
            node.ty?
        };
        if !is_value
            || !is_expression
            || outline
                .ancestors(id)
                .any(|above| outline[above].role == Role::Type)
        {
            return None;
        }
        let (form, operands) = self.form(id).unwrap_or((Form::Opaque, Vec::new()));
        Some(Expr::of_node(form, ty, operands, Some(id)))
    }

    /// The type that the callee declares for an argument. A lambda has no other.
    fn parameter_for(&self, argument: NodeId) -> Option<TypeId> {
        let (outline, call) = (&self.outline, self.outline[argument].parent?);
        let index = (outline.children(call, Role::Argument)).position(|other| other == argument)?;
        let ty = *outline[outline.child(call, Role::Callee)?]
            .parameters
            .get(index)?;
        Some(self.types()[ty].element.unwrap_or(ty))
    }

    fn form(&self, id: NodeId) -> Option<(Form, Vec<Expr>)> {
        let (outline, node) = (&self.outline, &self.outline[id]);
        let all = |role| {
            outline
                .children(id, role)
                .map(|child| self.expr(child).cloned())
                .collect::<Option<Vec<_>>>()
        };
        let form = match node.syntax {
            Syntax::Literal => Form::Literal(node.constant.clone()?, outline.text(id).into()),
            Syntax::Null => Form::Null,
            Syntax::Name | Syntax::Select => return self.name(id),
            Syntax::Call if !outline.is_constructor_call(id) => {
                let receiver = self.receiver(outline.child(id, Role::Callee)?, node.member?)?;
                return Some((
                    Form::Call(node.member?),
                    [receiver, all(Role::Argument)?].concat(),
                ));
            }
            Syntax::New
                if outline.child(id, Role::Other).is_none() && self.types()[node.ty?].is_plain =>
            {
                return Some((Form::Call(node.member?), all(Role::Argument)?));
            }
            Syntax::NewArray => {
                return all(Role::Argument)
                    .filter(|sizes| sizes.len() == 1)
                    .map(|sizes| (Form::NewArray, sizes));
            }
            Syntax::Index => Form::Index,
            Syntax::Parentheses => Form::Parentheses,
            Syntax::Cast => Form::Cast,
            Syntax::InstanceOf => Form::InstanceOf(outline[outline.child(id, Role::Type)?].ty?),
            Syntax::Conditional => Form::Conditional,
            Syntax::Unary(operator) => Form::Unary(operator),
            Syntax::Binary(operator) => Form::Binary(operator),
            _ => return None,
        };
        let operands = all(Role::Value)?;
        let arity = match form {
            Form::Literal(..) | Form::Null => 0,
            Form::Index | Form::Binary(_) => 2,
            Form::Conditional => 3,
            _ => 1,
        };
        (operands.len() == arity).then_some((form, operands))
    }

    fn name(&self, id: NodeId) -> Option<(Form, Vec<Expr>)> {
        let (outline, node) = (&self.outline, &self.outline[id]);
        if let Some(local) = node.declaration {
            return Some((Form::Local(local), Vec::new()));
        }
        if let Some(field) = node.member {
            return Some((Form::Field(field), self.receiver(id, field)?));
        }
        match (node.name.as_str(), node.children.first()) {
            ("this", _) => Some((
                Form::This {
                    class: self.class(id, node.ty?)?,
                    spelled: true,
                },
                Vec::new(),
            )),
            ("length", Some(array)) => Some((Form::Length, vec![self.expr(*array)?.clone()])),
            ("class", Some(class)) => outline[*class]
                .ty
                .filter(|ty| ty.is_reference())
                .map(|ty| (Form::ClassOf(ty), Vec::new())),
            _ => None,
        }
    }

    /// The operands that stand for the object of the member that a name selects: one, or none.
    fn receiver(&self, name: NodeId, member: MemberId) -> Option<Vec<Expr>> {
        let (member, qualifier) = (&self.types()[member], self.outline[name].children.first());
        match qualifier.and_then(|qualifier| self.expr(*qualifier)) {
            // A call through `super` is not virtual.
            Some(object)
                if object
                    .node
                    .is_some_and(|node| self.outline[node].name == "super") =>
            {
                None
            }
            Some(object) if member.is_static => {
                matches!(object.form, Form::Local(_) | Form::This { .. }).then(Vec::new)
            }
            Some(object) => Some(vec![object.clone()]),
            None if member.is_static => Some(Vec::new()),
            None => {
                let class = self.class(name, member.receiver)?;
                Some(vec![Expr::new(
                    Form::This {
                        class,
                        spelled: false,
                    },
                    member.receiver,
                    Vec::new(),
                )])
            }
        }
    }

    /// The enclosing class that has the type.
    pub(super) fn class(&self, inside: NodeId, ty: TypeId) -> Option<NodeId> {
        let (outline, descriptor) = (&self.outline, &self.types()[ty].descriptor);
        let is_it = |id: &NodeId| {
            outline[*id]
                .ty
                .is_some_and(|own| self.types()[own].descriptor == *descriptor)
        };
        outline
            .ancestors(inside)
            .filter(|id| outline[*id].syntax == Syntax::Class)
            .find(is_it)
    }

    /// The nodes of a statement, without the statements and classes inside it.
    pub(super) fn own_nodes(&self, statement: NodeId) -> Vec<NodeId> {
        let outline = &self.outline;
        let (mut own, mut next) = (Vec::new(), vec![statement]);
        while let Some(id) = next.pop() {
            own.push(id);
            let is_apart = |child: &NodeId| {
                outline.is_statement(*child)
                    || matches!(
                        outline[*child].syntax,
                        Syntax::Block | Syntax::Class | Syntax::Import
                    )
            };
            next.extend(
                outline[id]
                    .children
                    .iter()
                    .rev()
                    .filter(|child| !is_apart(child)),
            );
        }
        own
    }

    /// The expressions of a statement that are read, outermost first.
    pub(super) fn values(&self, statement: NodeId) -> Vec<&Expr> {
        let is_read =
            |id: &NodeId| !self.outline.is_written(*id) && self.outline[*id].role != Role::Label;
        self.own_nodes(statement)
            .into_iter()
            .filter(is_read)
            .filter_map(|id| self.expr(id))
            .collect()
    }

    /// Those of a statement's [`Self::values`] that are their own [`Self::root`].
    pub(super) fn roots(&self, statement: NodeId) -> impl Iterator<Item = (NodeId, &Expr)> {
        self.values(statement).into_iter().filter_map(|expr| {
            let node = (expr.node).filter(|node| expr.is_live && self.root(*node) == *node)?;
            Some((node, expr))
        })
    }

    /// The largest expression that an operand is part of.
    pub(super) fn top(&self, node: NodeId) -> NodeId {
        self.wholes
            .get(&node)
            .map_or(node, |whole| self.top(*whole))
    }

    /// The largest expression around a node that a worker can evaluate. Its hole serves the node.
    pub(super) fn root(&self, node: NodeId) -> NodeId {
        self.wholes
            .get(&node)
            .filter(|whole| self.exprs[whole].is_live)
            .map_or(node, |whole| self.root(*whole))
    }

    /// The type that whatever takes the expression's place must convert to. `None` allows any.
    pub(super) fn wanted(&self, node: NodeId) -> Option<TypeId> {
        let (outline, own) = (&self.outline, self.exprs[&node].ty);
        let Some(parent) = outline[node]
            .parent
            .filter(|_| !self.wholes.contains_key(&node))
        else {
            return Some(own);
        };
        let given = match outline[parent].syntax {
            _ if outline[node].role == Role::Condition => Some(TypeId::BOOLEAN),
            Syntax::Evaluate => return None,
            Syntax::Lambda => return outline[parent].ty.filter(|ty| *ty != TypeId::VOID),
            // The arguments of an enum's constant hang from its declaration.
            Syntax::Variable if outline[node].role != Role::Argument => outline[parent].ty,
            Syntax::Return => outline[outline.function_of(parent)].ty,
            Syntax::Assign(None) => outline[outline[parent].children[0]].ty,
            Syntax::Assign(Some(_)) if own.is_numeric() => outline[parent]
                .ty
                .filter(|ty| ty.is_numeric())
                .map(|ty| ty.promoted(own)),
            Syntax::Index => own.is_integral().then_some(TypeId::INT),
            Syntax::NewArray if outline[node].role == Role::Value => outline[parent]
                .ty
                .and_then(|array| self.types()[array].element),
            _ => None,
        };
        Some(given.unwrap_or(own))
    }

    /// Whether `new` may stand for the expression at `node`, which is a top or a root.
    pub(super) fn accepts(&self, node: NodeId, new: &Expr) -> bool {
        let (types, old) = (self.types(), &self.exprs[&node]);
        match self.outline.parent_syntax(node) {
            Syntax::ForEach if types[old.ty].element.is_none() => {
                types[new.ty].arguments == types[old.ty].arguments
                    && (types.are_related(new.ty, old.ty) || types.has_member(new.ty, "iterator"))
            }
            Syntax::Throw => types.is_unchecked(new.ty) || types.is_subtype(new.ty, old.ty),
            _ => self
                .wanted(node)
                .map_or(matches!(new.form, Form::Call(_)), |wanted| {
                    new.fits(types, wanted)
                }),
        }
    }

    /// The holes for the given statements, likeliest first, numbered from `first_id`.
    pub fn sketch(&self, statements: &[NodeId], first_id: u32) -> Sketch {
        let (outline, mut sketch) = (&self.outline, Sketch::default());
        let mut add = |at: HoleAt, value| {
            if !sketch.holes.contains_key(&at) {
                sketch.add(outline, at, first_id + sketch.holes.len() as u32, value);
            }
        };
        for &statement in statements {
            for (node, _) in self.roots(statement) {
                if let Some(value) = self.value_hole(node) {
                    add(HoleAt::Value(node), Some(value));
                }
            }
            for place in self.places(statement) {
                add(HoleAt::Between(place), None);
            }
            if outline.is_statement(statement) && outline.is_skippable(statement) {
                add(HoleAt::Skip(statement), None);
            }
        }
        sketch
    }

    /// Where statements are inserted for this one. What follows it belongs to the next, if that is a suspect too.
    pub(super) fn places(&self, statement: NodeId) -> Vec<Place> {
        let next = self.outline.siblings(statement).1.first().copied();
        let is_suspect = |next: NodeId| match self.outline[next].syntax {
            Syntax::Try | Syntax::Block | Syntax::Labeled | Syntax::Class => false,
            Syntax::Variable => self.outline.child(next, Role::Value).is_some(),
            _ => !self.outline.is_endless(next),
        };
        let after = (!next.is_some_and(is_suspect)).then_some(Place::after(statement));
        [Place::before(statement)]
            .into_iter()
            .chain(after)
            .filter(|place| self.outline.takes_insertion(*place))
            .collect()
    }

    fn value_hole(&self, node: NodeId) -> Option<(TypeId, String)> {
        let (outline, types, own) = (&self.outline, self.types(), self.exprs[&node].ty);
        let parent = outline[node].parent?;
        // A constant must stay one: others' types, labels and reachability depend on it.
        if outline[parent].constant.is_some()
            || outline.is_endless(parent) && outline[node].role == Role::Condition
        {
            return None;
        }
        // A final field can be assigned only through a plain `this`.
        if matches!(self.exprs[&node].form, Form::This { .. }) && outline.is_written(parent) {
            return None;
        }
        let ty = self
            .wanted(node)
            .filter(|ty| *ty != TypeId::VOID && *ty != TypeId::NULL)?;
        let name = match &types[own].arguments[..] {
            [element]
                if outline[parent].syntax == Syntax::ForEach && *element != TypeId::OBJECT =>
            {
                format!("java.lang.Iterable<? extends {}>", types[*element].name)
            }
            _ => types[ty].name.clone(),
        };
        (!name.is_empty()).then_some((ty, name))
    }
}
