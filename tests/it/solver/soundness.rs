//! The statement that a mutation changed is never refuted, since undoing it passes the test.

use super::Suspects;
use super::containers::CONTAINERS;
use super::generator::Program;
use super::objects::{Object, STATE, Template};
use crate::support::{JUNIT_4, Sandbox};
use std::env;
use std::fmt::Write;
use std::ops::Range;

/// Half of the mutations do not show, which leaves about as many tests as the solver replays.
const PROGRAMS: u64 = 8;
/// Nearly all of these show their fault.
const OBJECTS: u64 = 5;

/// `NETREP_SEEDS=FROM..TO` runs other seeds than the first few.
pub fn seeds(few: u64) -> Range<u64> {
    let given = env::var("NETREP_SEEDS").ok();
    let range = given.as_deref().and_then(|range| range.split_once(".."));
    range.map_or(1..few + 1, |(from, to)| {
        from.parse().unwrap()..to.parse().unwrap()
    })
}

#[test]
fn never_refutes_the_mutated_statement() {
    let (mut mutants, mut feasible, mut refuted, mut all) = (0, 0, 0, 0);
    for seed in seeds(4) {
        let project = Sandbox::empty().with_jars(&[JUNIT_4]);
        let programs: Vec<_> = (0..PROGRAMS)
            .map(|i| Program::generate(seed * PROGRAMS + i))
            .collect();
        let mut tests = String::from("public class MutantsTest {\n");
        for (i, program) in programs.iter().enumerate() {
            let (mutant, original) = (format!("Mutant{i}"), format!("Original{i}"));
            project.write(
                format!("src/main/java/{mutant}.java"),
                program.source(&mutant, true),
            );
            project.write(
                format!("src/test/java/{original}.java"),
                program.source(&original, false),
            );
            let call = &program.call;
            let check = format!("assertEquals({original}.{call}, {mutant}.{call})");
            writeln!(
                tests,
                "@org.junit.Test public void test{i}() {{ org.junit.Assert.{check}; }}"
            )
            .unwrap();
        }
        project.write("src/test/java/MutantsTest.java", tests + "}\n");
        let switch = [&[][..], &["--no-abstraction"], &[], &["--no-modular"]][seed as usize % 4];
        let suspects = Suspects::of(&project, switch);
        for (i, program) in programs.iter().enumerate() {
            let file = format!("src/main/java/Mutant{i}.java");
            let mut own = suspects.0.iter().filter(|it| it["file"] == file);
            if let Some(mutated) = own.find(|it| it["line"] == program.mutated_line()) {
                let source = program.source("Mutant", true);
                assert_ne!(
                    mutated["verdict"], "refuted",
                    "seed {seed}, {}: {mutated:#}\n{source}",
                    program.call
                );
                mutants += 1;
                feasible += usize::from(mutated["verdict"] == "feasible");
            }
        }
        refuted += suspects.count("refuted");
        all += suspects.0.len();
    }
    println!("{mutants} mutants, {feasible} feasible; {refuted} of {all} statements refuted");
    assert!(
        feasible * 5 >= mutants && mutants > 0,
        "{feasible} of {mutants}"
    );
    assert!(refuted * 10 >= all, "{refuted} of {all}");
}

/// The faults are in a constant that several methods use, in a constructor, in the choice of an
/// overload, in a long condition, and in statements that one test runs with different needs.
#[test]
fn never_refutes_the_fault_of_an_object() {
    never_refutes_a_fault_in(&STATE, seeds(4));
}

/// The faults make two names share a container or an array that they should not, or the reverse.
#[test]
fn never_refutes_a_fault_of_aliasing() {
    never_refutes_a_fault_in(&CONTAINERS, seeds(8));
}

fn never_refutes_a_fault_in(template: &Template, seeds: Range<u64>) {
    let (mut faults, mut refuted, mut all) = (0, 0, 0);
    for seed in seeds.clone() {
        let project = Sandbox::empty().with_jars(&[JUNIT_4]);
        let objects: Vec<_> = (0..OBJECTS)
            .map(|i| Object::generate(template, seed * OBJECTS + i))
            .collect();
        let mut tests = String::from("public class MutantsTest {\n");
        for (i, object) in objects.iter().enumerate() {
            let (mutant, original) = (format!("Mutant{i}"), format!("Original{i}"));
            project.write(
                format!("src/main/java/{mutant}.java"),
                object.source(&mutant, true),
            );
            project.write(
                format!("src/test/java/{original}.java"),
                object.source(&original, false),
            );
            writeln!(
                tests,
                "@org.junit.Test public void test{i}() throws Exception {{"
            )
            .unwrap();
            writeln!(
                tests,
                "{original} o = new {original}(); {mutant} m = new {mutant}();"
            )
            .unwrap();
            writeln!(tests, "{} }}", object.test).unwrap();
        }
        project.write("src/test/java/MutantsTest.java", tests + "}\n");
        let suspects = Suspects::of(&project, &[]);
        for (i, object) in objects.iter().enumerate() {
            let (file, lines) = (
                format!("src/main/java/Mutant{i}.java"),
                object.faulty_lines(),
            );
            let faulty: Vec<_> = (suspects.0.iter())
                .filter(|it| it["file"] == file && lines.iter().any(|&line| it["line"] == line))
                .collect();
            assert!(
                faulty.is_empty() || faulty.iter().any(|it| it["verdict"] != "refuted"),
                "seed {seed}: {faulty:#?}\n{}\n{}",
                object.source("Mutant", true),
                object.test
            );
            faults += usize::from(!faulty.is_empty());
        }
        refuted += suspects.count("refuted");
        all += suspects.0.len();
    }
    println!("{faults} faults; {refuted} of {all} statements refuted");
    assert!(faults * 2 >= seeds.count() * OBJECTS as usize, "{faults}");
    assert!(refuted * 10 >= all, "{refuted} of {all}");
}
