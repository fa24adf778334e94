//! Prints the headers of classes, fields and methods.

use super::values::list;
use crate::ir::{Access, Annotation, Class, Field, Method};
use std::fmt::{self, Display};

fn modifiers(
    f: &mut fmt::Formatter<'_>,
    annotations: &[Annotation],
    access: Access,
) -> fmt::Result {
    for annotation in annotations {
        write!(f, "@{} ", annotation.class)?;
    }
    let words = [
        (access.is_public(), "public "),
        (access.is_protected(), "protected "),
        (access.is_private(), "private "),
        (access.is_abstract() && !access.is_interface(), "abstract "),
        (access.is_static(), "static "),
        (access.is_final(), "final "),
        (access.is_native(), "native "),
        (access.is_synthetic(), "synthetic "),
    ];
    words
        .iter()
        .filter(|word| word.0)
        .try_for_each(|word| f.write_str(word.1))
}

impl Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        modifiers(f, &self.annotations, self.access)?;
        let is_interface = self.access.is_interface();
        write!(
            f,
            "{} {}",
            if is_interface { "interface" } else { "class" },
            self.name
        )?;
        if let Some(superclass) = self
            .superclass
            .as_ref()
            .filter(|&it| *it != "java/lang/Object")
        {
            write!(f, " extends {superclass}")?;
        }
        if !self.interfaces.is_empty() {
            let word = if is_interface {
                "extends"
            } else {
                "implements"
            };
            write!(f, " {word} {}", list(&self.interfaces))?;
        }
        Ok(())
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        modifiers(f, &self.annotations, self.access)?;
        write!(f, "{} {}", self.id.ty, self.id.name)?;
        self.constant
            .iter()
            .try_for_each(|constant| write!(f, " = {constant}"))
    }
}

impl Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        modifiers(f, &self.annotations, self.access)?;
        if self.access.is_synchronized() {
            f.write_str("synchronized ")?;
        }
        let result = self
            .descriptor()
            .result()
            .map_or("void".into(), ToString::to_string);
        write!(
            f,
            "{result} {}({})",
            self.id.name,
            list(self.descriptor().parameters())
        )
    }
}
