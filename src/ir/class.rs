//! What a class declares, apart from the code of its methods.

use super::{ClassName, Constant, Descriptor, FieldRef, MethodRef, Name, Type};

#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    pub name: ClassName,
    /// The major version of the class file: 61 is Java 17.
    pub version: u16,
    pub access: Access,
    pub superclass: Option<ClassName>,
    pub interfaces: Vec<ClassName>,
    /// The source file's name, without folders.
    pub source_file: Option<String>,
    /// The top-level class whose private members it shares, if that is another class.
    pub nest_host: Option<ClassName>,
    /// Those visible at run time, and those only in the class file.
    pub annotations: Vec<Annotation>,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    /// Its `class` is the one that declares it.
    pub id: FieldRef,
    pub access: Access,
    /// The value of a compile-time constant, which javac inlines wherever it is used.
    pub constant: Option<Constant>,
    pub annotations: Vec<Annotation>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Method {
    /// Its `class` is the one that declares it.
    pub id: MethodRef,
    pub access: Access,
    pub annotations: Vec<Annotation>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Annotation {
    pub class: ClassName,
    /// The elements that are given; defaults are not filled in.
    pub elements: Vec<(Name, AnnotationValue)>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum AnnotationValue {
    Constant(Constant),
    /// A class literal; `None` is `void.class`.
    Class(Option<Type>),
    Enum(ClassName, Name),
    Annotation(Annotation),
    Array(Vec<AnnotationValue>),
}

/// The access flags of a class or a member, as in the class file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Access(pub u16);

macro_rules! flags {
    ($($name:ident = $bit:literal,)*) => {
        impl Access {
            $(pub fn $name(self) -> bool {
                self.0 & $bit != 0
            })*
        }
    };
}

flags! {
    is_public = 0x0001,
    is_private = 0x0002,
    is_protected = 0x0004,
    is_static = 0x0008,
    is_final = 0x0010,
    is_synchronized = 0x0020,
    is_bridge = 0x0040,
    is_native = 0x0100,
    is_interface = 0x0200,
    is_abstract = 0x0400,
    is_synthetic = 0x1000,
    is_enum = 0x4000,
}

impl Class {
    /// The method that this class itself declares.
    pub fn method(&self, name: &str, descriptor: &str) -> Option<&Method> {
        self.methods
            .iter()
            .find(|method| method.is(name, descriptor))
    }

    /// The field that this class itself declares.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.id.name == name)
    }

    /// The superclass, then the interfaces.
    pub fn direct_supertypes(&self) -> impl Iterator<Item = &ClassName> {
        self.superclass.iter().chain(&self.interfaces)
    }
}

impl Method {
    pub fn is(&self, name: &str, descriptor: &str) -> bool {
        self.id.name == name && self.id.descriptor.as_str() == descriptor
    }

    pub fn descriptor(&self) -> &Descriptor {
        &self.id.descriptor
    }
}

impl Annotation {
    pub fn element(&self, name: &str) -> Option<&AnnotationValue> {
        let (_, value) = self.elements.iter().find(|element| element.0 == name)?;
        Some(value)
    }
}
