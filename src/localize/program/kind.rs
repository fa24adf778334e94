//! The dynamic type of an object, and the model that it may have.

use crate::frontend::ClassFile;
use crate::ir::{AnnotationValue, ClassName, Constant, Type};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The project or its tests, whose runs are on the tape.
    Project,
    Library,
    Model,
}

/// What a class's `@Model` annotation says.
#[derive(Debug)]
pub struct Model {
    pub class: Arc<ClassFile>,
    pub of: Vec<ClassName>,
    /// Its fields stand in for all of the real class's, so no real code may run on its objects.
    pub replaces: bool,
    pub value: bool,
    pub essential: bool,
}

impl Model {
    pub(super) fn declared_by(class: &Arc<ClassFile>) -> Option<Self> {
        let annotation = (class.annotations.iter()).find(|a| a.class.simple() == "Model")?;
        let flag =
            |name| annotation.element(name) == Some(&AnnotationValue::Constant(Constant::Int(1)));
        let AnnotationValue::Array(names) = annotation.element("of")? else {
            return None;
        };
        let of = names.iter().filter_map(|name| match name {
            AnnotationValue::Constant(Constant::String(name)) => {
                Some(ClassName::new(name.to_string_lossy().replace('.', "/")))
            }
            _ => None,
        });
        Some(Self {
            class: class.clone(),
            of: of.collect(),
            replaces: flag("replaces"),
            value: flag("value"),
            essential: flag("essential"),
        })
    }
}

#[derive(Debug)]
pub struct Kind {
    pub id: u32,
    pub ty: Type,
    /// `None` for an array, and for a class that was generated at run time.
    pub class: Option<Arc<ClassFile>>,
    pub element: Option<Rc<Kind>>,
    pub origin: Origin,
    /// The model that it has, or is.
    pub model: Option<Rc<Model>>,
    /// Its objects are immutable, and its methods have no effects.
    pub value: bool,
    /// Its library code depends on final fields only.
    pub frozen: bool,
    /// Marked `@Network`: its objects are equal when their types and fields are.
    pub network: bool,
    pub(super) supertypes: FxHashSet<ClassName>,
}

impl Kind {
    pub fn name(&self) -> &str {
        self.ty.class_name().map_or("", ClassName::as_str)
    }

    pub fn extends(&self, name: &str) -> bool {
        self.supertypes.contains(name)
    }

    pub fn fits(&self, other: &Self) -> bool {
        match (&self.element, &other.element) {
            (Some(mine), Some(theirs)) => mine.fits(theirs),
            _ => self.id == other.id || self.extends(other.name()),
        }
    }

    pub fn is_interface(&self) -> bool {
        (self.class.as_ref()).is_some_and(|class| class.access.is_interface())
    }

    pub fn is_final(&self) -> bool {
        (self.class.as_ref()).is_some_and(|class| class.access.is_final())
    }

    /// Whether one object could be of both types.
    pub fn overlaps(&self, other: &Self) -> bool {
        let could_implement = |a: &Self, b: &Self| a.is_interface() && !b.is_final();
        self.fits(other)
            || other.fits(self)
            || could_implement(self, other)
            || could_implement(other, self)
    }

    /// Whether its objects stay as they were made, and so does all that they lead to. An exception
    /// counts, since only its maker adds to it.
    pub fn is_settled(&self) -> bool {
        const SETTLED: [&str; 4] = [
            "java/lang/Enum",
            "java/lang/Throwable",
            "java/nio/charset/Charset",
            "java/util/Locale",
        ];
        self.value || SETTLED.iter().any(|name| self.extends(name))
    }

    pub fn is_string(&self) -> bool {
        self.name() == "java/lang/String"
    }
}
