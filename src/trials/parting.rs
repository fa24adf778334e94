//! Finds an input of the tests on which two candidates differ.

use super::bench::{ORIGINAL, Trials};
use super::budget::TRUST;
use super::readings::spell;
use super::sketched::Sketched;
use crate::error::Result;
use crate::synthesize::Change;
use crate::workspace::Slot;

impl Trials<'_> {
    /// Values that a test brings to the code on which two candidates behave differently.
    pub fn parting(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        a: &[Change],
        b: &[Change],
    ) -> Result<Option<String>> {
        let lowered = self.lower(sketched, [a, b].into_iter());
        let passing = self.passing(&[sketched.sites_of(a), sketched.sites_of(b)].concat());
        for test in self
            .baseline
            .failing
            .iter()
            .chain(passing)
            .filter(|_| lowered.terms.len() == 3)
            .take(20)
        {
            let decisions =
                self.decide(slot, &lowered, test, TRUST, |number| number != ORIGINAL)?;
            if let Some(parting) = decisions.into_iter().find_map(|decision| decision.parting) {
                let values = spell(&lowered.lowering, parting.hole, &parting.values);
                let when = if values.is_empty() {
                    String::new()
                } else {
                    format!(" when {}", values.join(", "))
                };
                return Ok(Some(format!(
                    "they differ in {}{when}, but that test does not check the difference",
                    test.name()
                )));
            }
        }
        Ok(None)
    }
}
