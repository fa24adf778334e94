//! The parts of a `Code` attribute: bytecode, handlers and debug tables.

use crate::frontend::bytes::{Cursor, Parsed, malformed};
use crate::frontend::pool::Pool;
use crate::ir::{ClassName, Name, Type};

pub(super) struct Code<'a> {
    pub bytes: &'a [u8],
    pub catches: Vec<Catch>,
    /// Offsets and the lines that start there, by offset.
    lines: Vec<(u16, u16)>,
    /// By slot.
    locals: Vec<Local>,
}

pub(super) struct Catch {
    pub start: u32,
    pub end: u32,
    pub target: u32,
    pub class: Option<ClassName>,
}

/// A variable of the source, and a range of offsets in which its slot holds it.
pub(super) struct Local {
    pub start: u32,
    pub end: u32,
    pub name: Name,
    pub ty: Type,
    slot: u16,
}

impl<'a> Code<'a> {
    pub fn parse(pool: &Pool, attribute: &'a [u8]) -> Parsed<Self> {
        let mut cursor = Cursor::new(attribute);
        let _frame_size = cursor.take(4)?;
        let length = cursor.u32()?;
        if !(1..=0xffff).contains(&length) {
            return malformed("its code is empty, or longer than the JVM allows");
        }
        let mut code = Self {
            bytes: cursor.take(length as usize)?,
            catches: Vec::new(),
            lines: Vec::new(),
            locals: Vec::new(),
        };
        for _ in 0..cursor.u16()? {
            code.catches.push(Catch {
                start: cursor.u16()?.into(),
                end: cursor.u16()?.into(),
                target: cursor.u16()?.into(),
                class: match cursor.u16()? {
                    0 => None,
                    class => Some(pool.class_name(class)?),
                },
            });
        }
        for _ in 0..cursor.u16()? {
            let (name, contents) = cursor.attribute()?;
            match pool.utf8(name)? {
                b"LineNumberTable" => code.read_lines(Cursor::new(contents))?,
                b"LocalVariableTable" => code.read_locals(pool, Cursor::new(contents))?,
                _ => {}
            }
        }
        code.lines.sort_by_key(|line| line.0);
        code.locals.sort_by_key(|local| local.slot);
        Ok(code)
    }

    fn read_lines(&mut self, mut table: Cursor) -> Parsed<()> {
        let count = table.u16()?;
        self.lines.reserve(count.into());
        for _ in 0..count {
            self.lines.push((table.u16()?, table.u16()?));
        }
        Ok(())
    }

    fn read_locals(&mut self, pool: &Pool, mut table: Cursor) -> Parsed<()> {
        for _ in 0..table.u16()? {
            let start = u32::from(table.u16()?);
            self.locals.push(Local {
                start,
                end: start + u32::from(table.u16()?),
                name: pool.name(table.u16()?)?,
                ty: pool.field_type(table.u16()?)?,
                slot: table.u16()?,
            });
        }
        Ok(())
    }

    /// 0 when it is not recorded.
    pub fn line_at(&self, offset: u32) -> u32 {
        let started = self
            .lines
            .partition_point(|line| u32::from(line.0) <= offset);
        self.lines[..started].last().map_or(0, |line| line.1.into())
    }

    pub fn locals_in(&self, slot: u16) -> &[Local] {
        let start = self.locals.partition_point(|local| local.slot < slot);
        let end = self.locals.partition_point(|local| local.slot <= slot);
        &self.locals[start..end]
    }
}
