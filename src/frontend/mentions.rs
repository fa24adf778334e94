//! All that a class file names, read from its constant pool alone.

use super::bytes::Parsed;
use super::pool::{CLASS, INTERFACE_METHOD, METHOD, Pool, UTF8};
use crate::ir::{ClassName, MethodRef, Type};
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Mentions {
    /// The classes that its code, its supertypes and its annotations name.
    pub classes: Vec<ClassName>,
    pub methods: Vec<Arc<MethodRef>>,
    /// Every name, descriptor and string.
    pub texts: Vec<String>,
}

impl Mentions {
    pub fn of(class_file: Vec<u8>) -> Parsed<Self> {
        let (pool, mut mentions) = (Pool::index(class_file)?, Self::default());
        for index in pool.indexes() {
            match pool.tag(index)? {
                CLASS => mentions.add(&pool.class_type(index)?),
                METHOD | INTERFACE_METHOD => mentions.methods.push(pool.method(index)?),
                UTF8 => {
                    let text = pool.text(index)?;
                    // An annotation has no class entry, only a descriptor.
                    if let Some(ty) = Type::parse(&text) {
                        mentions.add(&ty);
                    }
                    mentions.texts.push(text.into());
                }
                _ => {}
            }
        }
        Ok(mentions)
    }

    fn add(&mut self, ty: &Type) {
        match ty {
            Type::Class(name) => self.classes.push(name.clone()),
            Type::Array(element) => self.add(element),
            _ => {}
        }
    }
}
