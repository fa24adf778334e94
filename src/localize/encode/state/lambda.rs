//! A lambda or method reference, with the values that it has captured.

use crate::ir::{Descriptor, MethodHandle, Name};
use crate::localize::formula::Term;
use crate::localize::program::Signature;

#[derive(Debug)]
pub struct Lambda {
    pub name: Name,
    pub erased: Descriptor,
    pub instantiated: Descriptor,
    pub implementation: MethodHandle,
    pub captured: Vec<Term>,
}

impl Lambda {
    pub fn outline(&self) -> (Name, MethodHandle) {
        (self.name.clone(), self.implementation.clone())
    }

    pub fn implements(&self, signature: &Signature) -> bool {
        let method = &signature.method;
        method.name == self.name
            && method.descriptor.parameters().len() == self.erased.parameters().len()
    }
}
