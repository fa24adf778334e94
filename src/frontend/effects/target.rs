//! A method as a call names it.

use crate::ir::{CallKind, MethodRef};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub method: MethodRef,
    pub is_virtual: bool,
}

impl Target {
    pub fn new(kind: CallKind, method: &MethodRef) -> Self {
        Self {
            method: method.clone(),
            is_virtual: matches!(kind, CallKind::Virtual | CallKind::Interface),
        }
    }
}
