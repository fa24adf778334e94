//! A cursor over big-endian bytes, and the error for bytes that make no sense.

use std::borrow::Cow;
use std::fmt::{self, Display};

/// Why a class or a method cannot be read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Malformed(Cow<'static, str>);

pub(super) type Parsed<T> = Result<T, Malformed>;

impl Malformed {
    pub(super) fn new(reason: impl Into<Cow<'static, str>>) -> Self {
        Self(reason.into())
    }
}

impl Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Malformed {}

pub(super) fn malformed<T>(reason: impl Into<Cow<'static, str>>) -> Parsed<T> {
    Err(Malformed::new(reason))
}

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    pub fn at(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn is_at_end(&self) -> bool {
        self.position >= self.bytes.len()
    }

    /// What was read since `start`.
    pub fn since(&self, start: usize) -> &'a [u8] {
        &self.bytes[start..self.position]
    }

    pub fn take(&mut self, length: usize) -> Parsed<&'a [u8]> {
        let end = self.position.saturating_add(length);
        let Some(taken) = self.bytes.get(self.position..end) else {
            return malformed("it is truncated");
        };
        self.position = end;
        Ok(taken)
    }

    pub fn u8(&mut self) -> Parsed<u8> {
        Ok(self.take(1)?[0])
    }

    pub fn u16(&mut self) -> Parsed<u16> {
        let bytes = self.take(2)?;
        Ok(u16::from_be_bytes([bytes[0], bytes[1]]))
    }

    pub fn u32(&mut self) -> Parsed<u32> {
        let bytes = self.take(4)?;
        Ok(u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
    }

    pub fn u64(&mut self) -> Parsed<u64> {
        Ok(u64::from(self.u32()?) << 32 | u64::from(self.u32()?))
    }

    pub fn i32(&mut self) -> Parsed<i32> {
        Ok(self.u32()? as i32)
    }

    /// An attribute: the pool index of its name, and its contents.
    pub fn attribute(&mut self) -> Parsed<(u16, &'a [u8])> {
        let name = self.u16()?;
        let length = self.u32()?;
        Ok((name, self.take(length as usize)?))
    }
}
