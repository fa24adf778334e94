//! Prints the IR as text that reads much like Java.

mod declarations;
mod values;

use super::{
    BinaryOp, Body, Call, CallKind, Comparison, ConcatPart, Constant, Dynamic, DynamicKind, Expr,
    Operand, Place, Statement, StatementKind, Type, Var,
};
use rustc_hash::FxHashSet;
use std::fmt::{self, Display};
use values::list;

/// Prints the parts of one body, with a distinct name for each variable.
pub struct Printer<'a> {
    body: &'a Body,
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    pub fn new(body: &'a Body) -> Self {
        let mut taken = FxHashSet::default();
        let mut temporaries = 0..;
        let names = body.variables.iter().enumerate().map(|(index, variable)| {
            let name = match (&variable.name, variable.slot) {
                (Some(name), _) => name.to_string(),
                (None, Some(slot)) => format!("local{slot}"),
                (None, None) => format!("${}", temporaries.next().unwrap_or_default()),
            };
            if taken.insert(name.clone()) {
                name
            } else {
                format!("{name}#{index}")
            }
        });
        let names = names.collect();
        Self { body, names }
    }

    pub fn name(&self, var: Var) -> &str {
        &self.names[var.index()]
    }

    pub fn statement(&self, statement: &Statement) -> String {
        let operand = |operand| self.operand(operand);
        match &statement.kind {
            StatementKind::Assign { target, value } => {
                format!("{} = {}", self.name(*target), self.expr(value))
            }
            StatementKind::Store { place, value } => {
                format!("{} = {}", self.place(place), operand(value))
            }
            StatementKind::Call { result: None, call } => self.call(call),
            StatementKind::Call {
                result: Some(result),
                call,
            } => {
                format!("{} = {}", self.name(*result), self.call(call))
            }
            StatementKind::If {
                comparison,
                left,
                right,
                target,
            } => {
                format!(
                    "if {} {comparison} {} goto {}",
                    operand(left),
                    operand(right),
                    target.0
                )
            }
            StatementKind::Goto(target) => format!("goto {}", target.0),
            StatementKind::Switch {
                key,
                cases,
                default,
            } => {
                let cases = cases
                    .iter()
                    .map(|(key, to)| format!("{key}: goto {}", to.0));
                let cases = list(cases.chain([format!("default: goto {}", default.0)]));
                format!("switch {} {{ {cases} }}", operand(key))
            }
            StatementKind::Return(None) => "return".into(),
            StatementKind::Return(Some(value)) => format!("return {}", operand(value)),
            StatementKind::Throw(value) => format!("throw {}", operand(value)),
            StatementKind::MonitorEnter(value) => format!("lock {}", operand(value)),
            StatementKind::MonitorExit(value) => format!("unlock {}", operand(value)),
        }
    }

    pub fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Var(var) => self.name(*var).into(),
            Operand::Constant(constant) => constant.to_string(),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        list(operands.iter().map(|operand| self.operand(operand)))
    }

    fn place(&self, place: &Place) -> String {
        match place {
            Place::Static(field) => field.to_string(),
            Place::Field(object, field) => format!("{}.{}", self.operand(object), field.name),
            Place::Element { array, index, .. } => {
                format!("{}[{}]", self.operand(array), self.operand(index))
            }
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let operand = |operand| self.operand(operand);
        match expr {
            Expr::Use(value) => operand(value),
            Expr::Load(place) => self.place(place),
            Expr::Binary {
                op, left, right, ..
            } => {
                format!("{} {op} {}", operand(left), operand(right))
            }
            Expr::Negate(value) => format!("-{}", operand(value)),
            Expr::Convert(value, ty) | Expr::Cast(value, ty) => {
                format!("({ty}) {}", operand(value))
            }
            Expr::InstanceOf(value, ty) => format!("{} instanceof {ty}", operand(value)),
            Expr::Length(array) => format!("{}.length", operand(array)),
            Expr::New(class) => format!("new {class}"),
            Expr::NewArray { ty, lengths } => self.new_array(ty, lengths),
            Expr::Caught => "caught".into(),
            Expr::Dynamic(dynamic) => self.dynamic(dynamic),
        }
    }

    fn new_array(&self, mut ty: &Type, lengths: &[Operand]) -> String {
        let mut lengths = lengths.iter().map(|length| self.operand(length));
        let mut brackets = String::new();
        while let Some(element) = ty.element() {
            brackets.extend(["[", &lengths.next().unwrap_or_default(), "]"]);
            ty = element;
        }
        format!("new {ty}{brackets}")
    }

    fn call(&self, call: &Call) -> String {
        format!(
            "{} {} ({})",
            call.kind,
            call.method,
            self.operands(&call.arguments)
        )
    }

    fn dynamic(&self, dynamic: &Dynamic) -> String {
        let (name, arguments) = (&dynamic.name, self.operands(&dynamic.arguments));
        match &dynamic.kind {
            DynamicKind::Lambda { implementation, .. } => {
                format!("lambda {name} -> {implementation} ({arguments})")
            }
            DynamicKind::Concat(parts) => {
                let parts = parts.iter().map(|part| match part {
                    ConcatPart::Text(text) => text.to_string(),
                    ConcatPart::Argument(index) => self.operand(&dynamic.arguments[*index]),
                    ConcatPart::Constant(constant) => constant.to_string(),
                });
                format!("concat ({})", list(parts))
            }
            DynamicKind::Record { fields, .. } => {
                let fields = list(fields.iter().map(|field| &field.name));
                format!("record {name} [{fields}] ({arguments})")
            }
            DynamicKind::TypeSwitch { labels, .. } => {
                format!(
                    "match [{}] ({arguments})",
                    list(labels.iter().map(Constant::to_string))
                )
            }
            DynamicKind::Other(bootstrap) => format!("dynamic {name} {bootstrap} ({arguments})"),
        }
    }
}

/// The variables, the statements with their ids and source lines, and the handlers.
impl Display for Printer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (variable, name)) in self.body.variables.iter().zip(&self.names).enumerate() {
            let role = if index < self.body.parameter_count {
                "param"
            } else {
                "var"
            };
            writeln!(f, "    {role} {} {name}", variable.ty)?;
        }
        let mut line = 0;
        for (id, statement) in self.body.iter() {
            write!(f, "  {:>4}: {}", id.0, self.statement(statement))?;
            if statement.line != line {
                line = statement.line;
                write!(f, "  // line {line}")?;
            }
            writeln!(f)?;
        }
        for handler in &self.body.handlers {
            let class = handler
                .class
                .as_ref()
                .map_or("any".into(), ToString::to_string);
            let (start, end, target) = (handler.start.0, handler.end.0, handler.target.0);
            writeln!(f, "    catch {class} in {start}..{end} goto {target}")?;
        }
        Ok(())
    }
}

impl Display for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(self).fmt(f)
    }
}

impl Display for BinaryOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::Ushr => ">>>",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::CompareLow => "cmpl",
            Self::CompareHigh => "cmpg",
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Ge => ">=",
            Self::Gt => ">",
            Self::Le => "<=",
        })
    }
}

impl Display for CallKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Static => "static",
            Self::Virtual => "virtual",
            Self::Interface => "interface",
            Self::Special => "special",
        })
    }
}
