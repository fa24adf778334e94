//! Prints expressions as Java. What comes from the source keeps its text, comments and line breaks.

use super::expr::{Expr, Form, is_comparison, is_shift};
use super::file::File;
use crate::source::outline::{NodeId, Role, Syntax, Unary, token};
use crate::source::types::{MemberId, TypeId};
use crate::source::{Edit, Variable};
use crate::term::program::Operator;
use std::collections::BTreeSet;

const PRIMARY: u8 = 14;
const PREFIX: u8 = 13;

fn operator_precedence(operator: Operator) -> u8 {
    match operator {
        Operator::Multiply | Operator::Divide | Operator::Remainder => 12,
        Operator::Add | Operator::Subtract => 11,
        Operator::ShiftLeft | Operator::ShiftRight | Operator::ShiftUnsigned => 10,
        Operator::Less | Operator::LessEqual | Operator::Greater | Operator::GreaterEqual => 9,
        Operator::Equal | Operator::NotEqual => 8,
        Operator::BitAnd => 7,
        Operator::BitXor => 6,
        Operator::BitOr => 5,
        Operator::And => 4,
        Operator::Or => 3,
    }
}

/// Prints for one place in a file, and notes the imports that the text needs.
pub struct Printer<'a> {
    file: &'a File<'a>,
    at: NodeId,
    pub imports: BTreeSet<String>,
}

impl<'a> Printer<'a> {
    pub fn new(file: &'a File<'a>, at: NodeId) -> Self {
        Self {
            file,
            at,
            imports: BTreeSet::new(),
        }
    }

    fn precedence(&self, expr: &Expr) -> u8 {
        match &expr.form {
            Form::Binary(operator) => operator_precedence(*operator),
            Form::InstanceOf(_) => 9,
            Form::Conditional => 2,
            Form::Unary(_) | Form::Cast | Form::NewArray => PREFIX,
            Form::Literal(_, text) if text.starts_with(['-', '+']) => PREFIX,
            Form::Opaque => match expr.node.map(|node| self.file.outline[node].syntax) {
                Some(Syntax::Assign(_) | Syntax::Lambda | Syntax::SwitchExpression) => 1,
                Some(Syntax::InstanceOf) => 9,
                Some(Syntax::Increment(_) | Syntax::NewArray) => PREFIX,
                _ => PRIMARY,
            },
            _ => PRIMARY,
        }
    }

    /// An operand, in parentheses where Java needs them or a reader would want them.
    fn operand(&mut self, whole: &Expr, index: usize) -> String {
        let operand = &whole.operands[index];
        let stays = |old: &Expr| {
            old.form == whole.form
                && operand.node.is_some()
                && old.operands.get(index).map(|old| old.node) == Some(operand.node)
        };
        // Where the source needed none, as around the assignment in `a ? b = c : d`, none are added.
        if whole.like.as_ref().is_some_and(stays) {
            return self.expr(operand);
        }
        let least = match &whole.form {
            Form::Binary(operator @ (Operator::And | Operator::Or)) => {
                operator_precedence(*operator)
            }
            Form::Binary(operator) => operator_precedence(*operator) + index as u8,
            Form::Unary(_) | Form::Cast => PREFIX,
            Form::InstanceOf(_) => 9,
            Form::Conditional => {
                if index == 0 {
                    3
                } else {
                    2
                }
            }
            Form::Field(_) | Form::Length | Form::Index | Form::Call(_)
                if index == 0
                    && (whole.member().is_none()
                        || whole.receiver(self.file.types()).is_some()) =>
            {
                PRIMARY
            }
            _ => 0,
        };
        let is_new_pairing = whole
            .like
            .as_ref()
            .is_none_or(|old| old.operands[index].node != operand.node && operand.like.is_none());
        let is_unclear = match (&whole.form, &operand.form) {
            (Form::Binary(outer), Form::Binary(inner)) if is_new_pairing && outer != inner => {
                let is_bitwise = |operator: Operator| {
                    is_shift(operator) || (Operator::BitAnd..=Operator::BitXor).contains(&operator)
                };
                is_bitwise(*outer) && !is_comparison(*inner)
                    || is_bitwise(*inner)
                    || *inner == Operator::And
            }
            _ => false,
        };
        let text = self.expr(operand);
        if self.precedence(operand) < least || is_unclear {
            format!("({text})")
        } else {
            text
        }
    }

    pub fn expr(&mut self, expr: &Expr) -> String {
        if let Some(node) = expr.node {
            return self.file.outline.text(node).into();
        }
        if let Some(text) = expr.like.as_ref().and_then(|old| self.splice(expr, old)) {
            return text;
        }
        let types = self.file.types();
        match &expr.form {
            Form::Literal(_, text) => text.clone(),
            Form::Null | Form::Opaque => "null".into(),
            Form::Local(local) => self.file.outline[*local].name.clone(),
            Form::This { class, .. } => {
                let innermost = self
                    .file
                    .outline
                    .ancestors(self.at)
                    .find(|id| self.file.outline[*id].syntax == Syntax::Class);
                if innermost == Some(*class) {
                    "this".into()
                } else {
                    format!("{}.this", self.class(expr.ty))
                }
            }
            Form::ClassOf(class) => format!("{}.class", self.class(*class)),
            Form::Field(field) => self.selection(expr, *field),
            Form::Call(method) => {
                let first = expr.operands.len() - expr.arguments(types).len();
                let arguments: Vec<String> = (first..expr.operands.len())
                    .map(|index| self.operand(expr, index))
                    .collect();
                let callee = if types[*method].is_constructor() {
                    format!("new {}", self.type_name(expr.ty))
                } else {
                    self.selection(expr, *method)
                };
                format!("{callee}({})", arguments.join(", "))
            }
            Form::Length => format!("{}.length", self.operand(expr, 0)),
            Form::Index => format!("{}[{}]", self.operand(expr, 0), self.operand(expr, 1)),
            Form::NewArray => {
                let length = format!("[{}]", self.operand(expr, 0));
                format!("new {}", self.type_name(expr.ty).replacen("[]", &length, 1))
            }
            Form::Unary(operator) => {
                let sign = match operator {
                    Unary::Not => '!',
                    Unary::Negate => '-',
                    Unary::Complement => '~',
                };
                format!("{sign}{}", self.operand(expr, 0))
            }
            Form::Binary(operator) => format!(
                "{} {} {}",
                self.operand(expr, 0),
                token(*operator),
                self.operand(expr, 1)
            ),
            Form::Cast => format!("({}) {}", self.type_name(expr.ty), self.operand(expr, 0)),
            Form::InstanceOf(class) => format!(
                "{} instanceof {}",
                self.operand(expr, 0),
                self.class(*class)
            ),
            Form::Conditional => format!(
                "{} ? {} : {}",
                self.operand(expr, 0),
                self.operand(expr, 1),
                self.operand(expr, 2)
            ),
            Form::Parentheses => format!("({})", self.operand(expr, 0)),
        }
    }

    /// The text of `old` with only the changed operands, name and operator replaced.
    fn splice(&mut self, new: &Expr, old: &Expr) -> Option<String> {
        let (outline, types, node) = (&self.file.outline, self.file.types(), old.node?);
        let mut edits = Vec::new();
        match (&old.form, &new.form) {
            (Form::Binary(from), Form::Binary(to)) => {
                let gap = outline[old.operands[0].node?].end..outline[old.operands[1].node?].start;
                let at = gap.start + outline.source.text[gap].find(token(*from))?;
                edits.push(Edit::replace(at..at + token(*from).len(), token(*to)));
            }
            (Form::Field(from), Form::Field(to)) | (Form::Call(from), Form::Call(to))
                if types[*from].name != types[*to].name =>
            {
                let name = outline.child(node, Role::Callee).unwrap_or(node);
                // A bare name may come from a static import, or be hidden by a local.
                if outline[name].children.is_empty() && self.selection(new, *to) != types[*to].name
                    || types[*from].receiver != types[*to].receiver && types[*to].is_static
                {
                    return None;
                }
                edits.push(Edit::replace(
                    outline[name].end.checked_sub(types[*from].name.len())?..outline[name].end,
                    &types[*to].name,
                ));
            }
            (Form::Field(_), Form::Field(_)) | (Form::Call(_), Form::Call(_)) => {}
            (from, to) if from == to && (old.ty == new.ty || *to != Form::Cast) => {}
            _ => return None,
        }
        for (index, (before, after)) in old.operands.iter().zip(&new.operands).enumerate() {
            match before.node {
                Some(operand) => {
                    edits.push(self.without_line(before, after, node).unwrap_or_else(|| {
                        Edit::replace(outline[operand].span(), self.operand(new, index))
                    }))
                }
                None if before == after => {}
                None => return None,
            }
        }
        edits.sort_by_key(|edit| edit.span.start);
        let (mut text, mut copied) = (String::new(), outline[node].start);
        for edit in edits {
            text = text + outline.source.text.get(copied..edit.span.start)? + &edit.text;
            copied = edit.span.end;
        }
        Some(text + outline.source.text.get(copied..outline[node].end)?)
    }

    /// Drops a call of a chain that has a line to itself, so that each comment stays with its own call.
    fn without_line(&self, call: &Expr, kept: &Expr, whole: NodeId) -> Option<Edit> {
        let outline = &self.file.outline;
        let text = &outline.source.text;
        let line_end = |expr: &Expr| {
            let end = outline[expr.node?].end;
            let (rest, _) = text[end..outline[whole].end].split_once('\n')?;
            (rest.trim().is_empty() || rest.trim_start().starts_with("//"))
                .then_some(end + rest.len())
        };
        let receiver = call
            .receiver(self.file.types())
            .filter(|it| it.node == kept.node)?;
        let start = outline[call.node?].start;
        Some(Edit::replace(
            start..line_end(call)?,
            &text[start..line_end(receiver)?],
        ))
    }

    /// A member's name, behind its object or class where it needs one.
    fn selection(&mut self, expr: &Expr, member: MemberId) -> String {
        let (file, member) = (self.file, &self.file.types()[member]);
        let is_hidden = || {
            let is_namesake = |variable: &Variable| matches!(variable, Variable::Local(local) if file.outline[*local].name == member.name);
            member.is_field()
                && file
                    .outline
                    .variables(crate::source::Place::before(self.at))
                    .iter()
                    .any(is_namesake)
        };
        let qualifier = match expr.receiver(file.types()).map(|object| &object.form) {
            Some(Form::This { spelled: false, .. }) if !is_hidden() => return member.name.clone(),
            Some(_) => self.operand(expr, 0),
            None if file.class(self.at, member.receiver).is_some() && !is_hidden() => {
                return member.name.clone();
            }
            None => self.class(member.receiver),
        };
        format!("{qualifier}.{}", member.name)
    }

    fn class(&mut self, ty: TypeId) -> String {
        let ty = &self.file.types()[ty];
        self.imports.extend(ty.import.clone());
        ty.brief_without_arguments().into()
    }

    pub fn type_name(&mut self, ty: TypeId) -> String {
        let types = self.file.types();
        self.imports.extend(types[ty].import.clone());
        for part in types[ty].arguments.iter().chain(&types[ty].element) {
            self.type_name(*part);
        }
        types[ty].brief.clone()
    }
}
