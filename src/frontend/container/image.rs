//! The runtime image `lib/modules`, the only form in which every JDK has its own classes.
//!
//! The file is a header, two hash tables, the attributes of each resource, a table of strings,
//! and then the resources. Its integers are in the byte order of the machine.

use super::reading::read_sized;
use crate::frontend::bytes::{Cursor, Malformed, Parsed, malformed};
use crate::frontend::limits::CLASS_SIZE;
use flate2::read::ZlibDecoder;
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

const MAGIC: u32 = 0xcafe_dada;
const HEADER_SIZE: usize = 28;
/// Before compressed data: a magic number, both sizes, the method and its settings, and a flag.
const COMPRESSION_HEADER_SIZE: usize = 29;

// The kinds of a resource's attributes.
const MODULE: usize = 1;
const PARENT: usize = 2;
const BASE: usize = 3;
const EXTENSION: usize = 4;
const OFFSET: usize = 5;
const COMPRESSED_SIZE: usize = 6;
const SIZE: usize = 7;

pub(super) struct Image {
    file: File,
    strings: Vec<u8>,
    classes: FxHashMap<Box<str>, Resource>,
}

struct Resource {
    module: u64,
    offset: u64,
    /// 0 when it is stored as it is.
    compressed_size: u64,
    size: u64,
}

pub(super) fn is_image(file: &File) -> bool {
    let mut magic = [0; 4];
    file.read_exact_at(&mut magic, 0).is_ok() && u32::from_ne_bytes(magic) == MAGIC
}

impl Image {
    pub fn open(file: File) -> Parsed<Self> {
        let read = |offset: usize, length: usize| {
            read_at(&file, offset as u64, length as u64)
                .map_err(|_| Malformed::new("it is truncated"))
        };
        let header: Vec<_> = words(&read(0, HEADER_SIZE)?).collect();
        if header[1] >> 16 != 1 {
            return malformed("its format is of an unknown version");
        }
        let (table_size, locations_size, strings_size) = (4 * header[4], header[5], header[6]);
        let locations_at = HEADER_SIZE + 2 * table_size;
        let offsets = read(HEADER_SIZE + table_size, table_size)?;
        let locations = read(locations_at, locations_size)?;
        let strings = read(locations_at + locations_size, strings_size)?;
        let resources_at = (locations_at + locations_size + strings_size) as u64;

        let mut classes = FxHashMap::default();
        classes.reserve(header[4]);
        for offset in words(&offsets) {
            let attributes = attributes(Cursor::at(&locations, offset))?;
            let text = |kind: usize| string(&strings, attributes[kind]);
            // The image also lists its packages as folders, and one may end in `.class`.
            if text(EXTENSION) != "class" || matches!(text(MODULE), "packages" | "modules") {
                continue;
            }
            let name = match text(PARENT) {
                "" => text(BASE).into(),
                parent => [parent, "/", text(BASE)].concat(),
            };
            let resource = Resource {
                module: attributes[MODULE],
                offset: resources_at.saturating_add(attributes[OFFSET]),
                compressed_size: attributes[COMPRESSED_SIZE],
                size: attributes[SIZE],
            };
            classes.insert(name.into(), resource);
        }
        Ok(Self {
            file,
            strings,
            classes,
        })
    }

    /// The name and the module of each class.
    pub fn classes(&self) -> impl Iterator<Item = (&str, &str)> {
        let classes = self.classes.iter();
        classes.map(|(name, resource)| (&**name, string(&self.strings, resource.module)))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.classes.contains_key(name)
    }

    pub fn read(&self, name: &str) -> Option<io::Result<Vec<u8>>> {
        let resource = self.classes.get(name)?;
        Some(match resource.compressed_size {
            0 => read_at(&self.file, resource.offset, resource.size),
            packed => read_at(&self.file, resource.offset, packed)
                .and_then(|packed| self.unpack(&packed, resource.size)),
        })
    }

    fn unpack(&self, packed: &[u8], size: u64) -> io::Result<Vec<u8>> {
        let (header, data) = packed
            .split_at_checked(COMPRESSION_HEADER_SIZE)
            .ok_or(io::ErrorKind::UnexpectedEof)?;
        let method = words(header).nth(5).unwrap_or_default();
        match string(&self.strings, method as u64) {
            "zip" => read_sized(ZlibDecoder::new(data), size),
            other => Err(io::Error::other(format!(
                "the image is compressed with `{other}`"
            ))),
        }
    }
}

fn read_at(file: &File, offset: u64, length: u64) -> io::Result<Vec<u8>> {
    if length > CLASS_SIZE {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let mut bytes = vec![0; length as usize];
    file.read_exact_at(&mut bytes, offset)?;
    Ok(bytes)
}

fn words(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let (words, _) = bytes.as_chunks();
    words.iter().map(|word| u32::from_ne_bytes(*word) as usize)
}

/// Each attribute is a byte with its kind and length, and a big-endian value. Kind 0 ends them.
fn attributes(mut cursor: Cursor) -> Parsed<[u64; 8]> {
    let mut values = [0; 8];
    loop {
        let head = usize::from(cursor.u8()?);
        if head >> 3 == 0 {
            return Ok(values);
        }
        let bytes = cursor.take((head & 7) + 1)?;
        if let Some(value) = values.get_mut(head >> 3) {
            *value = bytes
                .iter()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        }
    }
}

fn string(strings: &[u8], offset: u64) -> &str {
    let rest = strings.get(offset as usize..).unwrap_or_default();
    let text = std::ffi::CStr::from_bytes_until_nul(rest).unwrap_or_default();
    text.to_str().unwrap_or_default()
}
