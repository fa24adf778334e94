//! What Java's flow rules allow at a place: which variables have values, and where control may go.
//!
//! The answers err towards "no". Where one errs the other way, javac refuses the sketch or the patch.

use super::outline::{NodeId, Outline, Role, Syntax};
use super::types::{Constant, TypeId};

/// The point just before or just after a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub node: NodeId,
    pub after: bool,
}

impl Place {
    pub fn before(node: NodeId) -> Self {
        Self { node, after: false }
    }

    pub fn after(node: NodeId) -> Self {
        Self { node, after: true }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Variable {
    /// By its declaration.
    Local(NodeId),
    /// The instance of an enclosing class.
    This(NodeId),
}

impl Outline {
    /// The variables that can be read at a place, innermost first.
    pub fn variables(&self, place: Place) -> Vec<Variable> {
        let function = self.function_of(place.node);
        let mut names = Vec::new();
        let readable = self.declared(place).into_iter().filter(|local| {
            let is_hidden = names.contains(&&self[*local].name);
            names.push(&self[*local].name);
            !is_hidden
                && self[*local].ty.is_some()
                && self[*local].name.chars().any(|c| c != '_')
                && self.has_value(*local, place)
                && (self.function_of(*local) == function || !self.is_reassigned(*local))
        });
        let mut variables: Vec<Variable> = readable.map(Variable::Local).collect();
        variables.extend(self.instances(place.node).into_iter().map(Variable::This));
        variables
    }

    /// The locals in scope, whether or not they have values.
    fn declared(&self, place: Place) -> Vec<NodeId> {
        let mut locals = Vec::new();
        if place.after && self[place.node].syntax == Syntax::Variable {
            locals.push(place.node);
        }
        for inner in self.ancestors(place.node) {
            let Some(outer) = self[inner]
                .parent
                .filter(|outer| self[*outer].syntax != Syntax::Class)
            else {
                continue;
            };
            let is_outside = self[outer].syntax == Syntax::ForEach
                && self[inner].role != Role::Body
                || self[outer].syntax == Syntax::Try
                    && self[outer]
                        .children
                        .iter()
                        .any(|body| *body < inner && self[*body].syntax == Syntax::Block);
            let earlier = self[outer]
                .children
                .iter()
                .rev()
                .filter(|child| **child < inner && !is_outside);
            locals.extend(earlier.filter(|child| self[**child].syntax == Syntax::Variable));
        }
        // The scope of a pattern's variable follows the flow, so only its uses are trusted.
        let bound = (self
            .descendants(place.node)
            .filter_map(|id| self[id].declaration))
        .filter(|local| {
            self.parent_syntax(*local) == Syntax::Binding && !self.contains(place.node, *local)
        });
        locals.extend(bound);
        locals
    }

    /// The enclosing classes whose instance is at hand.
    fn instances(&self, node: NodeId) -> Vec<NodeId> {
        let mut classes = Vec::new();
        for inner in self.ancestors(node) {
            if self.is_constructor_call(inner) {
                break;
            }
            if let Some(class) = self[inner]
                .parent
                .filter(|class| self[*class].syntax == Syntax::Class)
            {
                if self[inner].is_static {
                    break;
                }
                // An anonymous class has no name by which an inner one could reach it.
                if classes.is_empty() || self.parent_syntax(class) != Syntax::New {
                    classes.push(class);
                }
            }
        }
        classes
    }

    /// Whether the node is `this(...)` or `super(...)`, or the statement of one.
    pub fn is_constructor_call(&self, node: NodeId) -> bool {
        match self[node].syntax {
            Syntax::Evaluate => self[node]
                .children
                .first()
                .is_some_and(|call| self.is_constructor_call(*call)),
            Syntax::Call => self
                .child(node, Role::Callee)
                .is_some_and(|callee| matches!(&*self[callee].name, "this" | "super")),
            _ => false,
        }
    }

    fn is_blank(&self, local: NodeId) -> bool {
        self[local].role != Role::Parameter
            && self.parent_syntax(local) != Syntax::Binding
            && self.child(local, Role::Value).is_none()
    }

    pub fn is_reassigned(&self, local: NodeId) -> bool {
        self[local]
            .uses
            .iter()
            .filter(|name| self.is_written(**name))
            .count()
            > usize::from(self.is_blank(local))
    }

    fn has_value(&self, local: NodeId, place: Place) -> bool {
        if !self.is_blank(local) || place.after && self.assigns(place.node, local) {
            return true;
        }
        let first_use = self[local]
            .uses
            .iter()
            .find(|name| self.contains(place.node, **name));
        if first_use.is_some_and(|name| !self.is_written(*name)) {
            return true;
        }
        self.ancestors(place.node).any(|inner| {
            let outer = self[inner]
                .parent
                .into_iter()
                .flat_map(|outer| &self[outer].children);
            let runs_first = |other: NodeId| {
                matches!(
                    self[other].role,
                    Role::Statement | Role::Condition | Role::Header
                )
            };
            outer.take_while(|other| **other < inner).any(|other| {
                *other > local
                    && runs_first(*other)
                    && self[*other].syntax != Syntax::Case
                    && self.assigns(*other, local)
            })
        })
    }

    /// Whether the local has a value whenever the node completes.
    fn assigns(&self, node: NodeId, local: NodeId) -> bool {
        let children = &self[node].children;
        let assigns = |child: &NodeId| self.assigns(*child, local);
        match self[node].syntax {
            Syntax::Assign(None) if self[children[0]].declaration == Some(local) => true,
            Syntax::Return | Syntax::Throw | Syntax::Continue => true,
            Syntax::If | Syntax::Conditional => {
                assigns(&children[0]) || children.len() == 3 && children[1..].iter().all(assigns)
            }
            Syntax::Binary(_) | Syntax::While => children.first().is_some_and(assigns),
            Syntax::Try => {
                let body = children
                    .iter()
                    .find(|child| self[**child].syntax == Syntax::Block);
                body.is_some_and(assigns)
                    && children
                        .iter()
                        .filter(|child| self[**child].syntax == Syntax::Catch)
                        .all(assigns)
            }
            Syntax::Switch
            | Syntax::For
            | Syntax::ForEach
            | Syntax::Lambda
            | Syntax::Class
            | Syntax::Labeled => false,
            _ => children.iter().any(assigns),
        }
    }

    /// Whether an inserted statement may assign the local.
    pub fn is_assignable_at(&self, local: NodeId, place: Place) -> bool {
        let function = self.function_of(local);
        !self[local].is_final
            && function == self.function_of(place.node)
            && !matches!(
                self.parent_syntax(local),
                Syntax::Catch | Syntax::Try | Syntax::Binding
            )
            // The holes inside a lambda or a class capture every local that is never reassigned.
            && (self.is_reassigned(local) || !self.descendants(function).any(|id| id > local && matches!(self[id].syntax, Syntax::Lambda | Syntax::Class)))
    }

    pub fn completes_normally(&self, node: NodeId) -> bool {
        let children = &self[node].children;
        let completes = |child: &NodeId| self.completes_normally(*child);
        match self[node].syntax {
            Syntax::Return | Syntax::Throw | Syntax::Break | Syntax::Continue | Syntax::Yield => {
                false
            }
            Syntax::Block | Syntax::Synchronized | Syntax::Catch | Syntax::Case => {
                children.last().is_none_or(completes)
            }
            Syntax::If => children.len() < 3 || children[1..].iter().any(completes),
            Syntax::While | Syntax::DoWhile | Syntax::For => {
                !self.is_endless(node) || self.is_left_by_break(node)
            }
            Syntax::Try => {
                let body = children
                    .iter()
                    .find(|child| self[**child].syntax == Syntax::Block);
                body.is_some_and(completes)
                    || children
                        .iter()
                        .filter(|child| self[**child].syntax == Syntax::Catch)
                        .any(completes)
            }
            Syntax::Switch => {
                let has_default = children[1..]
                    .iter()
                    .any(|case| self.text(*case).starts_with("default"));
                !has_default
                    || self.is_left_by_break(node)
                    || children.last().is_some_and(completes)
            }
            _ => true,
        }
    }

    /// A loop whose condition is absent or `true`.
    pub fn is_endless(&self, node: NodeId) -> bool {
        matches!(
            self[node].syntax,
            Syntax::While | Syntax::DoWhile | Syntax::For
        ) && self.child(node, Role::Condition).is_none_or(|condition| {
            self.descendants(condition).all(|id| {
                self[id].syntax == Syntax::Parentheses
                    || self[id].constant == Some(Constant::Bits(1))
            })
        })
    }

    fn is_left_by_break(&self, node: NodeId) -> bool {
        self.descendants(node)
            .any(|id| self[id].syntax == Syntax::Break && self.jump_target(id, true) == Some(node))
    }

    /// The loop, or for a `break` also the switch, that a jump from the node would leave.
    pub fn jump_target(&self, node: NodeId, is_break: bool) -> Option<NodeId> {
        let is_fence = |id: &NodeId| {
            matches!(
                self[*id].syntax,
                Syntax::Lambda | Syntax::Class | Syntax::SwitchExpression
            )
        };
        self.ancestors(node)
            .skip(1)
            .take_while(|id| !is_fence(id))
            .find(|id| match self[*id].syntax {
                Syntax::While | Syntax::DoWhile | Syntax::For | Syntax::ForEach => true,
                syntax => is_break && syntax == Syntax::Switch,
            })
    }

    /// Whether a new `break` or `continue` here leaves the rest of the method as valid as it is.
    pub fn may_jump(&self, node: NodeId, is_break: bool) -> bool {
        self.jump_target(node, is_break).is_some_and(|target| {
            !is_break
                || self.completes_normally(target)
                    && !self.gives_first_value(target, Place::before(node))
        })
    }

    /// The type that a new `return` here would give, if there may be one.
    pub fn return_type(&self, node: NodeId) -> Option<TypeId> {
        let function = self.function_of(node);
        let in_switch_expression = (self.ancestors(node).take_while(|id| *id != function))
            .any(|id| self[id].syntax == Syntax::SwitchExpression);
        let is_compact = self[function].name == "<init>"
            && self
                .child(function, Role::Parameter)
                .is_some_and(|first| self[first].span().is_empty());
        let may_return = matches!(self[function].syntax, Syntax::Method | Syntax::Lambda)
            && !in_switch_expression
            && !is_compact
            && !self
                .descendants(function)
                .any(|id| self.writes_final_field(id));
        self[function].ty.filter(|_| may_return)
    }

    fn writes_final_field(&self, id: NodeId) -> bool {
        self.is_written(id)
            && self[id]
                .member
                .is_some_and(|field| self.types[field].is_final)
    }

    /// Whether the node gives a final field, or a local that has none at the place, its value.
    fn gives_first_value(&self, node: NodeId, place: Place) -> bool {
        self.descendants(node)
            .filter(|id| self.is_written(*id))
            .any(|id| {
                self.writes_final_field(id)
                    || self[id]
                        .declaration
                        .is_some_and(|local| local < node && !self.has_value(local, place))
            })
    }

    /// Whether the code would stay valid if the statement ran only sometimes.
    pub fn is_skippable(&self, node: NodeId) -> bool {
        if self[node].syntax == Syntax::Variable
            || self.is_constructor_call(node)
            || self
                .descendants(node)
                .any(|id| self[id].syntax == Syntax::Binding)
        {
            return false;
        }
        let place = Place::before(node);
        if self.completes_normally(node) {
            return !self.gives_first_value(node, place);
        }
        let holder = self
            .ancestors(node)
            .skip(1)
            .find(|id| self[*id].syntax != Syntax::Block);
        let holder = holder.and_then(|id| {
            if self[id].syntax == Syntax::Case {
                self[id].parent
            } else {
                Some(id)
            }
        });
        holder.is_some_and(|holder| {
            matches!(
                self[holder].syntax,
                Syntax::If | Syntax::Switch | Syntax::ForEach
            ) && self.completes_normally(holder)
                && !self.gives_first_value(holder, place)
                && !self
                    .descendants(holder)
                    .any(|id| self[id].syntax == Syntax::Binding)
        })
    }
}
