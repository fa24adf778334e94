//! What the tests of one class did in one run, and how two runs compare.

use crate::jvm::protocol::{TestResult, TestVerdict};
use crate::term::test_id::method_of;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone, Default)]
pub struct Tally {
    /// The ids under which no test did anything but pass.
    pub passed: BTreeSet<String>,
    /// Those of failed tests, and of classes and containers that failed by themselves.
    pub failed: BTreeSet<String>,
    /// Code decides which of its tests run, so only a run without the patch tells whether all did.
    pub may_be_short: bool,
}

impl Tally {
    pub fn of(results: &[TestResult]) -> Self {
        let ids = |wanted: fn(&TestResult) -> bool| -> BTreeSet<String> {
            let results = results.iter().filter(|result| wanted(result));
            results.map(|result| result.id.clone()).collect()
        };
        let is_chosen_by_code = |result: &TestResult| {
            result.verdict == TestVerdict::Skipped || result.name().contains('[')
        };
        Self {
            passed: &ids(|result| result.verdict == TestVerdict::Passed)
                - &ids(|result| result.verdict != TestVerdict::Passed),
            failed: ids(TestResult::failed),
            may_be_short: results.is_empty() || results.iter().any(is_chosen_by_code),
        }
    }

    /// The ids that passed before and do not now, and the names of the methods and containers that
    /// have more failures than before. The latter catches rows whose ids change between runs.
    pub fn worse_than(&self, before: &Self) -> BTreeSet<String> {
        let mut more: BTreeMap<&str, isize> = BTreeMap::new();
        for (ids, sign) in [(&self.failed, 1), (&before.failed, -1)] {
            for id in ids.iter().filter(|id| !before.passed.contains(*id)) {
                *more.entry(method_of(id)).or_default() += sign;
            }
        }
        let more = more.into_iter().filter(|(_, count)| *count > 0);
        let lost = before.passed.difference(&self.passed).cloned();
        lost.chain(more.map(|(method, _)| method.into())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use TestVerdict::{Failed, Passed, Skipped};

    fn worse(before: &[(&str, TestVerdict)], after: &[(&str, TestVerdict)]) -> Vec<String> {
        let tally = |tests: &[(&str, TestVerdict)]| {
            let result = |&(id, verdict): &(&str, _)| TestResult {
                id: id.into(),
                verdict,
                ..TestResult::default()
            };
            Tally::of(&tests.iter().map(result).collect::<Vec<_>>())
        };
        tally(after)
            .worse_than(&tally(before))
            .into_iter()
            .collect()
    }

    #[test]
    fn a_test_that_passed_must_pass_again() {
        for after in [&[("A#a", Failed)][..], &[("A#a", Skipped)], &[]] {
            assert_eq!(worse(&[("A#a", Passed)], after), ["A#a"]);
        }
    }

    #[test]
    fn a_new_failure_counts_and_an_old_one_does_not() {
        assert_eq!(worse(&[], &[("A#(class)\tA", Failed)]), ["A#(class)"]);
        assert_eq!(worse(&[("A#a", Skipped)], &[("A#a", Failed)]), ["A#a"]);
        assert!(worse(&[("A#a[x]", Failed)], &[("A#a[y]", Failed)]).is_empty());
        assert_eq!(
            worse(
                &[("A#a[x]", Failed)],
                &[("A#a[y]", Failed), ("A#a[z]", Failed)]
            ),
            ["A#a"]
        );
    }
}
