//! Links dynamic constants and call sites, and recognizes the bootstrap methods of the language.

use super::budget::Budget;
use crate::frontend::bytes::{Cursor, Parsed, malformed};
use crate::frontend::limits::NESTING;
use crate::frontend::pool::Pool;
use crate::ir::{
    Bootstrap, ConcatPart, Constant, Dynamic, DynamicConstant, DynamicKind, JavaString,
    MethodHandle, RecordMethod,
};
use std::sync::Arc;

/// In a concatenation's recipe, these stand for the next argument and the next constant.
const ARGUMENT_MARK: u16 = 1;
const CONSTANT_MARK: u16 = 2;

pub(super) struct Linker<'a> {
    pub pool: &'a Pool,
    pub bootstraps: &'a [usize],
    pub budget: &'a Budget,
}

impl Linker<'_> {
    pub fn constant(&self, index: u16) -> Parsed<Constant> {
        self.nested_constant(index, 0)
    }

    fn nested_constant(&self, index: u16, depth: usize) -> Parsed<Constant> {
        let Some(entry) = self.pool.dynamic_constant(index)? else {
            return self.pool.constant(index);
        };
        if depth >= NESTING {
            return malformed(format!(
                "its constants nest deeper than the limit of {NESTING}"
            ));
        }
        Ok(Constant::Dynamic(Arc::new(DynamicConstant {
            name: entry.name,
            ty: self.pool.field_type(entry.descriptor)?,
            bootstrap: self.bootstrap(entry.bootstrap, depth + 1)?,
        })))
    }

    fn bootstrap(&self, index: u16, depth: usize) -> Parsed<Bootstrap> {
        let Some(&start) = self.bootstraps.get(usize::from(index)) else {
            return malformed(format!("bootstrap method {index} does not exist"));
        };
        let mut entry = Cursor::at(self.pool.bytes(), start);
        let method = self.pool.method_handle(entry.u16()?)?;
        let count = entry.u16()?;
        self.budget.spend(count.into())?;
        let arguments = (0..count)
            .map(|_| self.nested_constant(entry.u16()?, depth))
            .collect::<Parsed<_>>()?;
        Ok(Bootstrap { method, arguments })
    }

    /// The call site, still without arguments.
    pub fn call_site(&self, index: u16) -> Parsed<Dynamic> {
        let entry = self.pool.call_site(index)?;
        let descriptor = self.pool.descriptor(entry.descriptor)?;
        let bootstrap = self.bootstrap(entry.bootstrap, 0)?;
        if let Some(Constant::String(recipe)) = bootstrap.arguments.first() {
            self.budget.spend(recipe.units().len() / 16)?;
        }
        let kind = recognize(&bootstrap, &entry.name, descriptor.parameters().len());
        Ok(Dynamic {
            kind: kind.unwrap_or(DynamicKind::Other(bootstrap)),
            name: entry.name,
            descriptor,
            arguments: Vec::new(),
        })
    }
}

fn recognize(bootstrap: &Bootstrap, name: &str, arity: usize) -> Option<DynamicKind> {
    use Constant::{MethodHandle as Handle, MethodType};
    let MethodHandle::Method(_, method) = &bootstrap.method else {
        return None;
    };
    let class = method.class.strip_prefix("java/lang/")?;
    Some(
        match (class, method.name.as_str(), bootstrap.arguments.as_slice()) {
            (
                "invoke/LambdaMetafactory",
                "metafactory" | "altMetafactory",
                [
                    MethodType(erased),
                    Handle(implementation),
                    MethodType(instantiated),
                    ..,
                ],
            ) => DynamicKind::Lambda {
                erased: erased.clone(),
                instantiated: instantiated.clone(),
                implementation: implementation.clone(),
            },
            ("invoke/StringConcatFactory", "makeConcat", []) => {
                DynamicKind::Concat((0..arity).map(ConcatPart::Argument).collect())
            }
            (
                "invoke/StringConcatFactory",
                "makeConcatWithConstants",
                [Constant::String(recipe), constants @ ..],
            ) => DynamicKind::Concat(concatenation(recipe, constants, arity)?),
            ("runtime/ObjectMethods", "bootstrap", [_class, _names, getters @ ..]) => {
                record_method(name, getters)?
            }
            ("runtime/SwitchBootstraps", switch @ ("typeSwitch" | "enumSwitch"), labels) => {
                DynamicKind::TypeSwitch {
                    labels: labels.to_vec(),
                    over_enum: switch == "enumSwitch",
                }
            }
            _ => return None,
        },
    )
}

fn concatenation(
    recipe: &JavaString,
    constants: &[Constant],
    arity: usize,
) -> Option<Vec<ConcatPart>> {
    let (mut arguments, mut constants) = (0..arity, constants.iter());
    let is_text = |unit: &u16| !matches!(*unit, ARGUMENT_MARK | CONSTANT_MARK);
    let pieces = recipe.units().chunk_by(|a, b| is_text(a) && is_text(b));
    pieces
        .map(|piece| match piece {
            [ARGUMENT_MARK] => arguments.next().map(ConcatPart::Argument),
            [CONSTANT_MARK] => constants.next().cloned().map(ConcatPart::Constant),
            text => Some(ConcatPart::Text(JavaString::new(text))),
        })
        .collect()
}

fn record_method(name: &str, getters: &[Constant]) -> Option<DynamicKind> {
    let method = match name {
        "equals" => RecordMethod::Equals,
        "hashCode" => RecordMethod::HashCode,
        "toString" => RecordMethod::ToString,
        _ => return None,
    };
    let fields = getters.iter().map(|getter| match getter {
        Constant::MethodHandle(MethodHandle::Field { field, .. }) => Some(Arc::clone(field)),
        _ => None,
    });
    let fields = fields.collect::<Option<_>>()?;
    Some(DynamicKind::Record { method, fields })
}
