//! What the solver says about faults of each kind, and what its switches take away.

use super::{Suspects, project};
use crate::support::Sandbox;

const COMPARISON: &str = "if (!any_dl_dst &&";

#[test]
fn localizes_the_papers_example_without_coverage() {
    let project = project("paper");
    for switch in [&[][..], &["--no-modular", "--no-abstraction"]] {
        let suspects = Suspects::of(&project, &[switch, &["--no-coverage-ranking"]].concat());
        let explanation = suspects.expect(COMPARISON, "feasible");
        assert!(explanation.contains("sameDestination"), "{explanation}");
        assert!(suspects.rank(COMPARISON) < 5, "{suspects:#?}");
        for innocent in ["priority = 0", "any_dl_dst = true", "if (any_dl_dst !="] {
            suspects.expect(innocent, "refuted");
        }
    }
}

#[test]
fn repairs_the_papers_example_without_coverage() {
    let diff = project("paper").repair(&["--no-coverage-ranking"]).diff();
    assert!(diff.contains("!dl_dst.equals(r.dl_dst)"), "{diff}");
}

#[test]
fn sees_a_fault_through_a_hash_map() {
    let project = project("faults");
    let suspects = Suspects::of(&project, &["--test", "StationsTest"]);
    let explanation = suspects.expect("ports.put(destination", "feasible");
    assert!(explanation.contains("161 instead of 178"), "{explanation}");
    suspects.expect("frames++", "refuted");

    let suspects = Suspects::of(&project, &["--test", "StationsTest", "--no-solver"]);
    assert_eq!(suspects.count("unknown"), suspects.0.len());
}

#[test]
fn solves_for_constants_that_appear_nowhere() {
    let project = project("faults");
    for (test, fixed) in [
        ("LabelsTest", "word & 0xfffff;"),
        ("TunnelsTest", "4789 + tenant"),
    ] {
        let diff = project.repair(&["--test", test]).diff();
        assert!(diff.contains(fixed), "{diff}");
    }
    let without = project.repair(&["--test", "LabelsTest", "--no-solver", "--timeout", "10"]);
    assert!(
        !without.json()["patches"]
            .to_string()
            .contains("word & 0xfffff;")
    );
}

#[test]
fn an_expected_exception_is_the_specification() {
    let suspects = Suspects::of(&project("faults"), &["--test", "TtlTest"]);
    suspects.expect("if (ttl < 0)", "feasible");
}

#[test]
fn refutes_nothing_when_another_thread_takes_part() {
    let suspects = Suspects::of(&project("faults"), &["--test", "MeterTest"]);
    assert_eq!(suspects.count("refuted"), 0, "{suspects:#?}");
    suspects.expect("rate = bytes * 4", "unknown");
}

#[test]
fn a_users_model_settles_what_native_code_hides() {
    let project = project("faults");
    let suspects = Suspects::of(&project, &["--test", "DigestsTest"]);
    let explanation = suspects.expect("int shifted", "unknown");
    assert!(explanation.contains("Adler32"), "{explanation}");

    let modelled = ["--test", "DigestsTest", "--models", "models"];
    Suspects::of(&project, &modelled).expect("int shifted", "feasible");
    let ablated = [&modelled[..], &["--no-abstraction"]].concat();
    Suspects::of(&project, &ablated).expect("int shifted", "unknown");

    project.replace("models/AdlerModel.java", "low = 1;", "low = 2;");
    Suspects::of(&project, &modelled).expect("int shifted", "unknown");

    project.replace("models/AdlerModel.java", "low = 2;", "low = two;");
    let run = project.netrep(&[&["localize"], &modelled[..]].concat());
    run.expect_error(&["model does not compile", "AdlerModel.java"]);
}

#[test]
fn replays_injected_mocks() {
    let jars = [
        "org.junit.jupiter:junit-jupiter:5.13.4",
        "org.mockito:mockito-core:5.20.0",
    ];
    let project = Sandbox::of("solver/mocks").with_jars(&jars);
    let suspects = Suspects::of(&project, &["--test", "ForwarderTest#lastPortIsValid"]);
    suspects.expect("return port < count", "feasible");
    suspects.expect("frames += 2", "refuted");

    // What a mock does with another argument is not known, so that is not refuted.
    let suspects = Suspects::of(&project, &["--test", "ForwarderTest#sendsToTheLastPort"]);
    suspects.expect("int last", "unknown");
    suspects.expect("frames++", "refuted");
}

#[test]
fn spares_statements_whose_fault_no_single_value_stands_for() {
    let project = project("faults");
    for (test, spared, why) in [
        ("bothFields", "int high", "with one on line"),
        ("bothLengths", "rest = data", "shares a constant"),
        ("portWith*", "int upper", "with one on line"),
        ("sixOctets", "int value = 0", "wider type"),
    ] {
        let suspects = Suspects::of(&project, &["--test", &format!("FieldsTest#{test}")]);
        let explanation = suspects.expect(spared, "unknown");
        assert!(explanation.contains(why), "{explanation}");
        suspects.expect("reads++", "refuted");
    }
}

#[test]
fn spares_initial_state_and_the_users_of_a_constant() {
    let suspects = Suspects::of(&project("spared"), &["--test", "StateTest"]);
    for (spared, why) in [
        ("atLineStart = false", "has no model"),
        ("return segments <= SIZE", "past its line"),
        ("return HOPS", "shares a constant"),
    ] {
        let explanation = suspects.expect(spared, "unknown");
        assert!(explanation.contains(why), "{explanation}");
    }
    suspects.expect("octets++", "refuted");
}

#[test]
fn spares_a_call_that_needs_another_overload() {
    let suspects = Suspects::of(&project("spared"), &["--test", "OverloadsTest"]);
    suspects.expect("text.append(octet)", "unknown");
    for (call, how) in [
        ("put(length)", "it called put instead"),
        ("this(false)", "it called another constructor"),
    ] {
        let explanation = suspects.expect(call, "feasible");
        assert!(explanation.contains(how), "{explanation}");
    }
    suspects.expect("words++", "refuted");
}

#[test]
fn a_long_initializer_is_taken_as_recorded() {
    let suspects = Suspects::of(&project("tables"), &["--test", "PortsTest#weighs"]);
    let explanation = suspects.expect("return base - 1", "feasible");
    assert!(explanation.contains("10 instead of 8"), "{explanation}");
    suspects.expect("lookups++", "refuted");
    for unseen in ["return n * n", "static int count"] {
        let explanation = suspects.expect(unseen, "unknown");
        assert!(
            explanation.contains("initializer of Squares"),
            "{explanation}"
        );
    }
}

#[test]
fn an_initializer_with_no_room_for_the_tape_is_taken_as_recorded() {
    let project = project("tables");
    let names: Vec<_> = (0..4000).map(|n| format!("square({})", n % 100)).collect();
    let table = format!("{{{}}};", names.join(", "));
    project.replace(
        "src/main/java/Squares.java",
        "new int[Sizes.count];",
        &table,
    );
    let suspects = Suspects::of(&project, &["--test", "PortsTest#weighs"]);
    suspects.expect("return base - 1", "feasible");
    suspects.expect("last = TABLE", "unknown");
}

#[test]
fn the_slice_tells_containers_apart() {
    let suspects = Suspects::of(&project("tables"), &["--test", "PortsTest#opens"]);
    for unrelated in ["static final Key HOST", "DEFAULTS.put"] {
        let explanation = suspects.expect(unrelated, "refuted");
        assert!(
            explanation.contains("Nothing that it does"),
            "{explanation}"
        );
    }
    let fault = &suspects.0[suspects.rank("static final Key PORT")];
    assert_ne!(fault["verdict"], "refuted");
}

#[test]
fn follows_a_comparison_within_a_tolerance() {
    let suspects = Suspects::of(&project("tables"), &["--test", "PortsTest#shares"]);
    let explanation = suspects.expect("return used / 10", "feasible");
    assert!(explanation.contains("0.5 instead of 0"), "{explanation}");
}

#[test]
fn spares_a_statement_that_repeats_a_blamed_call() {
    let suspects = Suspects::of(&project("spared"), &["--test", "ChoiceTest"]);
    suspects.expect("chosen = option", "feasible");
    let explanation = suspects.expect("if (chosen == null", "unknown");
    assert!(explanation.contains("repeats a call"), "{explanation}");
    suspects.expect("attempts++", "refuted");
}
