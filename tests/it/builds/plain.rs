//! Plain trees and descriptions, which need no build tool.

use super::{NETREP, Says, example, failing_tests, run, tool};
use crate::support::{JUNIT_4, Run, Sandbox};
use netrep::project::{self, Overrides};
use serde_json::json;
use std::path::PathBuf;

/// A zip file with no entries.
const EMPTY_JAR: &[u8] = b"PK\x05\x06\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

#[test]
fn the_firewall_is_repaired_with_no_environment_and_from_a_description() {
    let tree = example("firewall").with_jars(&[JUNIT_4]);
    let mut bare = tool(&tree, NETREP, &["repair", "--format", "diff"]);
    let diff = Run::of(bare.env_clear()).expect(0).stdout;
    let fixes = [
        "!source.equals(packet.source)",
        "!packet.source.equals(source)",
    ];
    assert!(
        fixes
            .iter()
            .any(|fix| diff.contains(&format!("if ({fix}) {{"))),
        "{diff}"
    );

    let at = |path: &str| tree.root.join(path);
    let module = json!({
        "sources": [at("src/main/java")],
        "test_sources": [at("src/test/java")],
        "test_classpath": [at("lib/junit-4.13.2.jar"), at("lib/hamcrest-core-1.3.jar")],
    });
    let description =
        json!({"schema": 1, "root": tree.root, "work_dir": at("out"), "modules": [module]});
    tree.write("own.json", description.to_string());
    let described = run(
        &tree,
        NETREP,
        &["repair", "--description=own.json", "--format=diff"],
    );
    assert_eq!(described.expect(0).stdout, diff);
}

#[test]
fn a_heavy_test_that_passed_in_the_build_is_not_taken_for_an_endless_one() {
    passes_though_heavy("Main.spin(1_000_000_000);", &["RedTest"]);
}

#[test]
fn an_exhaustive_test_is_not_taken_for_an_endless_one() {
    passes_though_heavy(
        "for (int i = 0; i < 100_000; i++) {\nMain.spin(1000);\n}",
        &[],
    );
}

/// The work takes more steps than a test may take in a worker, and then a sixth of the limit passes.
fn passes_though_heavy(work: &str, last_failed: &[&str]) {
    let tree = Sandbox::empty().with_jars(&[JUNIT_4]);
    let spin =
        "static long spin(int n) { long x = 1; for (int i = 0; i < n; i++) { x ^= i; } return x; }";
    tree.write("main/Main.java", format!("class Main {{ {spin} }}"));
    for (class, body) in [
        ("Heavy", format!("{work} Thread.sleep(5500);")),
        ("Red", "throw new Exception();".into()),
    ] {
        let test = format!(
            "public class {class}Test {{ @org.junit.Test public void it() throws Exception {{ {body} }} }}"
        );
        tree.write(format!("tests/{class}Test.java"), test);
    }
    let at = |file: &str| tree.path(file);
    let module = json!({
        "sources": [at("main")],
        "test_sources": [at("tests")],
        "test_classpath": [at("lib/junit-4.13.2.jar"), at("lib/hamcrest-core-1.3.jar")],
        "last_failed": last_failed,
    });
    let description =
        json!({"schema": 1, "root": tree.root, "work_dir": at("out"), "modules": [module]});
    tree.write("own.json", description.to_string());
    let arguments = [
        "localize",
        "--description=own.json",
        "--test-timeout=30",
        "--format=json",
    ];
    let report = run(&tree, NETREP, &arguments).expect(0).json();
    assert_eq!(failing_tests(&report), ["RedTest#it"]);
}

#[test]
fn an_ant_tree_with_a_pom_is_read_without_maven() {
    let tree = example("firewall");
    tree.write("build.xml", "<project/>");
    tree.write("pom.xml", "Maven would refuse this");
    tree.write("src/main/resources/rules.txt", "");
    tree.write("lib/gen-java/a/b/Stub.java", "// Generated.\npackage a.b;");
    for jar in [
        "guava-9.0",
        "more/guava-20.0",
        "guava-20.0-sources",
        "args-1",
    ] {
        tree.write(format!("lib/{jar}.jar"), EMPTY_JAR);
    }
    let project = project::describe(&tree.root, &Overrides::default()).unwrap();
    let paths = |names: &[&str]| -> Vec<PathBuf> {
        names.iter().map(|name| tree.root.join(name)).collect()
    };
    let module = &project.modules[0];
    let classpath = [
        "src/main/resources",
        "lib/args-1.jar",
        "lib/more/guava-20.0.jar",
        "lib/guava-9.0.jar",
    ];
    assert_eq!(module.test_classpath, paths(&classpath));
    assert_eq!(module.generated_sources, paths(&["lib/gen-java"]));
    assert_eq!(project.work_dir, tree.root.join("target/netrep"));
}

#[test]
fn bad_input_exits_2_and_names_the_cause() {
    let tree = Sandbox::empty();
    let refuses = |arguments: &[&str], cause: &str| {
        run(&tree, NETREP, &[&["repair"], arguments].concat())
            .expect(2)
            .says(cause);
    };
    refuses(&["nowhere"], "nowhere");
    refuses(&[], "no Java sources found");
    tree.write("src/test/java/ATest.java", "class ATest {}");
    refuses(&[], "no Java sources found");
    tree.write("src/main/java/A.java", "class A {}");
    refuses(&["--sources=src"], "holds the tests too");
    refuses(&["--test-sources=src/main/java"], "holds the tests too");
    tree.write("empty/notes.txt", "");
    refuses(&["--test-sources=empty"], "no tests found");
    refuses(&["--classpath=gone.jar"], "gone.jar");
    tree.write("lib/cut.jar", &EMPTY_JAR[..10]);
    refuses(&[], "cut.jar is truncated");
    tree.write("new.json", r#"{"schema": 2, "modules": 7}"#);
    refuses(&["--description=new.json"], "it has schema 2");
    tree.write("relative.json", r#"{"schema": 1, "root": "."}"#);
    refuses(&["--description=relative.json"], "is not absolute");
    for (settings, cause) in [
        (
            "jobs\u{a0}= 2",
            "line 1: TOML does not allow a no-break space (U+00A0)",
        ),
        (
            "\nencoding = \u{201c}UTF-8\u{201d}",
            "line 2: TOML does not allow a curly quote",
        ),
        ("encoding = 'a\u{a0}b' c", "Correct the line"),
        ("schema = \"1\"", "a whole number without quotes, not \"1\""),
    ] {
        tree.write("own.toml", settings);
        refuses(&["--config=own.toml"], cause);
    }
    tree.write("pom.xml", "<project/>");
    let mut without_maven = tool(&tree, NETREP, &["repair"]);
    let jdk = netrep::jvm::Jdk::find(None).unwrap();
    Run::of(without_maven.env("PATH", jdk.home.join("bin")))
        .expect(2)
        .says("Install Maven");
}
