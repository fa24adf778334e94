//! Rebuilds a term for the case that one change is made and no other, which folds most of it.

use super::term::{Op, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// The switches of all the changes of an encoding.
pub struct Switches(FxHashSet<u32>);

impl FromIterator<Term> for Switches {
    fn from_iter<I: IntoIterator<Item = Term>>(switches: I) -> Self {
        Self(switches.into_iter().map(|switch| switch.node).collect())
    }
}

struct Restriction<'a> {
    terms: &'a mut Terms,
    hypothesis: u64,
    switches: &'a Switches,
    on: Term,
    done: FxHashMap<u32, Term>,
}

impl Terms {
    /// `term` under hypothesis number `index`, with `on` true and the other switches false.
    pub fn with_only(&mut self, term: Term, index: usize, switches: &Switches, on: Term) -> Term {
        let mut restriction = Restriction {
            terms: self,
            hypothesis: 1 << index,
            switches,
            on,
            done: FxHashMap::default(),
        };
        restriction.rebuild(term)
    }
}

impl Restriction<'_> {
    fn rebuild(&mut self, term: Term) -> Term {
        if term.varies & self.hypothesis == 0 {
            return term.recorded();
        }
        if let Some(&done) = self.done.get(&term.node) {
            return done;
        }
        let rebuilt = match self.terms.op(term) {
            Op::Hypothesis => Term::TRUE,
            Op::Free if self.switches.0.contains(&term.node) => Term::truth(term == self.on),
            Op::Free => term,
            Op::Not(a) => {
                let a = self.rebuild(a);
                self.terms.not(a)
            }
            Op::And(a, b) => match self.rebuild(a) {
                Term::FALSE => Term::FALSE,
                a => {
                    let b = self.rebuild(b);
                    self.terms.and(a, b)
                }
            },
            Op::Ite(condition, a, b) => match self.rebuild(condition) {
                Term::TRUE => self.rebuild(a),
                Term::FALSE => self.rebuild(b),
                condition => {
                    let (a, b) = (self.rebuild(a), self.rebuild(b));
                    self.terms.ite(condition, a, b)
                }
            },
            Op::Equal(a, b) => self.both(a, b, Terms::equal),
            Op::Less(a, b) => self.both(a, b, Terms::less),
            Op::Binary(op, a, b) => self.both(a, b, |terms, a, b| terms.masked(op, a, b)),
            Op::Resize {
                of,
                bits,
                signed,
                width,
            } => {
                let of = self.rebuild(of);
                self.terms.resize(of, bits, signed, width)
            }
        };
        self.done.insert(term.node, rebuilt);
        rebuilt
    }

    fn both(&mut self, a: Term, b: Term, make: impl Fn(&mut Terms, Term, Term) -> Term) -> Term {
        let (a, b) = (self.rebuild(a), self.rebuild(b));
        make(self.terms, a, b)
    }
}
