//! Writes class files and jars that no compiler would.

use std::io::{Cursor, Write};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A class of version 49, for which the JVM needs no stack maps and allows `jsr`.
pub struct Assembler {
    pub version: u16,
    pool: Vec<Vec<u8>>,
    this: u16,
    methods: Vec<Vec<u8>>,
    attributes: Vec<Vec<u8>>,
}

pub fn words(values: &[u16]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_be_bytes())
        .collect()
}

fn counted(items: &[Vec<u8>]) -> Vec<u8> {
    [words(&[items.len() as u16]), items.concat()].concat()
}

fn sized(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}

impl Assembler {
    pub fn new(name: &str) -> Self {
        let (pool, methods, attributes) = Default::default();
        let mut class = Self {
            version: 49,
            pool,
            this: 0,
            methods,
            attributes,
        };
        class.this = class.class(name);
        class
    }

    pub fn constant(&mut self, tag: u8, contents: &[u8]) -> u16 {
        self.pool.push([&[tag], contents].concat());
        self.pool.len() as u16
    }

    pub fn text(&mut self, text: &str) -> u16 {
        self.constant(1, &[&words(&[text.len() as u16]), text.as_bytes()].concat())
    }

    pub fn class(&mut self, name: &str) -> u16 {
        let name = self.text(name);
        self.constant(7, &words(&[name]))
    }

    pub fn name_and_type(&mut self, name: &str, descriptor: &str) -> u16 {
        let parts = [self.text(name), self.text(descriptor)];
        self.constant(12, &words(&parts))
    }

    pub fn attribute(&mut self, name: &str, contents: &[u8]) {
        let name = self.text(name);
        self.attributes
            .push([words(&[name]), sized(contents)].concat());
    }

    /// Adds `public static int name(int)`. A handler is its start, end and target.
    pub fn method(&mut self, name: &str, code: &[u8], handlers: &[[u16; 3]]) {
        let handlers: Vec<_> = handlers
            .iter()
            .map(|&[a, b, c]| words(&[a, b, c, 0]))
            .collect();
        let code = [
            words(&[16, 400]),
            sized(code),
            counted(&handlers),
            words(&[0]),
        ]
        .concat();
        let head = [
            0x0009,
            self.text(name),
            self.text("(I)I"),
            1,
            self.text("Code"),
        ];
        self.methods.push([words(&head), sized(&code)].concat());
    }

    pub fn finish(mut self) -> Vec<u8> {
        let superclass = self.class("java/lang/Object");
        [
            words(&[0xcafe, 0xbabe, 0, self.version, self.pool.len() as u16 + 1]),
            self.pool.concat(),
            words(&[0x0021, self.this, superclass, 0, 0]),
            counted(&self.methods),
            counted(&self.attributes),
        ]
        .concat()
    }
}

pub fn jar(entries: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(name.as_ref(), SimpleFileOptions::default())
            .unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
