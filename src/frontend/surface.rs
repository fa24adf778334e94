//! What other source files can see of a class: all that javac reads from it, and none of its code.

use cafebabe::attributes::{AttributeData, AttributeInfo};
use cafebabe::{FieldAccessFlags, MethodAccessFlags, ParseOptions};
use std::fmt::Write;

pub struct Surface {
    /// The source file's name, without folders.
    pub source_file: String,
    /// Equal for two versions of a class when code that uses it compiles alike against both.
    /// Empty for a local or anonymous class.
    pub description: String,
}

impl Surface {
    pub fn of(class_file: &[u8]) -> Option<Self> {
        let mut options = ParseOptions::default();
        let class = cafebabe::parse_class_with_options(class_file, options.parse_bytecode(false));
        let class = class.ok()?;
        let mut attributes = class.attributes.iter().map(|attribute| &attribute.data);
        let source_file = attributes.clone().find_map(|data| match data {
            AttributeData::SourceFile(name) => Some(name.to_string()),
            _ => None,
        })?;
        let mut description = String::new();
        if !attributes.any(|data| matches!(data, AttributeData::EnclosingMethod { .. })) {
            describe(&class, &mut description);
        }
        Some(Self {
            source_file,
            description,
        })
    }
}

fn describe(class: &cafebabe::ClassFile<'_>, text: &mut String) {
    let name: &str = &class.this_class;
    let mut add = |head: &dyn std::fmt::Debug, attributes: &[AttributeInfo<'_>]| {
        let _ = write!(text, "{head:?}");
        for attribute in attributes {
            describe_attribute(&attribute.data, name, text);
        }
    };
    let head = (
        class.access_flags,
        name,
        &class.super_class,
        &class.interfaces,
    );
    add(&head, &class.attributes);
    for field in &class.fields {
        if !field.access_flags.contains(FieldAccessFlags::SYNTHETIC) {
            add(
                &(field.access_flags, &field.name, &field.descriptor),
                &field.attributes,
            );
        }
    }
    for method in &class.methods {
        // A subclass gets a bridge of its own only where its superclass has none.
        let flags = method.access_flags;
        let is_helper = flags.contains(MethodAccessFlags::SYNTHETIC)
            && !flags.contains(MethodAccessFlags::BRIDGE);
        if !is_helper && method.name != "<clinit>" {
            add(
                &(flags, &method.name, &method.descriptor),
                &method.attributes,
            );
        }
    }
}

fn describe_attribute(data: &AttributeData<'_>, class: &str, text: &mut String) {
    match data {
        AttributeData::Code(_)
        | AttributeData::BootstrapMethods(_)
        | AttributeData::NestMembers(_) => {}
        // The table also lists every nested class that the code happens to use.
        AttributeData::InnerClasses(entries) => {
            for entry in entries {
                if entry.inner_class_info == class
                    || entry.outer_class_info.as_deref() == Some(class)
                {
                    let _ = write!(text, "{entry:?}");
                }
            }
        }
        other => {
            let _ = write!(text, "{other:?}");
        }
    }
}
