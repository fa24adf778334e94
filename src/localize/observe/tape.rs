//! Reads the events that `dev.netrep.runtime.Tape` records into a tree of method activations.

use crate::ir::{ClassName, Descriptor, MethodRef, Name};
use rustc_hash::{FxHashMap, FxHashSet};

// The kinds of event, as in Tape.java.
const ENTER: i64 = 0;
const ARGUMENT: i64 = 1;
const READ: i64 = 2;
const CALL: i64 = 3;
const RESULT: i64 = 4;
const CATCH: i64 = 5;
const THROW: i64 = 6;
const EXIT: i64 = 7;
const UNSEEN: i64 = 8;

/// What a step carries to tell which member it is about: `String.hashCode` of the name.
pub fn tag(name: &str) -> i32 {
    (name.encode_utf16()).fold(0, |hash: i32, unit| {
        hash.wrapping_mul(31).wrapping_add(unit.into())
    })
}

/// A value is a primitive's bits, or the number of an object with 0 for `null`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Returned(i64),
    Threw(i64),
}

#[derive(Debug)]
pub struct CallStep {
    pub tag: i32,
    /// The activations that it led to directly: the callee's, or those of a library's callbacks.
    pub nested: Vec<usize>,
    /// The classes that it initialized, perhaps by reflection.
    pub initialized: Vec<ClassName>,
    /// A constructor returns its object.
    pub outcome: Outcome,
}

#[derive(Debug)]
pub enum Step {
    /// A field or an element was read, or an array was made.
    Read(i32, i64),
    Call(CallStep),
}

/// One execution of a method of the project or its tests.
#[derive(Debug)]
pub struct Activation {
    /// An index into [`Tape::methods`].
    pub method: usize,
    /// A constructor's receiver is given as `null`.
    pub arguments: Vec<i64>,
    pub steps: Vec<Step>,
    /// For a class initializer that was too long to record, the methods that ran in it.
    pub unseen: Vec<usize>,
    pub threw: bool,
}

#[derive(Debug, Default)]
pub struct Tape {
    pub methods: Vec<MethodRef>,
    pub activations: Vec<Activation>,
    /// What the test framework called, in order.
    pub roots: Vec<usize>,
    /// Class initializers stand apart, since a change can move their time. One that ran unseen in
    /// another has that one's activation.
    pub initializers: FxHashMap<ClassName, usize>,
    /// The classes that the test framework initialized.
    pub initialized: Vec<ClassName>,
    /// The methods that have an activation, or ran unseen in one.
    pub ran: FxHashSet<MethodRef>,
    /// The tags of all calls.
    pub called: FxHashSet<i32>,
}

/// An activation that has not ended, and whether its last step is a call that has not.
struct Open {
    activation: usize,
    calling: bool,
}

impl Tape {
    /// `methods` has a line of class, name and descriptor for each method. An event is two
    /// numbers: its tag and kind, then its value.
    pub fn parse(methods: &str, events: &[i64]) -> Option<Self> {
        let mut tape = Self {
            methods: methods.lines().map(method).collect::<Option<_>>()?,
            ..Self::default()
        };
        let mut stack = Vec::new();
        for event in events.chunks_exact(2) {
            tape.add(
                &mut stack,
                event[0] & 0xff,
                (event[0] >> 8) as i32,
                event[1],
            )?;
        }
        let ran: FxHashSet<_> = (tape.activations.iter())
            .flat_map(|activation| activation.unseen.iter().copied().chain([activation.method]))
            .collect();
        tape.ran = ran
            .iter()
            .map(|&method| tape.methods[method].clone())
            .collect();
        Some(tape)
    }

    fn add(&mut self, stack: &mut Vec<Open>, kind: i64, tag: i32, value: i64) -> Option<()> {
        if kind == ENTER {
            return self.enter(stack, usize::try_from(tag).ok()?);
        }
        // A constructor that fails before its `super` call returns leaves no event of its own.
        while matches!(kind, CATCH | THROW | EXIT)
            && self.activations[stack.last()?.activation].method != tag as usize
        {
            self.close(stack.last_mut()?, Outcome::Threw(value));
            stack.pop();
        }
        let open = stack.last_mut()?;
        let activation = &mut self.activations[open.activation];
        match kind {
            ARGUMENT => activation.arguments.push(value),
            READ => activation.steps.push(Step::Read(tag, value)),
            CALL => {
                open.calling = true;
                self.called.insert(tag);
                activation.steps.push(Step::Call(CallStep {
                    tag,
                    nested: Vec::new(),
                    initialized: Vec::new(),
                    outcome: Outcome::Threw(0),
                }));
            }
            UNSEEN => {
                let id = self.methods.get(tag as usize)?;
                activation.unseen.push(tag as usize);
                if id.name == "<clinit>" {
                    self.initializers.insert(id.class.clone(), open.activation);
                }
            }
            RESULT => self.close(open, Outcome::Returned(value)),
            CATCH => self.close(open, Outcome::Threw(value)),
            _ => {
                activation.threw = kind == THROW;
                self.close(open, Outcome::Threw(value));
                stack.pop();
            }
        }
        Some(())
    }

    fn enter(&mut self, stack: &mut Vec<Open>, method: usize) -> Option<()> {
        let activation = self.activations.len();
        let id = self.methods.get(method)?;
        if id.name == "<clinit>" {
            let class = id.class.clone();
            self.initializers.insert(class.clone(), activation);
            match stack.last().map(|caller| self.open_call(caller)) {
                Some(Some(call)) => call.initialized.push(class),
                Some(None) => {}
                None => self.initialized.push(class),
            }
        } else if let Some(caller) = stack.last() {
            self.open_call(caller)?.nested.push(activation);
        } else {
            self.roots.push(activation);
        }
        self.activations.push(Activation {
            method,
            arguments: Vec::new(),
            steps: Vec::new(),
            unseen: Vec::new(),
            threw: false,
        });
        stack.push(Open {
            activation,
            calling: false,
        });
        Some(())
    }

    fn open_call(&mut self, open: &Open) -> Option<&mut CallStep> {
        match self.activations[open.activation].steps.last_mut() {
            Some(Step::Call(call)) if open.calling => Some(call),
            _ => None,
        }
    }

    fn close(&mut self, open: &mut Open, outcome: Outcome) {
        if let Some(call) = self.open_call(open) {
            call.outcome = outcome;
        }
        open.calling = false;
    }

    pub fn method_of(&self, activation: usize) -> &MethodRef {
        &self.methods[self.activations[activation].method]
    }

    /// The activation of a class's initializer, if that ran but is not on the tape.
    pub fn unseen_initializer(&self, class: &str) -> Option<&Activation> {
        let activation = &self.activations[*self.initializers.get(class)?];
        (!activation.unseen.is_empty()).then_some(activation)
    }

    pub fn calls_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.called.contains(&tag(name)))
    }

    /// Adds the methods that ran in an activation and below it.
    pub fn collect_methods(&self, activation: usize, methods: &mut FxHashSet<usize>) {
        methods.insert(self.activations[activation].method);
        methods.extend(&self.activations[activation].unseen);
        for step in &self.activations[activation].steps {
            if let Step::Call(call) = step {
                for &nested in &call.nested {
                    self.collect_methods(nested, methods);
                }
            }
        }
    }
}

fn method(line: &str) -> Option<MethodRef> {
    let mut words = line.split('\t');
    Some(MethodRef {
        class: ClassName::new(words.next()?),
        name: Name::new(words.next()?),
        descriptor: Descriptor::parse(words.next()?)?,
    })
}
