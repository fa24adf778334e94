//! The library interface of release 0.1, whose structs can gain no field. New code uses the crate's root.

use crate::error::Result;
use crate::localize::SolverOptions;
use crate::project::Project;
use crate::{options, outcome};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::Duration;

pub use crate::baseline::TestRun;
pub use crate::outcome::{
    Excerpt, FailingTest, FileChange, Replacement, SCHEMA, Search, Stats, Status, Stop, Suspect,
};
pub use crate::progress::{Phase, Progress, Silent};

/// Declares a struct with some of the fields of today's, and the conversions between the two.
macro_rules! part_of {
    ($today:path, $rest:expr, $name:ident { $($(#[$attribute:meta])* $field:ident: $ty:ty,)* }
     $(lists { $list:ident: $item:ty })?) => {
        #[derive(Debug, Clone, Serialize, Deserialize)]
        pub struct $name {
            $($(#[$attribute])* pub $field: $ty,)*
            $(pub $list: Vec<$item>,)?
        }

        impl From<$today> for $name {
            fn from(today: $today) -> Self {
                Self {
                    $($field: today.$field,)*
                    $($list: today.$list.into_iter().map(Into::into).collect(),)?
                }
            }
        }

        impl From<$name> for $today {
            fn from(released: $name) -> Self {
                Self {
                    $($field: released.$field,)*
                    $($list: released.$list.into_iter().map(Into::into).collect(),)?
                    ..$rest
                }
            }
        }
    };
}

part_of!(options::Options, Self::default(), Options {
    tests: Vec<String>,
    timeout: Duration,
    test_timeout: Duration,
    jobs: usize,
    max_patches: usize,
    solver: Option<SolverOptions>,
    coverage_ranking: bool,
    isolate_network: bool,
    skip_broken_files: bool,
    essential_files: Vec<PathBuf>,
});

part_of!(outcome::Outcome, Self::new(Status::NoPatch), Outcome {
    schema: u32,
    status: Status,
    failing_tests: Vec<FailingTest>,
    flaky_tests: Vec<String>,
    suspects: Vec<Suspect>,
    search: Option<Search>,
    warnings: Vec<String>,
    stats: Stats,
} lists { patches: Patch });

part_of!(outcome::Patch, Self::default(), Patch {
    rank: usize,
    diff: String,
    #[serde(skip)]
    diff_bytes: Vec<u8>,
    summary: String,
    fixes: Vec<String>,
    still_failing: Vec<String>,
    weak: Option<String>,
    differs_from_next: Option<String>,
    files: Vec<FileChange>,
});

impl Default for Options {
    fn default() -> Self {
        options::Options::default().into()
    }
}

pub fn repair(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    super::run::repair(&project.clone().into(), &options.clone().into(), progress).map(Into::into)
}

pub fn localize(project: &Project, options: &Options, progress: &dyn Progress) -> Result<Outcome> {
    super::run::localize(&project.clone().into(), &options.clone().into(), progress).map(Into::into)
}

pub fn run_tests(project: &Project, options: &Options, progress: &dyn Progress) -> Result<TestRun> {
    crate::baseline::run_tests(&project.clone().into(), &options.clone().into(), progress)
}
