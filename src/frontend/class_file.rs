//! A class whose declarations are read, and whose methods are lifted on demand.

use super::bytes::{Parsed, malformed};
use super::layout::Layout;
use super::pool::Pool;
use super::{Malformed, declarations, lift};
use crate::ir::{Body, Class};
use std::fmt;
use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

const MAGIC: [u8; 4] = [0xca, 0xfe, 0xba, 0xbe];

/// Dereferences to its [`Class`].
pub struct ClassFile {
    class: Class,
    pool: Pool,
    bootstraps: Vec<usize>,
    /// One for each of the class's methods.
    codes: Vec<Option<Range<usize>>>,
    bodies: Vec<OnceLock<Option<Arc<Body>>>>,
}

impl ClassFile {
    pub fn parse(bytes: Vec<u8>) -> Parsed<Self> {
        if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
            return malformed("it does not start as a class file does");
        }
        let pool = Pool::index(bytes)?;
        let layout = Layout::scan(&pool)?;
        Ok(Self {
            class: declarations::read(&pool, &layout)?,
            pool,
            bootstraps: layout.bootstraps,
            bodies: layout.methods.iter().map(|_| OnceLock::new()).collect(),
            codes: layout
                .methods
                .into_iter()
                .map(|method| method.code)
                .collect(),
        })
    }

    /// Whether any of its code may use `invokedynamic`.
    pub(super) fn has_call_sites(&self) -> bool {
        !self.bootstraps.is_empty()
    }

    /// Lifts the method at an index of `methods` anew; `None` when it is abstract or native.
    pub fn lift(&self, index: usize) -> Option<Result<Body, Malformed>> {
        let code = &self.pool.bytes()[self.codes[index].clone()?];
        let method = &self.class.methods[index];
        Some(lift::lift(&self.pool, &self.bootstraps, method, code))
    }

    /// The body of the method at an index of `methods`, lifted once. `None` when the method is
    /// opaque: abstract, native or beyond lifting.
    pub fn body(&self, index: usize) -> Option<&Arc<Body>> {
        self.bodies[index]
            .get_or_init(|| self.lift(index)?.ok().map(Arc::new))
            .as_ref()
    }
}

impl Deref for ClassFile {
    type Target = Class;

    fn deref(&self) -> &Class {
        &self.class
    }
}

impl fmt::Debug for ClassFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ClassFile").field(&self.name).finish()
    }
}
