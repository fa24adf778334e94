//! Names of classes and members.

use std::borrow::Borrow;
use std::ops::Deref;
use std::sync::Arc;

macro_rules! shared_name {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(Arc<str>);

        impl $name {
            pub fn new(text: impl Into<Arc<str>>) -> Self {
                Self(text.into())
            }

            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl Deref for $name {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl PartialEq<&str> for $name {
            fn eq(&self, other: &&str) -> bool {
                &*self.0 == *other
            }
        }
    };
}

shared_name! {
    /// A class in the JVM's internal form, such as `java/util/Map$Entry`.
    ClassName
}

shared_name! {
    /// The name of a field, a method or a variable.
    Name
}

impl ClassName {
    /// The name that `Class.getName` gives: `java.util.Map$Entry`.
    pub fn binary(&self) -> String {
        self.replace('/', ".")
    }

    /// The name without its package and enclosing classes: `Entry`.
    pub fn simple(&self) -> &str {
        self.rsplit(['/', '$']).next().unwrap_or_default()
    }

    /// The package in internal form; empty for the default package.
    pub fn package(&self) -> &str {
        self.rsplit_once('/').map_or("", |(package, _)| package)
    }
}
