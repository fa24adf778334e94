//! What changes do by form and types, and the calls that no candidate may bring in.

use super::javac::Java;
use super::ranked::describe;
use netrep::source::outline::NodeId;
use netrep::synthesize::{Candidate, Fact, File, Hints, candidates};

/// All candidates of the file up to a cost, each with what it does.
pub fn all(file: &File<'_>, statements: &[NodeId], limit: f64) -> Vec<(String, Candidate)> {
    let all = statements
        .iter()
        .flat_map(|statement| candidates(file, *statement, &Hints::default(), limit));
    all.map(|candidate| (describe(file, &candidate), candidate))
        .collect()
}

#[test]
fn each_fact_holds_of_its_example_and_no_other_does() {
    use Fact::*;
    let examples: [(&str, &[Fact]); 9] = [
        ("replaces `i < count` with `i <= count`", &[]),
        (
            "replaces `i < count` with `false`",
            &[ConstantCondition, DeadCode, LeavesUnused],
        ),
        (
            "replaces `type == PONG` with `type != PONG`",
            &[InvertsCondition],
        ),
        (
            "replaces `height` with `depth`",
            &[LeavesUnused, UsesUnused],
        ),
        ("replaces `PONG` with `SPARE`", &[LeavesUnused, UsesUnused]),
        (
            "replaces `to - from` with `from - to`",
            &[ExchangesArguments],
        ),
        ("deletes `total += in.readShort();`", &[DropsEffect]),
        (
            "replaces `data[1] | 0xff` with `data[1] & 0xff`",
            &[AgreesWithParallel],
        ),
        (
            "replaces `data[0] & 0xff` with `data[0] ^ 0xff`",
            &[DisagreesWithParallel],
        ),
    ];
    Java::of("candidates/Facts.java").each(|file, statements| {
        let all = all(&file, statements, 4.5);
        for (what, expected) in examples {
            let (_, candidate) = all.iter().find(|(text, _)| text == what).expect(what);
            let facts = file.facts(&candidate.changes);
            assert_eq!(
                facts.keys().copied().collect::<Vec<_>>(),
                expected,
                "{what}: {facts:?}"
            );
        }
    });
}

#[test]
fn a_compiled_candidate_brings_in_no_harmful_class() {
    Java::of("candidates/Harm.java").each(|file, statements| {
        let swaps = |statement: usize| {
            all(&file, &statements[statement..=statement], 7.5)
                .iter()
                .any(|(text, _)| text.contains("`output` classes"))
        };
        assert!(!swaps(0), "a FileOutputStream would empty the file");
        assert!(swaps(1));
    });
}
