//! Infers the types of the variables that declare none, from what is assigned to them.
//!
//! It needs no class hierarchy: where different classes meet, the result is `Object`.

use super::budget::Budget;
use super::draft::{Draft, Kind};
use crate::frontend::bytes::Parsed;
use crate::ir::{
    BinaryOp, Body, Constant, Expr, Handler, Method, Name, Operand, Place, StatementId,
    StatementKind, Type, Var, Variable,
};

/// What is known of the values of a variable. It only ever widens.
#[derive(Clone, PartialEq)]
enum Known {
    /// Nothing yet, or only `null`.
    Nothing,
    /// Only the constants 0 and 1, which may be `false` and `true`.
    Bit,
    Type(Type),
}

pub(super) fn infer(mut draft: Draft, method: &Method, budget: &Budget) -> Parsed<Body> {
    let declared = draft.variables.iter();
    let mut types: Vec<_> = declared
        .map(|v| v.ty.clone().map_or(Known::Nothing, Known::Type))
        .collect();
    if types.contains(&Known::Nothing) {
        propagate(&draft, &mut types, budget)?;
    }
    for statement in &mut draft.statements {
        if let StatementKind::Store { place, .. }
        | StatementKind::Assign {
            value: Expr::Load(place),
            ..
        } = &mut statement.kind
            && let Place::Element { array, ty, .. } = place
            && let Known::Type(element) = element_of(array, ty, &types)
        {
            *ty = element;
        }
    }
    if types.contains(&Known::Bit) {
        find_booleans(&draft, method, &mut types);
    }
    let variables = draft
        .variables
        .into_iter()
        .zip(types)
        .map(|(variable, known)| Variable {
            name: variable.name,
            slot: variable.slot,
            ty: match known {
                Known::Type(ty) => ty,
                Known::Nothing | Known::Bit => variable.kind.widest_type(),
            },
        });
    let mut variables: Vec<_> = variables.collect();
    if !method.access.is_static() {
        variables[0].name.get_or_insert_with(|| Name::new("this"));
    }
    Ok(Body {
        variables,
        parameter_count: draft.parameter_count,
        statements: draft.statements,
        handlers: draft.handlers,
    })
}

fn propagate(draft: &Draft, types: &mut [Known], budget: &Budget) -> Parsed<()> {
    let assignments: Vec<_> = (0..)
        .map(StatementId)
        .zip(&draft.statements)
        .filter_map(|(id, statement)| Some((id, statement.kind.defined()?, &statement.kind)))
        .filter(|(_, var, _)| draft.variables[var.index()].ty.is_none())
        .collect();
    loop {
        budget.spend(assignments.len())?;
        let mut changed = false;
        for &(id, var, statement) in &assignments {
            let assigned = match statement {
                StatementKind::Assign {
                    value: Expr::Caught,
                    ..
                } => {
                    budget.spend(draft.handlers.len())?;
                    Known::Type(caught(&draft.handlers, id))
                }
                StatementKind::Assign { value, .. } => of_expr(value, types),
                StatementKind::Call { call, .. } => declared(call.method.descriptor.result()),
                _ => Known::Nothing,
            };
            let joined = join(&types[var.index()], assigned);
            changed |= joined != types[var.index()];
            types[var.index()] = joined;
        }
        if !changed {
            return Ok(());
        }
    }
}

fn declared(ty: Option<&Type>) -> Known {
    ty.cloned().map_or(Known::Nothing, Known::Type)
}

fn caught(handlers: &[Handler], target: StatementId) -> Type {
    let mut classes = handlers
        .iter()
        .filter(|h| h.target == target)
        .map(|h| &h.class);
    match classes.next() {
        Some(first @ Some(class)) if classes.all(|other| other == first) => {
            Type::Class(class.clone())
        }
        _ => Type::class("java/lang/Throwable"),
    }
}

fn of_operand(operand: &Operand, types: &[Known]) -> Known {
    match operand {
        Operand::Var(var) => types[var.index()].clone(),
        Operand::Constant(Constant::Null) => Known::Nothing,
        Operand::Constant(Constant::Int(0 | 1)) => Known::Bit,
        Operand::Constant(constant) => Known::Type(constant.ty()),
    }
}

fn of_expr(expr: &Expr, types: &[Known]) -> Known {
    use BinaryOp::{And, CompareHigh, CompareLow, Or, Xor};
    Known::Type(match expr {
        Expr::Use(operand) => return of_operand(operand, types),
        Expr::Negate(operand) => match of_operand(operand, types) {
            Known::Type(ty) => Kind::of(&ty).widest_type(),
            Known::Bit => Type::Int,
            Known::Nothing => return Known::Nothing,
        },
        Expr::Load(Place::Element { array, ty, .. }) => return element_of(array, ty, types),
        Expr::Load(Place::Static(field) | Place::Field(_, field)) => field.ty.clone(),
        Expr::Binary {
            op: CompareLow | CompareHigh,
            ..
        }
        | Expr::Length(_) => Type::Int,
        Expr::Binary {
            op: And | Or | Xor,
            ty: Type::Int,
            left,
            right,
        } => match join(&of_operand(left, types), of_operand(right, types)) {
            Known::Type(ty) if ty != Type::Boolean => Type::Int,
            boolean_so_far => return boolean_so_far,
        },
        Expr::Binary { ty, .. }
        | Expr::Convert(_, ty)
        | Expr::Cast(_, ty)
        | Expr::NewArray { ty, .. } => ty.clone(),
        Expr::InstanceOf(..) => Type::Boolean,
        Expr::New(class) => Type::Class(class.clone()),
        Expr::Caught => Type::class("java/lang/Throwable"),
        Expr::Dynamic(dynamic) => return declared(dynamic.descriptor.result()),
    })
}

/// The instruction names the element type, except that one serves `byte` and `boolean`, and one
/// all references.
fn element_of(array: &Operand, named: &Type, types: &[Known]) -> Known {
    match of_operand(array, types) {
        Known::Type(Type::Array(element))
            if (named.is_reference() && element.is_reference())
                || (*named == Type::Byte && *element == Type::Boolean) =>
        {
            Known::Type((*element).clone())
        }
        Known::Nothing if named.is_reference() || *named == Type::Byte => Known::Nothing,
        _ => Known::Type(named.clone()),
    }
}

fn join(one: &Known, other: Known) -> Known {
    match (one, other) {
        (Known::Type(one), Known::Type(other)) => Known::Type(common_type(one, &other)),
        (Known::Nothing, other) | (Known::Bit, other @ Known::Type(_)) => other,
        (one, _) => one.clone(),
    }
}

fn common_type(one: &Type, other: &Type) -> Type {
    match (one, other) {
        _ if one == other => one.clone(),
        (Type::Array(one), Type::Array(other)) if one.is_reference() && other.is_reference() => {
            common_type(one, other).array()
        }
        _ => Kind::of(one).widest_type(),
    }
}

/// A variable that holds only 0 and 1 is a `boolean` if it is used as one.
fn find_booleans(draft: &Draft, method: &Method, types: &mut [Known]) {
    // Backwards, so that a use types the copies that lead to it.
    for statement in draft.statements.iter().rev() {
        let is_boolean = |var: Var| types[var.index()] == Known::Type(Type::Boolean);
        let assigns_boolean = statement.kind.defined().is_some_and(is_boolean);
        let mut used_as = |operand: &Operand, ty: Option<&Type>| {
            if let (Operand::Var(var), Some(Type::Boolean)) = (operand, ty)
                && types[var.index()] == Known::Bit
            {
                types[var.index()] = Known::Type(Type::Boolean);
            }
        };
        match &statement.kind {
            StatementKind::Return(Some(value)) => used_as(value, method.descriptor().result()),
            StatementKind::Store {
                place: Place::Element { ty, .. },
                value,
            } => {
                used_as(value, Some(ty));
            }
            StatementKind::Store {
                place: Place::Static(field) | Place::Field(_, field),
                value,
            } => {
                used_as(value, Some(&field.ty));
            }
            StatementKind::Call { call, .. } => {
                let parameters = call.method.descriptor.parameters().iter().rev();
                for (argument, ty) in call.arguments.iter().rev().zip(parameters) {
                    used_as(argument, Some(ty));
                }
            }
            kind @ StatementKind::Assign {
                value: Expr::Use(_) | Expr::Binary { .. },
                ..
            } if assigns_boolean => {
                kind.for_each_operand(|operand| used_as(operand, Some(&Type::Boolean)));
            }
            _ => {}
        }
    }
}
