//! Asks the JVM about the objects of a recorded run, once for each question.

use super::{Outcome, Tape};
use crate::ir::{ClassName, JavaString, MethodRef, Type};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The JVM's side, which is `dev.netrep.agent.Observer`.
pub trait Observer {
    /// Runs a test on fresh classes and gives the number of its recording, or says why not.
    fn record(&self, test: &str) -> Result<i32, String>;

    /// `None` when the JVM has no answer.
    fn ask(&self, recording: i32, question: i32, text: &str, numbers: &[i64]) -> Option<Vec<i64>>;
}

/// In the order of `Recording.Question` in Java.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Status,
    Events,
    Methods,
    Describe,
    Supertypes,
    Literal,
    Text,
    Class,
    Field,
    Element,
    Call,
}

/// An object in the JVM.
#[derive(Debug, Clone, Copy)]
pub struct Real {
    /// The number of its `Class` object.
    pub class: i64,
    pub identity_hash: i64,
    /// An array's length, or a number that equal strings share.
    pub extent: i64,
    pub mock: bool,
}

type Key = (Question, String, Vec<i64>);

pub struct Recording<'a> {
    observer: &'a dyn Observer,
    number: i32,
    pub tape: Rc<Tape>,
    pub passed: bool,
    /// Whether other threads than the test's ran code of the project.
    pub concurrent: bool,
    objects: FxHashMap<i64, Real>,
    literals: FxHashMap<JavaString, i64>,
    answers: FxHashMap<Key, Option<Rc<[i64]>>>,
}

impl<'a> Recording<'a> {
    pub fn of(observer: &'a dyn Observer, test: &str) -> Result<Self, String> {
        let number = observer.record(test)?;
        let ask = |question| observer.ask(number, question as i32, "", &[]);
        let read = || {
            let tape = Tape::parse(&text(&ask(Question::Methods)?), &ask(Question::Events)?)?;
            let status = ask(Question::Status)?;
            Some(Self {
                observer,
                number,
                tape: Rc::new(tape),
                passed: *status.first()? != 0,
                concurrent: *status.get(1)? != 0,
                objects: FxHashMap::default(),
                literals: FxHashMap::default(),
                answers: FxHashMap::default(),
            })
        };
        read().ok_or_else(|| "its run could not be recorded".to_owned())
    }

    fn ask(&mut self, question: Question, text: String, numbers: &[i64]) -> Option<Rc<[i64]>> {
        let (observer, number) = (self.observer, self.number);
        (self.answers.entry((question, text, numbers.to_vec())))
            .or_insert_with_key(|key| {
                (observer.ask(number, question as i32, &key.1, numbers)).map(Rc::from)
            })
            .clone()
    }

    fn number(&mut self, question: Question, text: String, numbers: &[i64]) -> Option<i64> {
        self.ask(question, text, numbers)?.first().copied()
    }

    pub fn describe(&mut self, object: i64) -> Option<Real> {
        if let Some(known) = self.objects.get(&object) {
            return Some(*known);
        }
        let answer = (self.observer).ask(self.number, Question::Describe as i32, "", &[object])?;
        let &[class, identity_hash, extent, mock] = &answer[..] else {
            return None;
        };
        let real = Real {
            class,
            identity_hash,
            extent,
            mock: mock != 0,
        };
        self.objects.insert(object, real);
        Some(real)
    }

    /// The type that a `Class` object stands for, and its direct supertypes.
    pub fn type_of(&mut self, class: i64) -> Option<(Type, Vec<ClassName>)> {
        let answer = text(&self.ask(Question::Supertypes, String::new(), &[class])?);
        let mut lines = answer.lines();
        let ty = Type::parse(lines.next()?)?;
        Some((ty, lines.map(ClassName::new).collect()))
    }

    pub fn literal(&mut self, string: &JavaString) -> Option<i64> {
        if let Some(known) = self.literals.get(string) {
            return Some(*known);
        }
        let units: Vec<_> = string.units().iter().map(|&unit| unit.into()).collect();
        let object = self.number(Question::Literal, String::new(), &units)?;
        self.literals.insert(string.clone(), object);
        Some(object)
    }

    /// The text of a string, or the name of an enum constant.
    pub fn text(&mut self, object: i64) -> Option<String> {
        Some(text(&self.ask(Question::Text, String::new(), &[object])?))
    }

    /// A string whose [`Real::extent`] is `content`.
    pub fn string_with(&mut self, content: i64) -> Option<String> {
        self.text(-content).filter(|_| content > 0)
    }

    pub fn class_object(&mut self, ty: &Type) -> Option<i64> {
        self.number(Question::Class, ty.descriptor(), &[])
    }

    /// A field's value now that the test has ended. `object` is 0 for a static field.
    pub fn field(&mut self, object: i64, class: &ClassName, name: &str) -> Option<i64> {
        let member = format!("{}\t{name}", class.as_str());
        self.number(Question::Field, member, &[object])
    }

    /// An element's value now that the test has ended.
    pub fn element(&mut self, array: i64, index: i64) -> Option<i64> {
        self.number(Question::Element, String::new(), &[array, index])
    }

    /// Really calls a library method, which must have no effects.
    pub fn call(&mut self, method: &MethodRef, arguments: &[i64]) -> Option<Outcome> {
        let (class, descriptor) = (method.class.as_str(), method.descriptor.as_str());
        let member = format!("{class}\t{}\t{descriptor}", method.name.as_str());
        match *self.ask(Question::Call, member, arguments)? {
            [0, value] => Some(Outcome::Returned(value)),
            [_, exception] => Some(Outcome::Threw(exception)),
            _ => None,
        }
    }
}

fn text(units: &[i64]) -> String {
    let units: Vec<_> = units.iter().map(|&unit| unit as u16).collect();
    String::from_utf16_lossy(&units)
}
