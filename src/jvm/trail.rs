//! Reads the lines that a test had run when it hung or took its worker down.
//!
//! The agent's `Trail` keeps them in a mapped file, which outlives any way of ending the process.

use super::protocol::MethodCoverage;
use crate::error::{IoContext, Result};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use tempfile::{NamedTempFile, TempPath};

/// The file holds a length, and that many bytes of entries with these fields, each ended by a NUL.
const FIELDS: usize = 6;

pub struct Trail(TempPath);

impl Trail {
    pub fn create(scratch: &Path) -> Result<Self> {
        let file = NamedTempFile::new_in(scratch).cannot("write in", scratch)?;
        Ok(Self(file.into_temp_path()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The lines are timed by their first run, as the last is not known.
    pub fn coverage(&self) -> Vec<MethodCoverage> {
        let text = self.entries().unwrap_or_default();
        let fields: Vec<&str> = text.split('\0').collect();
        let entry = |(time, fields): (u64, &[&str; FIELDS])| {
            let [file, class, name, descriptor, line, in_initializer] = *fields;
            Some(MethodCoverage {
                file: file.into(),
                class: class.into(),
                name: name.into(),
                descriptor: descriptor.into(),
                hits: vec![(line.parse().ok()?, time, in_initializer == "1")],
            })
        };
        (1..).zip(fields.as_chunks().0).filter_map(entry).collect()
    }

    fn entries(&self) -> std::io::Result<String> {
        let (mut file, mut length) = (File::open(&self.0)?, [0; 4]);
        file.read_exact(&mut length)?;
        std::io::read_to_string(file.take(u32::from_be_bytes(length).into()))
    }
}
