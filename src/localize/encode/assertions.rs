//! JUnit's and Hamcrest's assertions, which are the specification. Their messages are left out.

use super::expressions::is_floating;
use super::machine::{Machine, zero};
use super::state::{Invocation, Protection, Reason};
use crate::ir::Type;
use crate::localize::formula::Term;

const CHECKS: &str = "dev/netrep/models/Checks";
const OBJECT: &str = "Ljava/lang/Object;";

impl Machine<'_, '_> {
    pub fn assertion(&mut self, invocation: Invocation) -> Term {
        let method = &invocation.signature.method;
        let name = method.name.as_str();
        let mut values: Vec<_> = invocation.typed_arguments().collect();
        let count = match name {
            "fail" => 0,
            "assertTrue" | "assertFalse" | "assertNull" | "assertNotNull"
            | "assertDoesNotThrow" => 1,
            _ => 2,
        };
        if !invocation.signature.is_static() || values.len() < count {
            return self.escape(&invocation.reason());
        }
        let mut numbers = values.clone();
        numbers.retain(|value| is_floating(value.1.element().unwrap_or(value.1)));
        let declared = invocation.signature.declaration.as_ref();
        match declared.is_some_and(|method| method.id.class.contains("jupiter")) {
            true => values.truncate(count),
            false => drop(values.drain(..values.len() - count)),
        }
        let holds = match (name, &values[..]) {
            ("fail", _) => Term::FALSE,
            _ if numbers.iter().any(|number| !number.1.is_reference()) => match self.near(&numbers)
            {
                Some(holds) => holds,
                None => return self.escape(&invocation.reason()),
            },
            ("assertTrue" | "assertFalse", &[(value, Type::Boolean)])
            | ("assertThat", &[_, (value, Type::Boolean)]) => self.terms.nonzero(value),
            ("assertNull" | "assertNotNull", &[(value, _)]) => self.is_null(value),
            ("assertSame" | "assertNotSame", &[(a, _), (b, _)]) => self.identical(a, b),
            ("assertEquals", &[(a, Type::Array(_)), (b, _)]) => {
                self.test("java/util/Objects", "deepEquals", a, b)
            }
            ("assertEquals" | "assertNotEquals", &[a, b]) => self.equal_values(a, b),
            ("assertArrayEquals", &[(a, _), (b, _)]) => {
                self.test("java/util/Objects", "deepEquals", a, b)
            }
            ("assertIterableEquals", &[(a, _), (b, _)]) => self.test(CHECKS, "sameItems", a, b),
            ("assertThat", &[(value, _), (matcher, _)]) => {
                let descriptor = format!("({OBJECT})Z");
                let class = "org/hamcrest/Matcher";
                let result = self.invoke_named(class, "matches", &descriptor, &[matcher, value]);
                self.is_yes(result)
            }
            ("assertThrows", &[(class, _), action]) => return self.expect_throw(class, action),
            ("assertInstanceOf", &[(class, _), (value, _)]) => {
                let descriptor = format!("(Ljava/lang/Class;{OBJECT}){OBJECT}");
                return self.invoke_named(CHECKS, "instance", &descriptor, &[class, value]);
            }
            ("assertDoesNotThrow", &[action]) => return self.perform(action),
            _ => return self.escape(&invocation.reason()),
        };
        let is_negated = name.starts_with("assertNot") || name == "assertFalse";
        let failed = if is_negated {
            holds
        } else {
            self.terms.not(holds)
        };
        let is_failing = (self.on_track() && failed.holds())
            || (self.paths.is_recorded_path_throwing() && !self.stack.has_catch());
        self.raise_if(failed, "AssertionError");
        self.caveats
            .note_assertion_passed(self.selector(), is_failing);
        Term::NOTHING
    }

    fn is_yes(&mut self, result: Term) -> Term {
        let result = self.narrowed(result, &Type::Boolean);
        self.terms.nonzero(result)
    }

    fn test(&mut self, class: &str, name: &str, a: Term, b: Term) -> Term {
        let result = self.invoke_named(class, name, &format!("({OBJECT}{OBJECT})Z"), &[a, b]);
        self.is_yes(result)
    }

    /// Compares two floating-point numbers or arrays, within a third number if there is one.
    fn near(&mut self, numbers: &[(Term, &Type)]) -> Option<Term> {
        let [(expected, ty), (actual, other), rest @ ..] = numbers else {
            return None;
        };
        if ty != other {
            return None;
        }
        let number = ty.element().unwrap_or(ty);
        let delta = rest.first().map_or(zero(number), |delta| delta.0);
        let descriptor = format!("({0}{0}{1})Z", ty.descriptor(), number.descriptor());
        let result = self.invoke_named(CHECKS, "near", &descriptor, &[*expected, *actual, delta]);
        Some(self.is_yes(result))
    }

    fn equal_values(&mut self, a: (Term, &Type), b: (Term, &Type)) -> Term {
        if !a.1.is_reference() && !b.1.is_reference() {
            return self.terms.equal(a.0, b.0);
        }
        let object = Type::object();
        let (a, b) = (self.adapt(a.0, a.1, &object), self.adapt(b.0, b.1, &object));
        self.test("java/util/Objects", "equals", a, b)
    }

    /// Calls the one method of a functional interface of JUnit's.
    fn perform(&mut self, (action, ty): (Term, &Type)) -> Term {
        let kind = self.program.kind(ty);
        let mut methods = kind.class.iter().flat_map(|class| &class.methods);
        let Some(method) = methods.find(|method| method.access.is_abstract()) else {
            return self.escape(&Reason::Framework);
        };
        let signature = self.program.signature(&method.id);
        self.invoke(Invocation::inner(&signature, &[action]))
    }

    fn expect_throw(&mut self, class: Term, action: (Term, &Type)) -> Term {
        let before = self.paths.mark();
        self.protected(Protection::Catch, |machine| machine.perform(action));
        let mut exception = Term::NOTHING;
        let thrown = self.paths.catch_since(before);
        self.raise_if(Term::TRUE, "AssertionError");
        for (when, thrown) in thrown {
            let (union, is_new) = self.terms.join(when, self.selector());
            self.paths.select(union);
            exception = self.terms.ite(is_new, thrown, exception);
        }
        let descriptor = format!("(Ljava/lang/Class;{OBJECT}){OBJECT}");
        self.invoke_named(CHECKS, "instance", &descriptor, &[class, exception])
    }
}
