//! The project of release 0.1, whose structs can gain no field.

use super::overrides::Overrides;
use super::{description, detection};
use crate::error::Result;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Project {
    pub schema: u32,
    pub root: PathBuf,
    pub work_dir: PathBuf,
    pub java_home: Option<PathBuf>,
    pub modules: Vec<Module>,
}

impl From<description::Project> for Project {
    fn from(today: description::Project) -> Self {
        Self {
            schema: today.schema,
            root: today.root,
            work_dir: today.work_dir,
            java_home: today.java_home,
            modules: today.modules.into_iter().map(Into::into).collect(),
        }
    }
}

impl From<Project> for description::Project {
    fn from(released: Project) -> Self {
        Self {
            schema: released.schema,
            root: released.root,
            work_dir: released.work_dir,
            java_home: released.java_home,
            modules: released.modules.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }
}

/// Declares the module with some of the fields of today's, and the conversions between the two.
macro_rules! module {
    ($($field:ident: $ty:ty,)*) => {
        #[derive(Debug, Clone, Default, Serialize, Deserialize)]
        #[serde(default)]
        pub struct Module {
            $(pub $field: $ty,)*
        }

        impl From<description::Module> for Module {
            fn from(today: description::Module) -> Self {
                Self { $($field: today.$field,)* }
            }
        }

        impl From<Module> for description::Module {
            fn from(released: Module) -> Self {
                Self { $($field: released.$field,)* ..Self::default() }
            }
        }
    };
}

module! {
    name: String,
    sources: Vec<PathBuf>,
    generated_sources: Vec<PathBuf>,
    test_sources: Vec<PathBuf>,
    classes: Vec<PathBuf>,
    test_classes: Vec<PathBuf>,
    compile_classpath: Vec<PathBuf>,
    test_classpath: Vec<PathBuf>,
    encoding: Option<String>,
    compiler_args: Vec<String>,
    jvm_args: Vec<String>,
    environment: BTreeMap<String, String>,
    working_dir: Option<PathBuf>,
    test_class_names: Option<Vec<String>>,
    include_tests: Vec<String>,
    exclude_tests: Vec<String>,
    include_tags: Vec<String>,
    exclude_tags: Vec<String>,
    last_failed: Vec<String>,
}

pub fn find(dir: &Path, overrides: &Overrides) -> Result<Project> {
    detection::describe(dir, overrides).map(Into::into)
}
