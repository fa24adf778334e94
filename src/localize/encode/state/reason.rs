//! Why a path could not be followed, or a value is not known exactly.

use crate::ir::{ClassName, MethodRef, Name};
use std::fmt::{self, Display};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reason {
    Call(MethodRef),
    Field(Name),
    Array,
    Object,
    FloatingPoint,
    Loop,
    Recursion,
    Budget,
    Effort,
    OtherCallee,
    OtherException,
    Initializer(ClassName),
    SetUp,
    /// The test gets past this line, where it fails now.
    Progress(u32),
    Framework,
    Threads,
    /// The replay did not do what the tape says.
    Diverged(MethodRef, u32),
}

impl Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Call(method) => {
                let (class, name) = (method.class.simple(), method.name.as_str());
                match method.is_constructor() {
                    true => write!(f, "it depends on new {class}, which has no model"),
                    false => write!(f, "it depends on {class}.{name}, which has no model"),
                }
            }
            Self::Field(name) => write!(f, "it depends on the unseen field {}", name.as_str()),
            Self::Array => f.write_str("it depends on an array that a library may have changed"),
            Self::Object => f.write_str("it depends on an object that the test does not make"),
            Self::FloatingPoint => f.write_str("it depends on floating-point arithmetic"),
            Self::Loop => f.write_str("a loop would run past the unrolling bound"),
            Self::Recursion => f.write_str("calls would nest past the unrolling bound"),
            Self::Budget => f.write_str("the encoding grew past its budget"),
            Self::Effort => f.write_str("Z3 reached its resource limit"),
            Self::OtherCallee => f.write_str("another method or receiver might do here"),
            Self::OtherException => f.write_str("an exception from here would be caught"),
            Self::Initializer(class) => {
                write!(f, "the initializer of {} is not encoded", class.simple())
            }
            Self::SetUp => f.write_str("the test fails in its set-up, so the rest is unseen"),
            Self::Progress(line) => {
                write!(
                    f,
                    "a change gets the test past its line {line}, but not to its end"
                )
            }
            Self::Framework => f.write_str("the test framework decides the outcome"),
            Self::Threads => f.write_str("other threads run the project's code"),
            Self::Diverged(method, line) => {
                let (class, name) = (method.class.simple(), method.name.as_str());
                write!(f, "the run could not be replayed at {class}.{name}:{line}")
            }
        }
    }
}
