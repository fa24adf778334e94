//! Which NetRep made a result.

use super::extra_tests::short_hex;
use crate::platform::procfs;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::sync::LazyLock;
use std::{fmt, fs};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Maker {
    #[serde(default = "only_release_that_did_not_say")]
    pub netrep_version: String,
    /// The start of the binary's SHA-256, which tells two builds of one version apart.
    pub netrep_build: Option<String>,
}

fn only_release_that_did_not_say() -> String {
    "0.1.0".into()
}

impl Maker {
    pub fn running() -> &'static Self {
        static RUNNING: LazyLock<Maker> = LazyLock::new(|| Maker {
            netrep_version: env!("CARGO_PKG_VERSION").into(),
            netrep_build: (fs::read(procfs::own_program()).ok())
                .map(|binary| short_hex(&Sha256::digest(binary))),
        });
        &RUNNING
    }
}

impl fmt::Display for Maker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NetRep {}", self.netrep_version)?;
        (self.netrep_build.iter()).try_for_each(|build| write!(f, " (build {build})"))
    }
}
