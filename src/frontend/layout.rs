//! One pass over a class file that finds its code and cuts an outline without it.
//!
//! The outline is a class file with only the declarations. Reading it costs nothing for methods
//! that are never lifted, a fault in one method's code spoils no other, and its nesting is known
//! to be within the limit before a recursive parser sees it.

use super::bytes::{Cursor, Parsed, malformed};
use super::limits;
use super::pool::Pool;
use std::ops::Range;

pub(super) struct Layout {
    pub outline: Vec<u8>,
    pub fields: Vec<Member>,
    pub methods: Vec<Member>,
    /// Where each entry of the `BootstrapMethods` attribute starts.
    pub bootstraps: Vec<usize>,
}

pub(super) struct Member {
    pub name: u16,
    pub descriptor: u16,
    /// The contents of its `Code` attribute.
    pub code: Option<Range<usize>>,
}

impl Layout {
    pub fn scan(pool: &Pool) -> Parsed<Self> {
        let mut cursor = pool.after();
        cursor.take(6)?;
        let interfaces = cursor.u16()?;
        cursor.take(2 * usize::from(interfaces))?;
        let mut scanner = Scanner {
            pool,
            outline: cursor.since(0).to_vec(),
            cursor,
            bootstraps: Vec::new(),
        };
        let (fields, methods) = (scanner.members()?, scanner.members()?);
        scanner.attributes()?;
        if !scanner.cursor.is_at_end() {
            return malformed("it has bytes past its end");
        }
        Ok(Self {
            outline: scanner.outline,
            fields,
            methods,
            bootstraps: scanner.bootstraps,
        })
    }
}

struct Scanner<'a> {
    pool: &'a Pool,
    cursor: Cursor<'a>,
    outline: Vec<u8>,
    bootstraps: Vec<usize>,
}

impl Scanner<'_> {
    fn copy_u16(&mut self) -> Parsed<u16> {
        let value = self.cursor.u16()?;
        self.outline.extend(value.to_be_bytes());
        Ok(value)
    }

    fn members(&mut self) -> Parsed<Vec<Member>> {
        (0..self.copy_u16()?)
            .map(|_| {
                let _access = self.copy_u16()?;
                Ok(Member {
                    name: self.copy_u16()?,
                    descriptor: self.copy_u16()?,
                    code: self.attributes()?,
                })
            })
            .collect()
    }

    /// Copies the attributes that declarations need, and returns where the code is.
    fn attributes(&mut self) -> Parsed<Option<Range<usize>>> {
        let count_at = self.outline.len();
        let (mut kept, mut code) = (0u16, None);
        for _ in 0..self.copy_u16()? {
            let (name, contents) = self.cursor.attribute()?;
            let start = self.cursor.position() - contents.len();
            let shortened;
            let contents = match self.pool.utf8(name)? {
                b"ConstantValue" | b"SourceFile" | b"NestHost" => contents,
                b"RuntimeVisibleAnnotations" | b"RuntimeInvisibleAnnotations" => {
                    let mut annotations = Cursor::new(contents);
                    (0..annotations.u16()?).try_for_each(|_| annotation(&mut annotations, 1))?;
                    contents
                }
                b"BootstrapMethods" => {
                    shortened = self.bootstrap_methods(contents, start)?;
                    &shortened
                }
                b"Code" => {
                    code = Some(start..self.cursor.position());
                    continue;
                }
                _ => continue,
            };
            self.outline.extend(name.to_be_bytes());
            self.outline.extend((contents.len() as u32).to_be_bytes());
            self.outline.extend(contents);
            kept += 1;
        }
        self.outline[count_at..count_at + 2].copy_from_slice(&kept.to_be_bytes());
        Ok(code)
    }

    /// Notes where the entries are, and returns the attribute without their arguments.
    fn bootstrap_methods(&mut self, contents: &[u8], start: usize) -> Parsed<Vec<u8>> {
        let mut cursor = Cursor::new(contents);
        let count = cursor.u16()?;
        let mut shortened = count.to_be_bytes().to_vec();
        self.bootstraps.clear();
        for _ in 0..count {
            self.bootstraps.push(start + cursor.position());
            shortened.extend(cursor.take(2)?);
            shortened.extend([0, 0]);
            let arguments = cursor.u16()?;
            cursor.take(2 * usize::from(arguments))?;
        }
        Ok(shortened)
    }
}

fn annotation(cursor: &mut Cursor, depth: usize) -> Parsed<()> {
    let _class = cursor.u16()?;
    (0..cursor.u16()?).try_for_each(|_| {
        let _name = cursor.u16()?;
        element_value(cursor, depth)
    })
}

fn element_value(cursor: &mut Cursor, depth: usize) -> Parsed<()> {
    if depth > limits::NESTING {
        let limit = limits::NESTING;
        return malformed(format!(
            "its annotations nest deeper than the limit of {limit}"
        ));
    }
    match cursor.u8()? {
        b'@' => annotation(cursor, depth + 1),
        b'[' => (0..cursor.u16()?).try_for_each(|_| element_value(cursor, depth + 1)),
        b'e' => cursor.take(4).map(drop),
        _ => cursor.take(2).map(drop),
    }
}
