//! What changes do by form and types, and the calls that no candidate may bring in.

use super::javac::Java;
use super::ranked::describe;
use netrep::source::outline::NodeId;
use netrep::synthesize::{Candidate, Comparison, Fact, File, Hints, candidates, compare};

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
    let examples: [(&str, &[Fact]); 17] = [
        ("replaces `mtu` with `HEADER`", &[PinsField]),
        ("inserts `mtu = HEADER;`", &[PinsField]),
        ("inserts `mtu = 0;`", &[]),
        (
            "replaces `!second.startsWith( label)` with `second.startsWith( label)`",
            &[InvertsCondition, DisagreesWithParallel],
        ),
        ("replaces `twice` with `null`", &[LeavesUnused]),
        ("replaces `7` with `8`", &[MovesBaseCase]),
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
        (
            "replaces `size != wanted` with `size == wanted`",
            &[InvertsCondition, InvertsCheck],
        ),
        ("replaces `phase` with `turn`", &[LeavesUnused, MixesRoles]),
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

#[test]
fn nothing_is_offered_that_plainly_switches_code_off_or_reads_badly() {
    Java::of("candidates/Facts.java").each(|file, statements| {
        let all = all(&file, statements, 4.5);
        let is_offered = |end: &str| all.iter().any(|(text, _)| text.ends_with(end));
        assert!(is_offered("with `i != count`") && is_offered("with `in.readUnsignedByte() <= 0`"));
        for end in [
            "with `i > count`",
            "with `in.readUnsignedByte() < 0`",
            "with `in.readUnsignedByte() >= 0`",
            "with `type == PING && type == PONG`",
            "with `type != PING`",
            "`type == PING` with `false`",
            "with `width * height * 1`",
            "`0xff` with `0x00`",
        ] {
            assert!(!is_offered(end), "{end}");
        }
    });
}

#[test]
fn nothing_is_offered_that_must_throw_or_that_a_state_makes_constant() {
    Java::of("candidates/Facts.java").each(|file, statements| {
        let all = all(&file, statements, 4.5);
        for (end, is_offered) in [
            ("with `text == null && text.isEmpty()`", false),
            ("`text == null` with `text != null`", false),
            ("`name != null` with `name == null`", false),
            ("`cells == null` with `cells != null`", false),
            ("with `phase <= CLOSED`", false),
            ("`theirs` with `theirs & 0xffff`", false),
            ("with `phase != CLOSED`", true),
            ("`name == null` with `name != null`", true),
            // The call may set the field before it is used.
            ("`label != null` with `label == null`", true),
        ] {
            assert_eq!(
                all.iter().any(|(text, _)| text.ends_with(end)),
                is_offered,
                "{end}"
            );
        }
    });
}

#[test]
fn two_candidates_are_equivalent_only_if_no_input_parts_them() {
    Java::of("candidates/Rivals.java").each(|file, statements| {
        let all = all(&file, statements, 4.5);
        let changes = |end: &str| &all.iter().find(|(text, _)| text.ends_with(end)).expect(end).1.changes;
        let of = |a, b| compare(&file, changes(a), changes(b));
        assert_eq!(of("with `size <= 5`", "`5` with `6`"), Comparison::Equivalent);
        assert_eq!(of("`3` with `2`", "`count * 3` with `count * 3 - count`"), Comparison::Equivalent);
        assert!(matches!(of("with `size <= 5`", "`5` with `7`"), Comparison::Differ(input) if input == "`size` is 6"));
        // No input is given that a state or an earlier check rules out.
        assert_eq!(of("with `mode != IDLE`", "with `mode > IDLE`"), Comparison::Unknown);
        assert_eq!(of("`port == 0` with `port != 0`", "`port == 0` with `port > 0`"), Comparison::Unknown);
        // Only an overflow parts these.
        assert!(matches!(of("`0` with `b`", "`a` with `a - b`"), Comparison::Differ(_)));
    });
}
