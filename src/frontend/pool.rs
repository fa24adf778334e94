//! The constant pool, whose entries become IR values when first used.

use super::bytes::{Cursor, Malformed, Parsed, malformed};
use crate::ir::{
    CallKind, ClassName, Constant, Descriptor, FieldRef, JavaString, MethodHandle, MethodRef, Name,
    Type,
};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub(super) const UTF8: u8 = 1;
const INTEGER: u8 = 3;
const FLOAT: u8 = 4;
const LONG: u8 = 5;
const DOUBLE: u8 = 6;
pub(super) const CLASS: u8 = 7;
const STRING: u8 = 8;
const FIELD: u8 = 9;
pub(super) const METHOD: u8 = 10;
pub(super) const INTERFACE_METHOD: u8 = 11;
const NAME_AND_TYPE: u8 = 12;
const METHOD_HANDLE: u8 = 15;
const METHOD_TYPE: u8 = 16;
const DYNAMIC: u8 = 17;
const INVOKE_DYNAMIC: u8 = 18;
const MODULE: u8 = 19;
const PACKAGE: u8 = 20;

/// The magic number and the version come before the pool.
const HEADER_SIZE: usize = 8;

pub(super) struct Pool {
    /// The whole class file.
    bytes: Vec<u8>,
    /// Where each entry starts; 0 for an index that names no entry.
    offsets: Vec<u32>,
    resolved: Vec<OnceLock<Resolved>>,
    end: usize,
}

enum Resolved {
    Name(Name),
    Type(Type),
    Descriptor(Descriptor),
    String(JavaString),
    Field(Arc<FieldRef>),
    Method(Arc<MethodRef>),
}

/// A dynamic constant or call site.
pub(super) struct DynamicEntry {
    pub bootstrap: u16,
    pub name: Name,
    /// The pool index of its descriptor.
    pub descriptor: u16,
}

/// Computes an entry's value once. A text entry that is used in two roles is cached in the first.
macro_rules! cached {
    ($pool:ident, $index:ident, $variant:ident, $compute:expr) => {{
        let cell = $pool.resolved.get(usize::from($index));
        if let Some(Resolved::$variant(value)) = cell.and_then(OnceLock::get) {
            return Ok(value.clone());
        }
        let value = $compute;
        if let Some(cell) = cell {
            cell.get_or_init(|| Resolved::$variant(value.clone()));
        }
        Ok(value)
    }};
}

impl Pool {
    pub fn index(bytes: Vec<u8>) -> Parsed<Self> {
        let mut cursor = Cursor::at(&bytes, HEADER_SIZE);
        let count = usize::from(cursor.u16()?);
        let mut offsets = Vec::with_capacity(count + 1);
        offsets.push(0);
        while offsets.len() < count {
            offsets.push(cursor.position() as u32);
            let size = match cursor.u8()? {
                UTF8 => usize::from(cursor.u16()?),
                CLASS | STRING | METHOD_TYPE | MODULE | PACKAGE => 2,
                METHOD_HANDLE => 3,
                INTEGER | FLOAT | FIELD..=NAME_AND_TYPE | DYNAMIC | INVOKE_DYNAMIC => 4,
                LONG | DOUBLE => {
                    offsets.push(0);
                    8
                }
                tag => return malformed(format!("its constant pool has the unknown tag {tag}")),
            };
            cursor.take(size)?;
        }
        Ok(Self {
            end: cursor.position(),
            resolved: offsets.iter().map(|_| OnceLock::new()).collect(),
            offsets,
            bytes,
        })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// A cursor on what follows the pool.
    pub fn after(&self) -> Cursor<'_> {
        Cursor::at(&self.bytes, self.end)
    }

    fn entry(&self, index: u16) -> Parsed<(u8, Cursor<'_>)> {
        match self.offsets.get(usize::from(index)) {
            None | Some(0) => malformed(format!("constant {index} does not exist")),
            Some(&offset) => {
                let mut cursor = Cursor::at(&self.bytes, offset as usize);
                Ok((cursor.u8()?, cursor))
            }
        }
    }

    fn expect(&self, index: u16, tags: &[u8]) -> Parsed<Cursor<'_>> {
        match self.entry(index)? {
            (tag, cursor) if tags.contains(&tag) => Ok(cursor),
            _ => Err(wrong_kind(index)),
        }
    }

    /// The bytes of a text entry, in modified UTF-8.
    pub fn utf8(&self, index: u16) -> Parsed<&[u8]> {
        let mut cursor = self.expect(index, &[UTF8])?;
        let length = cursor.u16()?;
        cursor.take(length.into())
    }

    pub fn text(&self, index: u16) -> Parsed<Cow<'_, str>> {
        let bytes = self.utf8(index)?;
        Ok(match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => java_string(bytes)?.to_string_lossy().into(),
        })
    }

    /// The indexes of the entries.
    pub fn indexes(&self) -> impl Iterator<Item = u16> + '_ {
        (0..=u16::MAX)
            .zip(&self.offsets)
            .filter(|(_, offset)| **offset != 0)
            .map(|(index, _)| index)
    }

    pub fn tag(&self, index: u16) -> Parsed<u8> {
        Ok(self.entry(index)?.0)
    }

    pub fn name(&self, index: u16) -> Parsed<Name> {
        cached!(self, index, Name, Name::new(self.text(index)?))
    }

    /// A text entry that holds a field descriptor.
    pub fn field_type(&self, index: u16) -> Parsed<Type> {
        self.expect(index, &[UTF8])?;
        cached!(self, index, Type, self.parse(index, Type::parse)?)
    }

    /// A text entry that holds a method descriptor.
    pub fn descriptor(&self, index: u16) -> Parsed<Descriptor> {
        cached!(
            self,
            index,
            Descriptor,
            self.parse(index, Descriptor::parse)?
        )
    }

    fn parse<T>(&self, index: u16, parser: fn(&str) -> Option<T>) -> Parsed<T> {
        parser(&self.text(index)?)
            .ok_or_else(|| Malformed::new(format!("constant {index} is no valid descriptor")))
    }

    /// A class entry, which may name an array type.
    pub fn class_type(&self, index: u16) -> Parsed<Type> {
        let name = self.expect(index, &[CLASS])?.u16()?;
        cached!(self, index, Type, {
            match self.text(name)? {
                text if text.starts_with('[') => self.field_type(name)?,
                text => Type::class(&text),
            }
        })
    }

    pub fn class_name(&self, index: u16) -> Parsed<ClassName> {
        match self.class_type(index)? {
            Type::Class(name) => Ok(name),
            _ => Err(wrong_kind(index)),
        }
    }

    /// An entry made of some index, a name, and the index of a descriptor.
    fn member(&self, index: u16, tags: &[u8]) -> Parsed<(u16, Name, u16)> {
        let mut entry = self.expect(index, tags)?;
        let owner = entry.u16()?;
        let mut name_and_type = self.expect(entry.u16()?, &[NAME_AND_TYPE])?;
        Ok((
            owner,
            self.name(name_and_type.u16()?)?,
            name_and_type.u16()?,
        ))
    }

    pub fn field(&self, index: u16) -> Parsed<Arc<FieldRef>> {
        cached!(self, index, Field, {
            let (class, name, ty) = self.member(index, &[FIELD])?;
            let (class, ty) = (self.class_name(class)?, self.field_type(ty)?);
            Arc::new(FieldRef { class, name, ty })
        })
    }

    pub fn method(&self, index: u16) -> Parsed<Arc<MethodRef>> {
        cached!(self, index, Method, {
            let (class, name, descriptor) = self.member(index, &[METHOD, INTERFACE_METHOD])?;
            let class = match self.class_type(class)? {
                Type::Class(name) => name,
                _ => ClassName::new("java/lang/Object"),
            };
            let descriptor = self.descriptor(descriptor)?;
            Arc::new(MethodRef {
                class,
                name,
                descriptor,
            })
        })
    }

    pub fn call_site(&self, index: u16) -> Parsed<DynamicEntry> {
        self.dynamic(index, INVOKE_DYNAMIC)
    }

    /// `None` when the entry is a constant of another kind.
    pub fn dynamic_constant(&self, index: u16) -> Parsed<Option<DynamicEntry>> {
        let is_dynamic = self.entry(index)?.0 == DYNAMIC;
        is_dynamic.then(|| self.dynamic(index, DYNAMIC)).transpose()
    }

    fn dynamic(&self, index: u16, tag: u8) -> Parsed<DynamicEntry> {
        let (bootstrap, name, descriptor) = self.member(index, &[tag])?;
        Ok(DynamicEntry {
            bootstrap,
            name,
            descriptor,
        })
    }

    /// A constant that is not dynamic.
    pub fn constant(&self, index: u16) -> Parsed<Constant> {
        let (tag, mut entry) = self.entry(index)?;
        Ok(match tag {
            INTEGER => Constant::Int(entry.i32()?),
            FLOAT => Constant::Float(f32::from_bits(entry.u32()?)),
            LONG => Constant::Long(entry.u64()? as i64),
            DOUBLE => Constant::Double(f64::from_bits(entry.u64()?)),
            CLASS => Constant::Class(self.class_type(index)?),
            STRING => Constant::String(self.string(entry.u16()?)?),
            METHOD_TYPE => Constant::MethodType(self.descriptor(entry.u16()?)?),
            METHOD_HANDLE => Constant::MethodHandle(self.method_handle(index)?),
            _ => return Err(wrong_kind(index)),
        })
    }

    fn string(&self, index: u16) -> Parsed<JavaString> {
        cached!(self, index, String, java_string(self.utf8(index)?)?)
    }

    pub fn method_handle(&self, index: u16) -> Parsed<MethodHandle> {
        let mut entry = self.expect(index, &[METHOD_HANDLE])?;
        let (kind, member) = (entry.u8()?, entry.u16()?);
        let call = |kind| Ok(MethodHandle::Method(kind, self.method(member)?));
        match kind {
            1..=4 => Ok(MethodHandle::Field {
                field: self.field(member)?,
                is_static: matches!(kind, 2 | 4),
                writes: kind > 2,
            }),
            5 => call(CallKind::Virtual),
            6 => call(CallKind::Static),
            7 => call(CallKind::Special),
            8 => Ok(MethodHandle::Constructor(self.method(member)?)),
            9 => call(CallKind::Interface),
            _ => Err(wrong_kind(index)),
        }
    }
}

fn wrong_kind(index: u16) -> Malformed {
    Malformed::new(format!("constant {index} is of the wrong kind"))
}

/// Decodes modified UTF-8, in which each UTF-16 unit takes one to three bytes.
pub(super) fn java_string(mut bytes: &[u8]) -> Parsed<JavaString> {
    let bits = |byte: u8, mask: u8| u16::from(byte & mask);
    let mut units = Vec::with_capacity(bytes.len());
    loop {
        let (unit, length) = match *bytes {
            [] => return Ok(JavaString::new(units)),
            [a @ ..0x80, ..] => (a.into(), 1),
            [a @ 0xc0..0xe0, b, ..] => (bits(a, 0x1f) << 6 | bits(b, 0x3f), 2),
            [a @ 0xe0..0xf0, b, c, ..] => {
                (bits(a, 0x0f) << 12 | bits(b, 0x3f) << 6 | bits(c, 0x3f), 3)
            }
            _ => return malformed("a string is not in modified UTF-8"),
        };
        units.push(unit);
        bytes = &bytes[length..];
    }
}
