//! Replays what the test framework called, and decides as it does whether the test has passed.

use super::machine::Machine;
use super::state::{Protection, Reason};
use crate::ir::{AnnotationValue, Type};
use crate::localize::formula::Term;
use crate::localize::program::Code;

impl Machine<'_, '_> {
    /// Replays what the framework called, up to the failure. Gives the condition of passing.
    pub fn run_roots(&mut self) -> Result<Term, Reason> {
        let tape = self.tape.clone();
        let mut has_begun = false;
        self.initialize_all(&tape.initialized);
        for &activation in &tape.roots {
            let code = self.program.declared(tape.method_of(activation));
            has_begun |= code.as_deref().is_some_and(is_test_method);
            self.paths.declare_sole();
            self.run_root(activation);
            if let Some(reason) = self.caveats.take_stuck() {
                return Err(reason);
            }
            if !self.on_track() {
                if !has_begun {
                    self.caveats.doubt(self.selector(), Reason::SetUp);
                }
                break;
            }
        }
        Ok(self.selector())
    }

    fn run_root(&mut self, activation: usize) {
        let before = self.paths.mark();
        let Some((code, arguments)) = self.entered(activation) else {
            return self.escape_if(Term::TRUE, &Reason::Framework);
        };
        let expected = expected_exception(&code);
        let has_rule = is_test_method(&code) && self.uses_expectation_rule();
        let mut protection = Protection::None;
        if expected.is_some() || has_rule {
            protection = Protection::Catch;
            self.planner.expect_exception();
        }
        let result = self.protected(protection, |m| m.run(&code, &arguments, Some(activation)));
        let thrown = self.paths.catch_since(before);
        if let Some(ty) = code
            .method
            .descriptor()
            .result()
            .filter(|_| self.on_track())
        {
            let same = match ty.is_reference() {
                true => self.value_unchanged(result),
                false => self.terms.unchanged(result),
            };
            let differs = self.terms.not(same);
            self.escape_if(differs, &Reason::Framework);
        }
        if has_rule {
            return self.leave_to_rule(&thrown);
        }
        if let Some(expected) = expected.map(|ty| self.program.kind(ty)) {
            let mut passing = Term::FALSE;
            for (when, exception) in thrown {
                self.paths.select(when);
                let is_expected = self.instance_of(exception, &expected);
                let taken = self.split_off(is_expected);
                passing = self.terms.join(taken, passing).0;
            }
            self.paths.select(passing);
        }
    }

    fn uses_expectation_rule(&self) -> bool {
        let mut objects = self.heap.objects.iter();
        objects.any(|object| object.kind.name() == "org/junit/rules/ExpectedException")
    }

    /// An `ExpectedException` rule judges the ending: only the recorded one is known.
    fn leave_to_rule(&mut self, thrown: &[(Term, Term)]) {
        let mut endings: Vec<_> = thrown.iter().map(|ending| ending.0).collect();
        let threw = endings.iter().any(|ending| ending.holds());
        if threw {
            endings.push(self.selector());
            self.paths.select(Term::FALSE);
        }
        for (position, when) in endings.into_iter().enumerate() {
            let Some(&(_, exception)) = thrown.get(position).filter(|_| when.holds()) else {
                self.caveats.escape(when, Reason::Framework);
                continue;
            };
            self.paths.select(when);
            let same = self.value_unchanged(exception);
            let differs = self.terms.not(same);
            self.escape_if(differs, &Reason::Framework);
        }
        if !self.recording.passed {
            self.paths.select(Term::FALSE);
        }
    }
}

fn is_test_method(code: &Code) -> bool {
    let mut annotations = code.method.annotations.iter();
    annotations.any(|annotation| annotation.class.ends_with("Test"))
        || code.method.id.name.starts_with("test")
}

/// The `expected` of JUnit 4's `@Test`.
fn expected_exception(code: &Code) -> Option<&Type> {
    let test = (code.method.annotations.iter()).find(|a| a.class == "org/junit/Test")?;
    match test.element("expected")? {
        AnnotationValue::Class(ty) => ty.as_ref(),
        _ => None,
    }
}
