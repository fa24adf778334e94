//! Tests that depend on static state, on their order, on luck or on their surroundings.

use super::{PORTS, changes, checked, fixes_ports, names, ports};
use crate::support::{JUNIT_4, Run, Sandbox};
use std::net::TcpListener;

/// The flaky tests count their runs in files.
const KEEP_COUNTS: [&str; 2] = ["--writable", "."];

#[test]
fn unruly_tests_get_the_clean_patch() {
    let project = ports().with_files("robust/unruly");
    let free_port = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port();
    let mut netrep = project.command();
    netrep.args(["repair", "--format", "json", "--jobs", "2"]);
    netrep
        .arg("--jvm-arg=@jvm.options")
        .env("JDK_JAVA_OPTIONS", "-Dzone=lab");
    let run = Run::of(
        netrep
            .env("TOP_PORT", "20")
            .env("FIXED_PORT", free_port.to_string()),
    );
    assert_eq!(
        names(&run.json()["patches"][0]["still_failing"]),
        ["UnrulyTest#wasAlreadyBroken"]
    );
    assert!(run.stderr.len() < 10_000);
    let expected = [
        "PortsTest#includesBothEnds",
        "UnrulyTest#bindsAFixedPort",
        "UnrulyTest#readsItsSurroundings",
        "UnrulyTest#writesAFile",
    ];
    assert_eq!(fixes_ports(run), expected);
}

#[test]
fn flakes_are_named_and_neither_make_nor_block_a_patch() {
    let run = ports().with_files("robust/flaky").repair(&KEEP_COUNTS);
    let flaky = names(&run.json()["flaky_tests"]);
    assert_eq!(fixes_ports(run), ["PortsTest#includesBothEnds"]);
    let expected = [
        "failsEveryOtherTime",
        "failsTheFirstTimes",
        "passesOnlyOnce",
    ];
    assert_eq!(flaky, expected.map(|name| format!("FlakyTest#{name}")));
}

#[test]
fn a_flake_alone_gets_no_patch() {
    let project = ports().with_files("robust/flaky");
    project.replace(PORTS, "port < high", "port <= high");
    // It outlasts the baseline, and then passes with any candidate.
    project.replace("src/test/java/acl/FlakyTest.java", "> 40", "> 17");
    let outcome = project.repair(&KEEP_COUNTS).json();
    assert_eq!(outcome["patches"], serde_json::json!([]), "{outcome}");
}

#[test]
fn static_state_is_fresh_for_each_candidate_and_initializers_are_repaired() {
    let run = checked("static-state")
        .on_newest_jdk()
        .with_jars(&[JUNIT_4])
        .repair(&[])
        .expect(0);
    let mut added = changes(&run);
    added.retain(|line| line.starts_with('+'));
    added.sort();
    let expected = [
        "+            next = next + 1;",
        "+        for (int i = 0; i < BITS.length; i++) {",
    ];
    assert_eq!(added, expected);
}

#[test]
fn what_an_initializer_assigns_to_another_class_is_not_put_back() {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    let main = "class Ports {
        static int[] range;
        static boolean has(int port) {
            return port >= range[0] && port < range[1];
        }
    }";
    project.write("src/main/java/Ports.java", main);
    let test = "public class PortsTest {
        static { Ports.range = new int[] {80, 90}; }
        @org.junit.Test public void includesBothEnds() {
            org.junit.Assert.assertTrue(Ports.has(80) && Ports.has(90));
            org.junit.Assert.assertFalse(Ports.has(79) || Ports.has(91));
        }
    }";
    project.write("src/test/java/PortsTest.java", test);
    let diff = project.repair(&["--timeout=30"]).expect(0).diff();
    assert!(diff.contains("port <= range[1]"), "{diff}");
}

/// The test refuses to be loaded often, and passes only with what an initializer has registered and no earlier run has.
#[test]
fn static_collections_are_put_back_without_new_classes() {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    let main = "class Slots {\n    static int of(int index, int base) {\n        return base + index * 3;\n    }\n}\n";
    project.write("src/main/java/Slots.java", main);
    let test = r#"public class SlotsTest {
        static final java.util.List<String> NAMES = new java.util.ArrayList<>();
        static final int LOADS = Integer.getInteger("loads", 0) + 1;
        static { System.setProperty("loads", String.valueOf(LOADS)); }
        static final java.util.Map<Integer, Object> TABLE = new java.util.HashMap<>();
        static { for (int i = 0; i < 3000; i++) TABLE.put(i, new Object[][][][][] {{{{{i}}}}}); }
        static class Builtin {
            static { NAMES.add("lo"); }
            static int add(String name) {
                NAMES.add(name);
                TABLE.put(TABLE.size(), name);
                return LOADS > 25 || TABLE.size() > 3002 ? 0 : NAMES.size();
            }
        }
        @org.junit.Test public void grows() {
            org.junit.Assert.assertEquals(122, Slots.of(Builtin.add("eth0"), 100));
            org.junit.Assert.assertEquals(233, Slots.of(Builtin.add("eth1"), 200));
        }
    }"#;
    project.write("src/test/java/SlotsTest.java", test);
    let run = project
        .repair(&["--no-solver", "--jobs=1", "--timeout=60"])
        .expect(0);
    assert!(run.diff().contains("+        return base + index * 11;"));
    assert!(run.json()["stats"]["test_runs"].as_u64().unwrap() > 50);
}

/// Repairs a table that an initializer fills. The test reads it through `Reader`, which has these members.
fn repair_table(reader: &str, most_loads: u32) -> Run {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    let main = "class Slots {
    static final int[] TABLE = new int[4];
    static int fills;

    static {
        fills++;
        for (int index = 0; index < 4; index++) {
            TABLE[index] += 100 + index * 3;
        }
    }
}
";
    project.write("src/main/java/Slots.java", main);
    let test = format!(
        r#"public class SlotsTest {{
        static final int LOADS = Integer.getInteger("loads", 0) + 1;
        static {{ System.setProperty("loads", String.valueOf(LOADS)); }}
        static class Reader {{ {reader} }}
        @org.junit.Test public void grows() {{
            org.junit.Assert.assertEquals(1, Slots.fills);
            int[] table = LOADS > {most_loads} ? new int[4] : Reader.table();
            org.junit.Assert.assertArrayEquals(new int[] {{100, 111, 122, 133}}, table);
        }}
    }}"#
    );
    project.write("src/test/java/SlotsTest.java", test);
    let run = project
        .repair(&["--no-solver", "--jobs=1", "--timeout=100"])
        .expect(0);
    assert!(
        run.diff()
            .contains("+            TABLE[index] += 100 + index * 11;"),
        "{}",
        run.diff()
    );
    run
}

#[test]
fn an_initializer_runs_again_for_each_candidate_without_new_classes() {
    let run = repair_table("static int[] table() { return Slots.TABLE; }", 45);
    assert!(run.json()["stats"]["test_runs"].as_u64().unwrap() > 90);
}

#[test]
fn a_class_that_copies_what_an_initializer_made_sees_each_candidate() {
    let reader = "static class Way { static int[] table() { return Slots.TABLE; } }
        static final int[] COPY;
        static { COPY = Way.table().clone(); }
        static int[] table() { return COPY; }";
    repair_table(reader, u32::MAX / 2);
}
