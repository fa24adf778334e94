//! One file's syntax tree with javac's types and symbols, as flat nodes in source order.

use super::types::{Constant, MemberId, TypeId, Types};
use super::{Source, Span};
use crate::term::program::Operator;
use serde::Deserialize;
use std::iter::successors;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
pub struct NodeId(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    Negate,
    Complement,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(from = "String")]
pub enum Syntax {
    Import,
    Class,
    Method,
    Variable,
    Block,
    If,
    While,
    DoWhile,
    For,
    ForEach,
    Switch,
    SwitchExpression,
    Case,
    Try,
    Catch,
    Labeled,
    Synchronized,
    Assert,
    Evaluate,
    Return,
    Throw,
    Break,
    Continue,
    Yield,
    Literal,
    Null,
    Name,
    Select,
    Call,
    New,
    NewArray,
    Index,
    Parentheses,
    Cast,
    InstanceOf,
    Binding,
    Conditional,
    Lambda,
    Unary(Unary),
    Binary(Operator),
    Assign(Option<Operator>),
    /// `++` is `Add`, and `--` is `Subtract`.
    Increment(Operator),
    #[default]
    Other,
}

/// With javac's name for each, and its token.
pub const OPERATORS: [(Operator, &str, &str); 19] = [
    (Operator::Add, "PLUS", "+"),
    (Operator::Subtract, "MINUS", "-"),
    (Operator::Multiply, "MULTIPLY", "*"),
    (Operator::Divide, "DIVIDE", "/"),
    (Operator::Remainder, "REMAINDER", "%"),
    (Operator::ShiftLeft, "LEFT_SHIFT", "<<"),
    (Operator::ShiftRight, "RIGHT_SHIFT", ">>"),
    (Operator::ShiftUnsigned, "UNSIGNED_RIGHT_SHIFT", ">>>"),
    (Operator::BitAnd, "AND", "&"),
    (Operator::BitOr, "OR", "|"),
    (Operator::BitXor, "XOR", "^"),
    (Operator::Less, "LESS_THAN", "<"),
    (Operator::LessEqual, "LESS_THAN_EQUAL", "<="),
    (Operator::Greater, "GREATER_THAN", ">"),
    (Operator::GreaterEqual, "GREATER_THAN_EQUAL", ">="),
    (Operator::Equal, "EQUAL_TO", "=="),
    (Operator::NotEqual, "NOT_EQUAL_TO", "!="),
    (Operator::And, "CONDITIONAL_AND", "&&"),
    (Operator::Or, "CONDITIONAL_OR", "||"),
];

pub fn token(operator: Operator) -> &'static str {
    OPERATORS[operator as usize].2
}

impl From<String> for Syntax {
    fn from(kind: String) -> Self {
        let operator = |name: &str| {
            OPERATORS
                .iter()
                .find(|(_, known, _)| *known == name)
                .map(|(operator, ..)| *operator)
        };
        match kind.as_str() {
            "IMPORT" => Self::Import,
            "CLASS" | "ENUM" | "INTERFACE" | "RECORD" => Self::Class,
            "METHOD" => Self::Method,
            "VARIABLE" => Self::Variable,
            "BLOCK" => Self::Block,
            "IF" => Self::If,
            "WHILE_LOOP" => Self::While,
            "DO_WHILE_LOOP" => Self::DoWhile,
            "FOR_LOOP" => Self::For,
            "ENHANCED_FOR_LOOP" => Self::ForEach,
            "SWITCH" => Self::Switch,
            "SWITCH_EXPRESSION" => Self::SwitchExpression,
            "CASE" => Self::Case,
            "TRY" => Self::Try,
            "CATCH" => Self::Catch,
            "LABELED_STATEMENT" => Self::Labeled,
            "SYNCHRONIZED" => Self::Synchronized,
            "ASSERT" => Self::Assert,
            "EXPRESSION_STATEMENT" => Self::Evaluate,
            "RETURN" => Self::Return,
            "THROW" => Self::Throw,
            "BREAK" => Self::Break,
            "CONTINUE" => Self::Continue,
            "YIELD" => Self::Yield,
            "NULL_LITERAL" => Self::Null,
            "IDENTIFIER" => Self::Name,
            "MEMBER_SELECT" => Self::Select,
            "METHOD_INVOCATION" => Self::Call,
            "NEW_CLASS" => Self::New,
            "NEW_ARRAY" => Self::NewArray,
            "ARRAY_ACCESS" => Self::Index,
            "PARENTHESIZED" => Self::Parentheses,
            "TYPE_CAST" => Self::Cast,
            "INSTANCE_OF" => Self::InstanceOf,
            "BINDING_PATTERN" => Self::Binding,
            "CONDITIONAL_EXPRESSION" => Self::Conditional,
            "LAMBDA_EXPRESSION" => Self::Lambda,
            "LOGICAL_COMPLEMENT" => Self::Unary(Unary::Not),
            "UNARY_MINUS" => Self::Unary(Unary::Negate),
            "BITWISE_COMPLEMENT" => Self::Unary(Unary::Complement),
            "ASSIGNMENT" => Self::Assign(None),
            "PREFIX_INCREMENT" | "POSTFIX_INCREMENT" => Self::Increment(Operator::Add),
            "PREFIX_DECREMENT" | "POSTFIX_DECREMENT" => Self::Increment(Operator::Subtract),
            _ if kind.ends_with("_LITERAL") => Self::Literal,
            _ => match kind.strip_suffix("_ASSIGNMENT") {
                Some(name) => Self::Assign(operator(name)),
                None => operator(&kind).map_or(Self::Other, Self::Binary),
            },
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Condition,
    Body,
    /// One of a list, in a block or a case.
    Statement,
    /// The first or last part of a `for`.
    Header,
    Parameter,
    Value,
    Argument,
    Callee,
    Label,
    Type,
    #[default]
    Other,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Node {
    #[serde(rename = "kind")]
    pub syntax: Syntax,
    pub role: Role,
    pub start: usize,
    pub end: usize,
    pub parent: Option<NodeId>,
    #[serde(skip)]
    pub children: Vec<NodeId>,
    /// Of a method or a lambda, that of its result.
    #[serde(rename = "type")]
    pub ty: Option<TypeId>,
    pub name: String,
    pub member: Option<MemberId>,
    /// Of a name, the local variable that it stands for.
    pub declaration: Option<NodeId>,
    pub constant: Option<Constant>,
    /// Of a callee, with its type variables inferred.
    pub parameters: Vec<TypeId>,
    pub is_static: bool,
    pub is_final: bool,
    /// A name that stands for a class.
    pub is_type: bool,
    /// Of a declaration, the names that stand for it.
    #[serde(skip)]
    pub uses: Vec<NodeId>,
}

impl Node {
    pub fn span(&self) -> Span {
        self.start..self.end
    }
}

/// The agent's reply, with offsets in UTF-16 units.
#[derive(Deserialize)]
pub struct Exported {
    nodes: Vec<Node>,
    #[serde(flatten)]
    types: Types,
}

#[derive(Debug)]
pub struct Outline {
    pub source: Arc<Source>,
    pub types: Types,
    nodes: Vec<Node>,
}

impl std::ops::Index<NodeId> for Outline {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Outline {
    pub fn new(source: Arc<Source>, Exported { mut nodes, types }: Exported) -> Self {
        for index in 0..nodes.len() {
            let node = &mut nodes[index];
            (node.start, node.end) = (source.from_units(node.start), source.from_units(node.end));
            let (parent, declaration) = (node.parent, node.declaration);
            if let Some(parent) = parent {
                nodes[parent.0 as usize].children.push(NodeId(index as u32));
            }
            if let Some(declaration) = declaration {
                nodes[declaration.0 as usize]
                    .uses
                    .push(NodeId(index as u32));
            }
        }
        Self {
            source,
            types,
            nodes,
        }
    }

    pub fn all(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn text(&self, id: NodeId) -> &str {
        &self.source.text[self[id].span()]
    }

    pub fn statement_at(&self, span: &Span) -> Option<NodeId> {
        self.all()
            .find(|id| self[*id].span() == *span && self[*id].role != Role::Type)
    }

    pub fn children(&self, id: NodeId, role: Role) -> impl Iterator<Item = NodeId> {
        self[id]
            .children
            .iter()
            .copied()
            .filter(move |child| self[*child].role == role)
    }

    pub fn child(&self, id: NodeId, role: Role) -> Option<NodeId> {
        self.children(id, role).next()
    }

    pub fn parent_syntax(&self, id: NodeId) -> Syntax {
        self[id]
            .parent
            .map_or(Syntax::Other, |parent| self[parent].syntax)
    }

    /// From the node itself outwards.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(id), |id| self[*id].parent)
    }

    /// The node itself and all below it.
    pub fn descendants(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        let last = successors(Some(id), |id| self[*id].children.last().copied())
            .last()
            .unwrap_or(id);
        (id.0..=last.0).map(NodeId)
    }

    pub fn contains(&self, outer: NodeId, inner: NodeId) -> bool {
        self.ancestors(inner).any(|id| id == outer)
    }

    /// The method, field or initializer block that the node is part of.
    pub fn member_of(&self, id: NodeId) -> NodeId {
        self.ancestors(id)
            .find(|id| self.parent_syntax(*id) == Syntax::Class)
            .unwrap_or(id)
    }

    /// The lambda, or else the member, whose code the node is.
    pub fn function_of(&self, id: NodeId) -> NodeId {
        let is_function = |at: &NodeId| {
            *at != id && self[*at].syntax == Syntax::Lambda
                || self.parent_syntax(*at) == Syntax::Class
        };
        self.ancestors(id).find(is_function).unwrap_or(id)
    }

    /// The statements before and after one in its list, each nearest first.
    pub fn siblings(&self, id: NodeId) -> (Vec<NodeId>, Vec<NodeId>) {
        let list = self[id].parent.filter(|_| self[id].role == Role::Statement);
        let all = list
            .into_iter()
            .flat_map(|list| self.children(list, Role::Statement));
        let (mut before, after): (Vec<_>, Vec<_>) = all
            .filter(|other| *other != id)
            .partition(|other| *other < id);
        before.reverse();
        (before, after)
    }

    /// Whether the node is what an assignment or an increment writes.
    pub fn is_written(&self, id: NodeId) -> bool {
        matches!(
            self.parent_syntax(id),
            Syntax::Assign(_) | Syntax::Increment(_)
        ) && self[id]
            .parent
            .is_some_and(|parent| self[parent].children[0] == id)
    }

    /// Whether the node is a statement that stands where a block could.
    pub fn is_statement(&self, id: NodeId) -> bool {
        let is_body = self[id].role == Role::Body
            && matches!(
                self.parent_syntax(id),
                Syntax::If | Syntax::While | Syntax::DoWhile | Syntax::For | Syntax::ForEach
            );
        self[id].role == Role::Statement || is_body
    }
}
