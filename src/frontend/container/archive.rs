//! Jars, multi-release jars and jmods.

use super::reading::{damaged, read_sized};
use crate::error::{Error, Result};
use crate::frontend::limits::UNPACKED_SIZE;
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;
use zip::ZipArchive;
use zip::result::ZipResult;

const JMOD_MAGIC: [u8; 2] = *b"JM";

pub(super) struct Archive {
    zip: ZipArchive<Reader>,
    classes: FxHashMap<Box<str>, Choice>,
}

/// The entry that stands for a class, and the release that it is for; 0 for any.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    release: u32,
    index: usize,
}

impl Archive {
    pub fn open(file: File, path: &Path, release: u32) -> Result<Self> {
        let (archive, unpacked) = Self::index(file, release).map_err(|why| {
            damaged(
                path,
                "jar",
                &format!("it is truncated, or no zip file ({why})"),
            )
        })?;
        if unpacked > UNPACKED_SIZE {
            let (path, limit) = (path.display(), UNPACKED_SIZE >> 30);
            return Err(Error::new(
                format!("the classes in {path} unpack to more than the limit of {limit} GiB"),
                "Check that it is the jar you mean, or split it.",
            ));
        }
        Ok(archive)
    }

    /// Also returns the unpacked size of the classes.
    fn index(file: File, release: u32) -> ZipResult<(Self, u64)> {
        let mut magic = [0; 2];
        file.read_exact_at(&mut magic, 0)?;
        let root = if magic == JMOD_MAGIC { "classes/" } else { "" };
        let mut zip = ZipArchive::new(Reader::new(Arc::new(file), 0))?;
        let newest = if is_multi_release(&mut zip) {
            release
        } else {
            0
        };
        let mut classes = FxHashMap::<Box<str>, Choice>::default();
        let mut unpacked = 0u64;
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index)?;
            let path = String::from_utf8_lossy(entry.name_raw());
            let class = path
                .strip_prefix(root)
                .and_then(|path| path.strip_suffix(".class"));
            if let Some((release, name)) = class.and_then(versioned)
                && release <= newest
            {
                unpacked = unpacked.saturating_add(entry.size());
                let choice = Choice { release, index };
                let chosen = classes.entry(name.into()).or_insert(choice);
                *chosen = choice.max(*chosen);
            }
        }
        Ok((Self { zip, classes }, unpacked))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.classes.keys().map(|name| &**name)
    }

    pub fn contains(&self, name: &str) -> bool {
        self.classes.contains_key(name)
    }

    pub fn read(&self, name: &str) -> Option<io::Result<Vec<u8>>> {
        let index = self.classes.get(name)?.index;
        let mut zip = self.zip.clone();
        Some(match zip.by_index(index) {
            Ok(entry) => {
                let size = entry.size();
                read_sized(entry, size)
            }
            Err(error) => Err(io::Error::new(io::ErrorKind::InvalidData, error)),
        })
    }
}

/// Splits a path into the release that it is for and the name of its class.
fn versioned(path: &str) -> Option<(u32, &str)> {
    let Some(rest) = path.strip_prefix("META-INF/versions/") else {
        return Some((0, path));
    };
    let (release, name) = rest.split_once('/')?;
    Some((release.parse().ok()?, name))
}

fn is_multi_release(zip: &mut ZipArchive<Reader>) -> bool {
    let manifest = zip.by_name("META-INF/MANIFEST.MF").ok().and_then(|entry| {
        let size = entry.size();
        read_sized(entry, size).ok()
    });
    String::from_utf8_lossy(&manifest.unwrap_or_default())
        .lines()
        .take_while(|line| !line.is_empty())
        .any(|line| line.trim_end().eq_ignore_ascii_case("Multi-Release: true"))
}

/// A buffered reader whose clones share a file but not a position, so threads need no lock.
struct Reader(BufReader<Positioned>);

struct Positioned {
    file: Arc<File>,
    position: u64,
}

impl Reader {
    fn new(file: Arc<File>, position: u64) -> Self {
        Self(BufReader::with_capacity(
            4096,
            Positioned { file, position },
        ))
    }
}

impl Clone for Reader {
    fn clone(&self) -> Self {
        let Positioned { file, position } = self.0.get_ref();
        Self::new(Arc::clone(file), position - self.0.buffer().len() as u64)
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.0.stream_position()
    }
}

impl Read for Positioned {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read_at(buffer, self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Positioned {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.file.metadata()?.len().checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
