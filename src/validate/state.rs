//! Tells from a class file how its code can leave something behind for a later test class.

use crate::frontend::Mentions;
use crate::ir::{Class, Field, MethodRef, Type};

const IMMUTABLE: [&str; 15] = [
    "java/lang/String",
    "java/lang/Boolean",
    "java/lang/Byte",
    "java/lang/Character",
    "java/lang/Short",
    "java/lang/Integer",
    "java/lang/Long",
    "java/lang/Float",
    "java/lang/Double",
    "java/lang/Class",
    "java/math/BigInteger",
    "java/math/BigDecimal",
    "java/nio/charset/Charset",
    "java/time/Duration",
    "java/util/regex/Pattern",
];
/// What reaches files, sockets and the other things that outlive a test outside the heap.
const OUTSIDE: [&str; 12] = [
    "java/io/File",
    "java/io/PrintWriter",
    "java/io/RandomAccessFile",
    "java/net/DatagramSocket",
    "java/net/MulticastSocket",
    "java/net/ServerSocket",
    "java/net/Socket",
    "java/net/URL",
    "java/nio/channels/",
    "java/nio/file/",
    "java/util/prefs/",
    "javax/net/",
];

#[derive(Debug, Clone, Copy, Default)]
pub struct Traces {
    /// It has static state.
    pub has_state: bool,
    pub goes_outside: bool,
    /// It changes a setting of the whole JVM, which any code may read.
    pub sets_global: bool,
}

impl Traces {
    pub fn of(class: &Class, mentions: &Mentions) -> Self {
        let can_change = |field: &Field| {
            let holds_mutable = match &field.id.ty {
                Type::Class(name) if *name == class.name => !class.access.is_enum(),
                Type::Class(name) => !IMMUTABLE.contains(&name.as_str()),
                Type::Array(_) => true,
                _ => false,
            };
            !field.access.is_synthetic() && (!field.access.is_final() || holds_mutable)
        };
        let mut shared = (class.fields.iter())
            .filter(|field| field.access.is_static() || class.access.is_enum());
        let is_outside = |name: &str| OUTSIDE.iter().any(|start| name.starts_with(start));
        Self {
            has_state: shared.any(can_change),
            goes_outside: mentions.classes.iter().any(|name| is_outside(name))
                || (mentions.methods.iter()).any(|method| method.name.starts_with("getResource")),
            sets_global: mentions.methods.iter().any(|method| sets_global(method)),
        }
    }
}

fn sets_global(method: &MethodRef) -> bool {
    let name = method.name.as_str();
    match method.class.as_str() {
        "java/lang/System" => {
            name.starts_with("set") || ["clearProperty", "getProperties"].contains(&name)
        }
        "java/lang/Thread" => name.starts_with("set") || name == "interrupt",
        "java/lang/reflect/Field" => name.starts_with("set") && name != "setAccessible",
        "java/security/Security" => !name.starts_with("get"),
        class if class.starts_with("java/util/logging/") => {
            name.starts_with("set") || name.ends_with("Handler")
        }
        class => {
            class.starts_with("java")
                && (name.starts_with("setDefault")
                    || name.starts_with("set") && name.ends_with("Factory"))
        }
    }
}
