//! Keeps what is slow to compute on the disk, as compressed JSON under a digest of its inputs.

use crate::error::{IoContext, Result};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

pub struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub fn open(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).cannot("create", folder)?;
        let folder = folder.into();
        Ok(Self { folder })
    }

    /// The value kept for the key. One that is missing or damaged is computed, and kept.
    pub fn get<T: Serialize + DeserializeOwned>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let path = self.folder.join(digest(key) + ".json.gz");
        if let Some(value) = read(&path) {
            return Ok(value);
        }
        let value = compute()?;
        write(&path, &value).cannot("write", &path)?;
        Ok(value)
    }
}

fn digest(text: &str) -> String {
    let bytes = Sha256::digest(text);
    bytes[..16]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    let mut json = String::new();
    let packed = fs::read(path).ok()?;
    GzDecoder::new(&packed[..]).read_to_string(&mut json).ok()?;
    serde_json::from_str(&json).ok()
}

/// A file that is cut short fails its checksum, and so counts as missing.
fn write(path: &Path, value: &impl Serialize) -> std::io::Result<()> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&serde_json::to_vec(value)?)?;
    fs::write(path, packer.finish()?)
}
