//! What is known about library methods by their names alone.

use super::{Kind, Origin};
use crate::ir::{MethodRef, Type};

pub const MODELS: &str = "dev/netrep/models/";

/// What a library call can do when its code is not encoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// Logs or locks, which a single-threaded test does not notice.
    Silent,
    /// Its result depends on its arguments only, and it is safe to call it for real.
    Function,
    /// Has no effects, but is never called for real.
    Pure,
    /// Keeps state of its own, and leaves that of its arguments alone, as a mock does.
    Contained,
    Unknown,
}

/// A method that the encoder carries out itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Intrinsic {
    Nothing,
    GetClass,
    IdentityHash,
    Clone,
    ArrayCopy,
    StringEquals,
    IsInstance,
    Assertion,
    NewArrayLike,
    SameBits,
    NextCandidate,
    HashFits,
    NextInOrder,
    Unsupported,
}

const VALUES: [&str; 19] = [
    "java/lang/Boolean",
    "java/lang/Byte",
    "java/lang/Character",
    "java/lang/Class",
    "java/lang/Double",
    "java/lang/Float",
    "java/lang/Integer",
    "java/lang/Long",
    "java/lang/Math",
    "java/lang/Short",
    "java/lang/StrictMath",
    "java/lang/String",
    "java/math/BigDecimal",
    "java/math/BigInteger",
    "java/net/Inet4Address",
    "java/net/Inet6Address",
    "java/net/InetAddress",
    "java/util/UUID",
    "java/util/regex/Pattern",
];

const LOGGERS: [&str; 6] = [
    "org/slf4j/Logger",
    "java/util/logging/Logger",
    "java/lang/System$Logger",
    "org/apache/log4j/Category",
    "org/apache/logging/log4j/Logger",
    "org/apache/commons/logging/Log",
];

const LOG_LEVELS: [&str; 12] = [
    "trace", "debug", "info", "warn", "error", "fatal", "log", "severe", "warning", "fine",
    "finer", "finest",
];

const CONTAINED: [&str; 12] = [
    "org/easymock/",
    "org/mockito/",
    "java/util/Calendar",
    "java/util/Date",
    "java/util/GregorianCalendar",
    "java/util/Random",
    "java/util/regex/Matcher",
    "java/util/StringTokenizer",
    "java/security/SecureRandom",
    "java/util/concurrent/locks/",
    "java/text/",
    "java/time/",
];

/// Calls that give a mock behaviour of the test's own making.
pub const ANSWERS: [&str; 12] = [
    "andAnswer",
    "andStubAnswer",
    "andDelegateTo",
    "andStubDelegateTo",
    "createMockBuilder",
    "partialMockBuilder",
    "doAnswer",
    "thenAnswer",
    "thenCallRealMethod",
    "doCallRealMethod",
    "spy",
    "newProxyInstance",
];

/// The streams, readers and writers in `java.io` that are plain code over memory or other streams.
const STREAMS: [&str; 18] = [
    "ByteArrayInputStream",
    "ByteArrayOutputStream",
    "CharArrayReader",
    "CharArrayWriter",
    "DataInputStream",
    "DataOutputStream",
    "FilterInputStream",
    "FilterOutputStream",
    "FilterReader",
    "FilterWriter",
    "InputStream",
    "OutputStream",
    "PushbackInputStream",
    "PushbackReader",
    "Reader",
    "StringReader",
    "StringWriter",
    "Writer",
];

const ASSERTIONS: [&str; 5] = [
    "org/junit/Assert",
    "junit/framework/Assert",
    "junit/framework/TestCase",
    "org/junit/jupiter/api/Assertions",
    "org/hamcrest/MatcherAssert",
];

pub fn is_value(class: &str) -> bool {
    VALUES.contains(&class)
}

pub fn is_stream(class: &str) -> bool {
    (class.strip_prefix("java/io/")).is_some_and(|name| STREAMS.contains(&name))
}

/// Classes that inherit fields which are not final, and only ever cache in them.
pub fn is_immutable(class: &str) -> bool {
    let prefixes = [
        "java/util/Collections$Empty",
        "java/util/Collections$Singleton",
        "java/util/ImmutableCollections$",
    ];
    prefixes.iter().any(|prefix| class.starts_with(prefix))
}

/// `owner` is the receiver's class, or the class that a static call names.
pub fn manner(owner: &Kind, method: &MethodRef) -> Manner {
    let name = method.name.as_str();
    let is_void = method.descriptor.result().is_none();
    if LOGGERS.iter().any(|logger| owner.extends(logger)) {
        return match name {
            _ if is_void && LOG_LEVELS.contains(&name) => Manner::Silent,
            _ if name.starts_with("is") => Manner::Function,
            "getLogger" => Manner::Pure,
            _ => Manner::Unknown,
        };
    }
    match (owner.name(), name) {
        (_, "lock" | "unlock") if owner.extends("java/util/concurrent/locks/Lock") => {
            Manner::Silent
        }
        (_, "printStackTrace") if method.descriptor.parameters().is_empty() => Manner::Silent,
        ("java/lang/Thread", "sleep" | "yield") => Manner::Silent,
        ("java/lang/String", "getChars" | "getBytes") if is_void => Manner::Unknown,
        ("java/lang/Class", _) => class_manner(name),
        ("java/lang/Math" | "java/lang/StrictMath", "random")
        | ("java/util/UUID", "randomUUID")
        | ("java/util/regex/Pattern", "matcher")
        | ("java/lang/System", "currentTimeMillis" | "nanoTime") => Manner::Contained,
        // A name or an address may be looked up on the network.
        (class, _) if class.starts_with("java/net/Inet") => Manner::Pure,
        (_, "readLock" | "writeLock") if owner.name().starts_with("java/") => Manner::Function,
        ("java/lang/Enum", "valueOf") | ("java/nio/charset/Charset", "forName") => Manner::Function,
        ("java/lang/System", "getProperty" | "getenv" | "lineSeparator")
        | ("java/lang/Thread", "currentThread")
        | ("java/util/Arrays", "toString" | "deepToString" | "equals" | "hashCode")
        | (_, "getLogger" | "getLog" | "toString") => Manner::Pure,
        _ if owner.extends("java/lang/Throwable") => Manner::Pure,
        _ if owner.value && !touches_buffer(method) => Manner::Function,
        (_, "equals" | "hashCode") => Manner::Contained,
        (class, _) if CONTAINED.iter().any(|prefix| class.starts_with(prefix)) => Manner::Contained,
        _ => Manner::Unknown,
    }
}

fn class_manner(name: &str) -> Manner {
    match name {
        "forName" | "newInstance" => Manner::Unknown,
        _ if name.starts_with("getResource") => Manner::Unknown,
        _ => Manner::Function,
    }
}

/// Value classes read themselves from buffers and write themselves to them.
fn touches_buffer(method: &MethodRef) -> bool {
    let mut classes = method.descriptor.parameters().iter();
    classes.any(|ty| {
        let name = ty.class_name().map_or("", |name| name.simple());
        name.contains("Buf") || name.contains("Sink") || name.contains("Stream")
    })
}

/// Whether a value class's method is likely to be plain arithmetic.
pub fn is_arithmetic(method: &MethodRef) -> bool {
    let descriptor = &method.descriptor;
    let is_text = |ty: &Type| {
        ty.element().is_some()
            || (ty.class_name()).is_some_and(|c| matches!(c.simple(), "String" | "CharSequence"))
    };
    let mut types = descriptor.parameters().iter().chain(descriptor.result());
    let is_native = method.class.starts_with("java/net/")
        || method.class.starts_with("java/math/")
        || method.class.starts_with("java/util/regex/")
        || matches!(method.class.simple(), "String" | "Class" | "Character");
    (!is_native && !types.any(is_text)) || method.name == "charValue"
}

/// Libraries whose code is no use to follow.
pub fn is_off_limits(owner: &Kind) -> bool {
    let prefixes = [
        "java/io/",
        "java/lang/reflect/",
        "java/lang/invoke/",
        "java/lang/Thread",
        "java/lang/ClassLoader",
        "java/lang/System",
        "java/util/stream/",
        "java/util/logging/",
        "java/nio/file/",
        "java/nio/channels/",
        "jdk/internal/misc/",
        "sun/",
        "org/junit/rules/",
    ];
    let listed = |prefix: &&str| owner.name().starts_with(prefix);
    owner.origin == Origin::Library
        && !owner.extends("java/lang/Throwable")
        && !owner.name().starts_with("java/util/stream/Collector")
        && !is_stream(owner.name())
        && prefixes.iter().chain(&CONTAINED).any(listed)
}

/// `method.class` is the class that declares it.
pub fn intrinsic(method: &MethodRef) -> Option<Intrinsic> {
    let name = method.name.as_str();
    Some(match (method.class.as_str(), name) {
        ("java/lang/Object", "<init>" | "notify" | "notifyAll") => Intrinsic::Nothing,
        ("java/lang/Object", "getClass") => Intrinsic::GetClass,
        ("java/lang/Object" | "java/lang/Enum", "hashCode")
        | ("java/lang/System", "identityHashCode") => Intrinsic::IdentityHash,
        ("java/lang/Object", "clone") => Intrinsic::Clone,
        ("java/lang/System", "arraycopy") => Intrinsic::ArrayCopy,
        ("java/lang/String", "equals") => Intrinsic::StringEquals,
        ("java/lang/Class", "isInstance") => Intrinsic::IsInstance,
        ("dev/netrep/models/Solver", "newArrayLike") => Intrinsic::NewArrayLike,
        ("dev/netrep/models/Solver", "sameBits") => Intrinsic::SameBits,
        ("dev/netrep/models/Solver", "nextCandidate") => Intrinsic::NextCandidate,
        ("dev/netrep/models/Solver", "hashFits") => Intrinsic::HashFits,
        ("dev/netrep/models/Solver", "nextInOrder") => Intrinsic::NextInOrder,
        ("dev/netrep/models/Solver", "unsupported") => Intrinsic::Unsupported,
        (class, _)
            if ASSERTIONS.contains(&class) && (name.starts_with("assert") || name == "fail") =>
        {
            Intrinsic::Assertion
        }
        _ => return None,
    })
}

/// Whether a method of this name only looks at its objects, by the contract of Java's libraries.
pub fn only_observes(owner: &Kind, name: &str) -> bool {
    let observers = [
        "size",
        "isEmpty",
        "get",
        "getOrDefault",
        "contains",
        "containsKey",
        "containsValue",
        "containsAll",
        "indexOf",
        "lastIndexOf",
        "keySet",
        "values",
        "entrySet",
        "iterator",
        "hasNext",
        "getKey",
        "getValue",
        "peek",
    ];
    let is_view = ["as", "align", "is", "mismatch"]
        .iter()
        .any(|start| name.starts_with(start));
    matches!(
        name,
        "equals" | "hashCode" | "toString" | "compareTo" | "getClass"
    ) || is_factory(owner.name(), name)
        || (owner.extends("java/nio/Buffer") && is_view)
        || ((owner.name().starts_with("java/util/") || owner.origin == Origin::Model)
            && observers.contains(&name))
}

/// Whether a static method only makes a collection or an array, or picks an element of one.
fn is_factory(class: &str, name: &str) -> bool {
    let starts = match class {
        "java/util/List" | "java/util/Set" | "java/util/Map" => &["of", "copyOf"][..],
        "java/util/Arrays" => &["asList", "copyOf", "stream"],
        "java/util/Collections" => &[
            "checked",
            "empty",
            "max",
            "min",
            "nCopies",
            "singleton",
            "synchronized",
            "unmodifiable",
        ],
        _ => &[],
    };
    starts.iter().any(|start| name.starts_with(start))
}
