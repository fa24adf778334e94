//! A call that is about to be made, and the statement that makes it.

use super::reason::Reason;
use crate::ir::Type;
use crate::localize::formula::Term;
use crate::localize::observe::CallStep;
use crate::localize::program::Signature;

/// A call statement: its method's code and its index there.
pub type CallSite = (u32, usize);

/// One call, as far as it is known before its receiver is.
#[derive(Clone, Copy)]
pub struct Invocation<'a> {
    pub signature: &'a Signature,
    pub dispatch: bool,
    pub arguments: &'a [Term],
    /// Set when the project's code makes the call, and not a library's or a model's.
    pub site: Option<CallSite>,
    pub step: Option<&'a CallStep>,
}

impl<'a> Invocation<'a> {
    /// A call that the encoder makes on behalf of a library.
    pub fn inner(signature: &'a Signature, arguments: &'a [Term]) -> Self {
        Self {
            signature,
            dispatch: !signature.is_static() && !signature.method.is_constructor(),
            arguments,
            site: None,
            step: None,
        }
    }

    pub fn reason(&self) -> Reason {
        Reason::Call(self.signature.method.clone())
    }

    pub fn result_type(&self) -> Option<&'a Type> {
        self.signature.method.descriptor.result()
    }

    pub fn receiver(&self) -> Option<usize> {
        let first = self
            .arguments
            .first()
            .filter(|_| !self.signature.is_static());
        first.map(|receiver| receiver.seen as usize)
    }

    /// The arguments with their declared types; the receiver comes first.
    pub fn typed_arguments(&self) -> impl Iterator<Item = (Term, &'a Type)> + use<'a> {
        let receiver = Some(&self.signature.owner.ty).filter(|_| !self.signature.is_static());
        let types = receiver
            .into_iter()
            .chain(self.signature.method.descriptor.parameters());
        self.arguments.iter().copied().zip(types)
    }
}
