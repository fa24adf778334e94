//! Styles of tests, mocking libraries, agents, code generators and other languages.

use super::{PORTS, changes, checked, fixes_ports, names};
use crate::support::{
    JUNIT_4, Run, Sandbox, conda_package, files_under, installed_jdks, jars, jdk_tool, lacks,
};
use serde_json::json;
use std::fs;
use std::process::Command;

/// The tests in `robust/junit3` that the patch fixes, and the one that it cannot.
const SUITES: [&str; 2] = ["Suites$Decorated#testTop", "Suites$Row#port20"];
const HOPELESS: &str = "Suites$Decorated#testHopeless";

fn still_failing(run: &Run) -> Vec<String> {
    names(&run.json()["patches"][0]["still_failing"])
}

fn ports_with(tests: &str, artifacts: &[&str]) -> Sandbox {
    checked("ports").with_files(tests).with_jars(artifacts)
}

#[test]
fn every_style_of_junit_3_and_4_is_repaired() {
    let project = ports_with(
        "robust/classic-styles",
        &[JUNIT_4, "org.easymock:easymock:5.6.0"],
    );
    let expected = [
        "ClassSetUp#after",
        "Derived#inherited",
        "Old#testTop",
        "SetUp#after",
        "Table#row[port (20)]",
        "Timed#byRule",
        "Various#asserts",
        "Various#expectsException",
        "Various#mocked",
        "Various#timed",
    ];
    let run = project.with_files("robust/junit3").repair(&[]);
    assert_eq!(still_failing(&run), [HOPELESS]);
    let mut fixed = fixes_ports(run);
    assert_eq!(fixed.split_off(expected.len()), SUITES);
    assert_eq!(fixed, expected.map(|name| format!("Styles${name}")));
}

#[test]
fn junit_3_itself_runs_suites_and_their_set_up() {
    let run = ports_with("robust/junit3", &["junit:junit:3.8.2"]).repair(&["--no-solver"]);
    assert_eq!(still_failing(&run), [HOPELESS]);
    assert_eq!(fixes_ports(run), SUITES);
}

#[test]
fn categories_are_chosen_by_expression() {
    let project = ports_with("robust/categories", &[JUNIT_4]);
    let module = json!({
        "sources": [project.path("src/main/java")],
        "test_sources": [project.path("src/test/java")],
        "test_classpath": jars(&[JUNIT_4]),
        "include_tags": ["none()", "Fast.class OR Remote"],
        "exclude_tags": ["acl.KindsTest$Online & !(Slow | none())"],
    });
    let work_dir = project.path("work");
    let description =
        json!({"schema": 1, "root": project.root, "work_dir": work_dir, "modules": [module]});
    project.write("description.json", description.to_string());
    let outcome = project
        .repair(&["--description", "description.json"])
        .json();
    assert_eq!(
        names(&outcome["failing_tests"]),
        ["KindsTest#fast", "KindsTest#plain"]
    );
}

#[test]
fn the_language_of_java_25_is_searched_and_repaired() {
    if installed_jdks().iter().all(|jdk| jdk.version < 25) {
        return lacks("JDK 25 under /usr/lib/jvm");
    }
    let project = checked("modern").on_newest_jdk().with_jars(&[JUNIT_4]);
    let run = project.repair(&["--verbose"]).expect(0);
    assert!(!run.stderr.contains("is not searched"), "{}", run.stderr);
    assert_eq!(
        changes(&run)[1..],
        ["+                return port >= low && port <= high;"]
    );
}

#[test]
fn jupiter_with_static_mocks_and_jacoco_is_repaired_on_the_newest_jdk() {
    let artifacts = [
        "org.junit.jupiter:junit-jupiter:5.13.4",
        "org.mockito:mockito-core:5.20.0",
    ];
    let project = ports_with("robust/jupiter-styles", &artifacts);
    let mut holder = jars(&["org.jacoco:org.jacoco.agent:0.8.14"]);
    let mut jar = jdk_tool("jar");
    Run::of(
        jar.arg("xf")
            .arg(holder.remove(0))
            .arg("jacocoagent.jar")
            .current_dir(&project.root),
    )
    .expect(0);
    let jdk = installed_jdks().pop().unwrap();
    // Under its own name the agent would be left out.
    fs::rename(project.path("jacocoagent.jar"), project.path("agent.jar")).unwrap();
    let agent = "--jvm-arg=-javaagent:agent.jar=output=none";
    let home = format!("--java-home={}", jdk.home.display());
    // One of its tests cannot be repaired, and each run of that one costs a JVM.
    let run = project.repair(&[agent, &home, "--timeout=100"]);
    assert_eq!(still_failing(&run), ["FatalRow#halts[1]"]);
    assert_eq!(
        fixes_ports(run),
        [
            "ClassSetUp#after",
            "FatalRow#runsAllTheSame",
            "Styles#each[2]",
            "Styles#mocked",
            "Styles#row[3]",
            "Styles#timed",
            "Styles$Inner#after"
        ]
    );
}

#[test]
fn testng_needs_its_platform_engine() {
    let testng = "org.testng:testng:7.11.0";
    ports_with("robust/testng", &[testng])
        .repair(&[])
        .expect_error(&["TestNG", "testng-engine"]);
    let project = ports_with(
        "robust/testng",
        &[testng, "org.junit.support:testng-engine:1.0.6"],
    );
    assert_eq!(fixes_ports(project.repair(&[])).len(), 1);
}

#[test]
fn a_module_with_lombok_is_repaired_but_its_generated_sources_are_not() {
    let project = checked("generated")
        .on_newest_jdk()
        .with_jars(&[JUNIT_4, "org.projectlombok:lombok:1.18.42"]);
    let opens = "--jvm-arg=--add-opens=java.base/java.util.zip=ALL-UNNAMED";
    let run = project
        .repair(&[opens, "--compiler-arg=-proc:full"])
        .expect(0);
    let expected = [
        "-        return getLimit() + getUsed();",
        "+        return getLimit() - getUsed();",
    ];
    assert_eq!(changes(&run), expected);
    assert_eq!(still_failing(&run), ["GeneratedTest#wire"]);
}

#[test]
fn groovy_is_run_but_never_patched() {
    let project = ports_with(
        "robust/groovy",
        &[JUNIT_4, "org.apache.groovy:groovy:4.0.28"],
    );
    project.javac(&[PORTS], "classes", &["-g"]);
    for (out, file) in [
        ("classes", "main/groovy/acl/Policy"),
        ("test-classes", "test/groovy/acl/PolicyTest"),
    ] {
        let mut groovyc = jdk_tool("java");
        groovyc.args([
            "-cp",
            "lib/*:classes",
            "org.codehaus.groovy.tools.FileSystemCompiler",
        ]);
        Run::of(
            groovyc
                .args(["-d", out, &format!("src/{file}.groovy")])
                .current_dir(&project.root),
        )
        .expect(0);
    }
    let run = project.repair(&["--classes", "classes", "--test-classes", "test-classes"]);
    assert_eq!(still_failing(&run), ["PolicyTest#cost"]);
    assert_eq!(fixes_ports(run), ["PolicyTest#admits"]);
}

#[test]
fn kotlin_is_run_but_never_patched() {
    let Some(kotlin) = conda_package("kotlin=2.3.20") else {
        return;
    };
    let project = ports_with(
        "robust/kotlin",
        &[JUNIT_4, "org.jetbrains.kotlin:kotlin-stdlib:2.3.20"],
    );
    project.javac(&[PORTS], "classes", &["-g"]);
    let mut kotlinc = Command::new(kotlin.join("bin/kotlinc"));
    kotlinc.args([
        "-J-XX:TieredStopAtLevel=1",
        "-cp",
        "classes:lib/junit-4.13.2.jar",
        "-d",
        "classes",
    ]);
    kotlinc
        .args(["src/main/kotlin", "src/test/kotlin"])
        .env("CONDA_PREFIX", &kotlin);
    Run::of(kotlinc.current_dir(&project.root)).expect(0);
    for class in files_under(&project.path("classes/acl")) {
        let name = class.file_name().unwrap().to_str().unwrap();
        if name.starts_with("PolicyTest") {
            project.write(
                format!("test-classes/acl/{name}"),
                fs::read(&class).unwrap(),
            );
            fs::remove_file(&class).unwrap();
        }
    }
    let run = project.repair(&["--classes", "classes", "--test-classes", "test-classes"]);
    assert_eq!(still_failing(&run), ["PolicyTest#cost"]);
    assert_eq!(fixes_ports(run), ["PolicyTest#admits (the whole range)"]);
}
