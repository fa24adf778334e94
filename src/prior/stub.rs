//! A source file without its code, which tells javac its types at little cost.

use super::skim::{bodies, texts, unannotated, without};
use crate::source::tokens::{is_word, tokens};

pub struct Stub {
    pub text: String,
    pub package: Vec<String>,
    pub imports: Vec<Import>,
    /// The headers of its types, its fields and its methods.
    pub declarations: Vec<Declaration>,
}

pub struct Import {
    /// The last may be `*`.
    pub names: Vec<String>,
    pub is_static: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Declares {
    Type,
    Field(String),
    Method(String),
}

pub struct Declaration {
    pub what: Declares,
    /// The names in it that may be those of classes.
    pub classes: Vec<String>,
}

impl Stub {
    pub fn of(text: &str) -> Self {
        let all = unannotated(&tokens(text));
        let bodies = bodies(&all);
        let hollow = without(&all, |index| {
            let body = bodies
                .binary_search_by_key(&index, |body| body.start)
                .ok()?;
            Some(index + 1..(bodies[body].end - 1).max(index + 1))
        });
        let mut stub = Self {
            text: String::new(),
            package: Vec::new(),
            imports: Vec::new(),
            declarations: Vec::new(),
        };
        for part in hollow.split_inclusive(|token| matches!(token.text, ";" | "{" | "}")) {
            stub.add(&texts(part));
        }
        stub
    }

    fn add(&mut self, part: &[&str]) {
        let names = |words: &[&str]| {
            let names = words
                .iter()
                .filter(|word| !matches!(**word, "." | ";" | "static"));
            names.map(|name| (*name).to_owned()).collect()
        };
        match part {
            ["package", rest @ ..] => self.package = names(rest),
            ["import", rest @ ..] => self.imports.push(Import {
                names: names(rest),
                is_static: rest.first() == Some(&"static"),
            }),
            _ => self.declarations.extend(Declaration::of(part)),
        }
        // Only a constant's value matters, and any other may be slow to type.
        let value = part.iter().position(|word| *word == "=");
        let is_computed = |at: &usize| {
            part.ends_with(&[";"])
                && part[*at..]
                    .windows(2)
                    .any(|it| is_word(it[0]) && it[1] == "(")
        };
        self.text += &match value.filter(is_computed) {
            Some(at) => part[..at].join(" ") + " = null;",
            None => part.join(" "),
        };
        self.text.push('\n');
    }
}

impl Declaration {
    fn of(part: &[&str]) -> Option<Self> {
        let end = (part.iter()).position(|word| matches!(*word, "(" | "=" | ";" | "{"))?;
        let name = (*part[..end].last()?).to_owned();
        let is_keyword = |word: &&str| matches!(*word, "class" | "interface" | "enum" | "record");
        let (what, words) = match part[end] {
            _ if part[..end - 1].iter().any(is_keyword) => (Declares::Type, part),
            "(" => (Declares::Method(name), part),
            _ => (Declares::Field(name), &part[..end - 1]),
        };
        let classes = words.iter().filter(|word| is_class_name(word));
        let classes = classes.map(|word| (*word).to_owned()).collect();
        Some(Self { what, classes })
    }
}

pub fn is_class_name(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "package p.q; import static r.S.*;
        class A extends B { static final int N = (1 << 2); C c = make(1);
        @Override D f(E e) { return \"é\"; } void g(F f) { h(G.X); } }";

    #[test]
    fn a_stub_keeps_signatures_and_constants() {
        let stub = Stub::of(TEXT);
        let expected = "package p . q ; import static r . S . * ; class A extends B { \
            static final int N = ( 1 << 2 ) ; C c = null; D f ( E e ) { } void g ( F f ) { } } ";
        assert_eq!(stub.text.replace('\n', " "), expected);
        assert_eq!(stub.package, ["p", "q"]);
        assert_eq!(stub.imports[0].names, ["r", "S", "*"]);
        let method = &stub.declarations[3];
        assert_eq!(method.what, Declares::Method("f".into()));
        assert_eq!(method.classes, ["D", "E"]);
    }
}
