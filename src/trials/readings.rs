//! Finds the values that a failing test brings to a statement.

use super::bench::{ORIGINAL, Trials};
use super::budget::{TRUST, is_endless, is_heavy};
use super::sketched::Sketched;
use crate::error::Result;
use crate::synthesize::Lowering;
use crate::term::program::OpId;
use crate::workspace::Slot;
use rustc_hash::FxHashSet;

const MOST_VALUES: usize = 6;

impl Trials<'_> {
    /// A sentence on what the statement read when the cheapest failing test last ran it.
    pub fn readings(
        &self,
        slot: &mut Slot<'_>,
        sketched: &Sketched<'_>,
        site: usize,
    ) -> Result<Option<String>> {
        let test = self.focus(&[site]).map(|test| &self.baseline.failing[test]);
        let test = test.filter(|test| !is_heavy(test) && !is_endless(test));
        let Some((test, statement)) = test.zip(sketched.statements.get(&site)) else {
            return Ok(None);
        };
        let changes = sketched.file.restatements(*statement);
        let mut lowered = self.lower(sketched, [&changes[..]].into_iter());
        lowered
            .terms
            .retain(|(number, terms)| *number != ORIGINAL && !terms.is_empty());
        if lowered.terms.is_empty() {
            return Ok(None);
        }
        let program = lowered.lowering.program.clone();
        let trial = self.trial(program, lowered.terms, test, TRUST, lowered.fresh);
        let runner = slot.runner(test.class.suite)?;
        runner.ensure_loaded(&lowered.overlay)?;
        let mut values: Vec<String> = (runner.readings(&trial)?.iter().flatten())
            .flat_map(|(hole, values)| spell(&lowered.lowering, *hole, values))
            .collect();
        let mut seen = FxHashSet::default();
        values.retain(|value| seen.insert(value.clone()));
        values.truncate(MOST_VALUES);
        Ok((!values.is_empty()).then(|| {
            format!(
                "When {} last gets here, {}.",
                test.name(),
                values.join(", ")
            )
        }))
    }
}

/// "`x` is 3" for the first few of a hole's values that a reader can use.
pub(super) fn spell(lowering: &Lowering<'_>, hole: u32, values: &[(OpId, String)]) -> Vec<String> {
    let show = |(op, value): &(OpId, String)| {
        // A worker puts a string in quotes, and leaves its invisible characters as they are.
        let text = value
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let value = text.map_or_else(|| value.clone(), |text| format!("{text:?}"));
        Some(format!("`{}` is {value}", lowering.spell(hole, *op)?))
    };
    (values.iter())
        .filter(|(_, value)| !value.is_empty() && !value.starts_with("an instance of"))
        .filter_map(show)
        .take(MOST_VALUES)
        .collect()
}
