//! Checks a class's outline with cafebabe and turns it into the IR's declarations.

use super::bytes::{Malformed, Parsed};
use super::layout::Layout;
use super::pool::{Pool, java_string};
use crate::ir::{
    Access, Annotation, AnnotationValue, Class, ClassName, Constant, Field, FieldRef, Method,
    MethodRef, Name, Type,
};
use cafebabe::attributes::{self, AnnotationElementValue, AttributeData, AttributeInfo};
use cafebabe::constant_pool::LiteralConstant;
use cafebabe::descriptors::{FieldDescriptor, FieldType};

pub(super) fn read(pool: &Pool, layout: &Layout) -> Parsed<Class> {
    let parsed = cafebabe::parse_class(&layout.outline)
        .map_err(|error| Malformed::new(error.to_string()))?;
    let name = ClassName::new(&*parsed.this_class);
    // Members take their names and types from the pool, to share them with the code.
    let fields = parsed.fields.iter().zip(&layout.fields).map(|(field, at)| {
        Ok(Field {
            id: FieldRef {
                class: name.clone(),
                name: pool.name(at.name)?,
                ty: pool.field_type(at.descriptor)?,
            },
            access: Access(field.access_flags.bits()),
            constant: constant_value(&field.attributes)?,
            annotations: annotations(&field.attributes),
        })
    });
    let methods = parsed
        .methods
        .iter()
        .zip(&layout.methods)
        .map(|(method, at)| {
            Ok(Method {
                id: MethodRef {
                    class: name.clone(),
                    name: pool.name(at.name)?,
                    descriptor: pool.descriptor(at.descriptor)?,
                },
                access: Access(method.access_flags.bits()),
                annotations: annotations(&method.attributes),
            })
        });
    let mut class = Class {
        version: parsed.major_version,
        access: Access(parsed.access_flags.bits()),
        superclass: parsed.super_class.as_deref().map(ClassName::new),
        interfaces: parsed
            .interfaces
            .iter()
            .map(|name| ClassName::new(&**name))
            .collect(),
        source_file: None,
        nest_host: None,
        annotations: annotations(&parsed.attributes),
        fields: fields.collect::<Parsed<_>>()?,
        methods: methods.collect::<Parsed<_>>()?,
        name,
    };
    for attribute in &parsed.attributes {
        match &attribute.data {
            AttributeData::SourceFile(file) => class.source_file = Some(file.to_string()),
            AttributeData::NestHost(host) => class.nest_host = Some(ClassName::new(&**host)),
            _ => {}
        }
    }
    Ok(class)
}

fn constant_value(attributes: &[AttributeInfo]) -> Parsed<Option<Constant>> {
    let literal = attributes
        .iter()
        .find_map(|attribute| match &attribute.data {
            AttributeData::ConstantValue(literal) => Some(literal),
            _ => None,
        });
    Ok(match literal {
        None => None,
        Some(LiteralConstant::Integer(value)) => Some(Constant::Int(*value)),
        Some(LiteralConstant::Long(value)) => Some(Constant::Long(*value)),
        Some(LiteralConstant::Float(value)) => Some(Constant::Float(*value)),
        Some(LiteralConstant::Double(value)) => Some(Constant::Double(*value)),
        Some(LiteralConstant::String(text)) => Some(Constant::String((&**text).into())),
        Some(LiteralConstant::StringBytes(bytes)) => Some(Constant::String(java_string(bytes)?)),
    })
}

fn annotations(attributes: &[AttributeInfo]) -> Vec<Annotation> {
    attributes
        .iter()
        .flat_map(|attribute| match &attribute.data {
            AttributeData::RuntimeVisibleAnnotations(list)
            | AttributeData::RuntimeInvisibleAnnotations(list) => list.as_slice(),
            _ => &[],
        })
        .map(annotation)
        .collect()
}

fn annotation(parsed: &attributes::Annotation) -> Annotation {
    let elements = parsed.elements.iter();
    Annotation {
        class: class_of(&parsed.type_descriptor),
        elements: elements
            .map(|element| (Name::new(&*element.name), value(&element.value)))
            .collect(),
    }
}

fn value(parsed: &AnnotationElementValue) -> AnnotationValue {
    use AnnotationElementValue as Element;
    let constant = AnnotationValue::Constant;
    match parsed {
        Element::BooleanConstant(value)
        | Element::ByteConstant(value)
        | Element::CharConstant(value)
        | Element::ShortConstant(value)
        | Element::IntConstant(value) => constant(Constant::Int(*value)),
        Element::LongConstant(value) => constant(Constant::Long(*value)),
        Element::FloatConstant(value) => constant(Constant::Float(*value)),
        Element::DoubleConstant(value) => constant(Constant::Double(*value)),
        Element::StringConstant(text) => constant(Constant::String((&**text).into())),
        Element::EnumConstant {
            type_name,
            const_name,
        } => AnnotationValue::Enum(class_of(type_name), Name::new(&**const_name)),
        Element::ClassLiteral { class_name } => AnnotationValue::Class(Type::parse(class_name)),
        Element::AnnotationValue(nested) => AnnotationValue::Annotation(annotation(nested)),
        Element::ArrayValue(values) => AnnotationValue::Array(values.iter().map(value).collect()),
    }
}

fn class_of(descriptor: &FieldDescriptor) -> ClassName {
    match &descriptor.field_type {
        FieldType::Object(name) => ClassName::new(&**name),
        other => ClassName::new(other.to_string()),
    }
}
