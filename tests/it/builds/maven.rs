//! The Maven plugin, and `netrep repair` on a Maven build, with the real Maven.

use super::{
    NETREP, Says, example, failing_tests, install_plugins, offer_noting_binary, offer_toolchain,
    read_json, run, tool,
};
use crate::support::{Run, Sandbox};
use serde_json::json;
use std::path::Path;
use std::process::Stdio;
use std::thread::sleep;
use std::time::{Duration, Instant};

const EXAMPLE: &str = "maven-router";
const REPAIR: &str = concat!(
    "dev.netrep:netrep-maven-plugin:",
    env!("CARGO_PKG_VERSION"),
    ":repair"
);
const SUBNET: &str = "addresses/src/main/java/router/Subnet.java";
const FAILING: &str = "router.RoutingTableTest#theLongestPrefixWins";

fn mvn(tree: &Sandbox, arguments: &[&str]) -> Run {
    run(tree, "mvn", &[&["-B"], arguments].concat())
}

#[test]
fn the_plugin_turns_a_red_reactor_green() {
    install_plugins();
    let tree = example(EXAMPLE);
    mvn(&tree, &["test"]).expect(1).says("theLongestPrefixWins");
    offer_noting_binary(&tree);
    mvn(
        &tree,
        &[
            REPAIR,
            "-Dnetrep.apply",
            "-Dtest=Routing*#theLongest*+one*",
            "-Dnetrep.executable=./noting",
            "-Dnetrep.minConfidence=0.01",
            "-Dnetrep.deadline=900",
        ],
    )
    .expect(0)
    .says("return length > other.length;");
    let description = read_json(&tree, "target/netrep/description.json");
    assert_eq!(
        description["modules"][1]["last_failed"],
        json!(["router.RoutingTableTest"])
    );
    assert!(description["modules"][1]["last_millis"]["router.RoutingTableTest"].is_u64());
    assert_eq!(
        failing_tests(&read_json(&tree, "target/reports/netrep/report.json")),
        [FAILING]
    );
    assert!(
        tree.read("arguments.txt")
            .contains("--min-confidence=0.01 --deadline=900")
    );
    assert!(tree.read(SUBNET).contains("return length > other.length;"));
    mvn(&tree, &["test"])
        .expect(0)
        .says("Tests run: 3, Failures: 0");
}

/// `SettingsCheck` passes only with Surefire's settings, and two more tests fail unless left out.
#[test]
fn the_command_follows_the_poms_settings_with_no_plugin() {
    let tree = example(EXAMPLE).with_files("builds/maven-settings");
    let jdk = offer_toolchain(&tree);
    let toolchains = "--build-arg=--toolchains=toolchains.xml";
    let report = run(&tree, NETREP, &["repair", "--format=json", toolchains])
        .expect(0)
        .json();
    assert_eq!(failing_tests(&report), [FAILING]);
    assert_eq!(report["stats"]["tests"], 6);
    assert_eq!(report["patches"][0]["files"][0]["file"], SUBNET);
    assert_eq!(report["patches"][0]["still_failing"], json!([]));
    let diff = report["patches"][0]["diff"].as_str().unwrap();
    assert!(
        diff.contains("+        return length > other.length;"),
        "{diff}"
    );
    let description = read_json(&tree, "target/netrep/description.json");
    assert_eq!(description["java_home"], json!(jdk));
    let routing = &description["modules"][1];
    assert_eq!(routing["encoding"], "ISO-8859-1");
    assert_eq!(routing["fork_every"], 1);
    assert_eq!(description["modules"][0]["fork_every"], json!(null));
    let options = routing["compiler_args"].to_string();
    assert!(options.starts_with(r#"["--release","17","-parameters","-processorpath","#));
    tree.git_apply(diff);
    mvn(&tree, &["--toolchains=toolchains.xml", "test"]).expect(0);

    tree.replace(SUBNET, "return bits;", "return bytes;");
    run(&tree, NETREP, &["repair"])
        .expect(2)
        .says("Subnet.java:[18,16] cannot find symbol");
}

#[test]
fn the_command_runs_no_plugin_that_only_checks() {
    let tree = example(EXAMPLE);
    let checker = "<plugins><plugin><artifactId>maven-enforcer-plugin</artifactId><version>3.4.1</version>\
        <executions><execution><goals><goal>enforce</goal></goals></execution></executions>\
        <configuration><rules><alwaysFail/></rules></configuration></plugin>";
    tree.replace("pom.xml", "<plugins>", checker);
    mvn(&tree, &["validate"]).expect(1).says("Always fails");
    let options = ["localize", "--format=json", "--no-solver"];
    let report = run(&tree, NETREP, &options).expect(0).json();
    assert_eq!(failing_tests(&report), [FAILING]);
}

#[test]
fn a_second_run_asks_maven_again_only_after_a_change() {
    let tree = example(EXAMPLE);
    tree.write("mvnw", "touch ../asked; exec mvn \"$@\"");
    let asks = || {
        let report = run(&tree, NETREP, &["localize", "--no-solver", "--format=json"]);
        let failing = failing_tests(&report.expect(0).json()).len();
        (std::fs::remove_file(tree.path("../asked")).is_ok(), failing)
    };
    assert_eq!(asks(), (true, 1));
    assert_eq!(asks(), (false, 1));
    tree.replace(
        "target/netrep/description.json",
        "RoutingTableTest",
        "NoSuchTest",
    );
    assert_eq!(asks(), (true, 1));
    tree.replace(SUBNET, "length < other.length", "length > other.length");
    assert_eq!(asks(), (true, 0));
}

#[test]
fn the_users_options_for_mavens_jvm_come_after_ours() {
    let tree = example(EXAMPLE);
    tree.write("mvnw", "echo \"[$MAVEN_OPTS]\"; test \"$1\" = --version");
    let mut command = tree.command();
    command.arg("repair").env("MAVEN_OPTS", "-Xmx1g -Dmine");
    Run::of(&mut command).expect_error(&["[-XX:TieredStopAtLevel=1 -Xmx1g -Dmine]"]);
}

#[test]
fn the_goal_fails_with_advice_or_with_the_suspects() {
    install_plugins();
    let tree = example(EXAMPLE);
    mvn(&tree, &[REPAIR, "-Dnetrep.executable=bin/netrep"])
        .expect(1)
        .says("Cannot find a program at")
        .says("cargo install");
    mvn(&tree, &[REPAIR, "-Dnetrep.executable=git"])
        .expect(1)
        .says("says it is \"git version");

    let test = "routing/src/test/java/router/RoutingTableTest.java";
    tree.replace(test, "assertEquals(\"lab\"", "assertEquals(new Object()");
    mvn(&tree, &["-q", REPAIR, "-Dnetrep.timeout=3"])
        .expect(1)
        .says("NetRep found no patch")
        .says("RoutingTable.java:")
        .says("target/reports/netrep/report.html");
}

#[test]
fn cancelling_the_build_ends_the_workers() {
    install_plugins();
    let tree = example(EXAMPLE);
    tree.write(
        "addresses/src/test/java/StuckTest.java",
        r#"class StuckTest {
            @org.junit.jupiter.api.Test void waits() throws Exception {
                var draft = java.nio.file.Path.of("draft");
                java.nio.file.Files.writeString(draft, "" + ProcessHandle.current().pid());
                draft.toFile().renameTo(new java.io.File("worker.pid"));
                Thread.sleep(300_000);
            }
        }"#,
    );
    let mut command = tool(
        &tree,
        "mvn",
        &["-B", REPAIR, "-Dnetrep.args=--test-timeout=300"],
    );
    command.env("NETREP_WRITABLE", tree.path("addresses"));
    let maven = netrep::platform::process::spawn(command.stdout(Stdio::null())).unwrap();
    wait_until(|| tree.root.join("addresses/worker.pid").exists());
    let worker = Path::new("/proc").join(tree.read("addresses/worker.pid"));
    assert!(worker.exists());
    // Only Maven gets the signal, as when a CI server stops a job.
    run(&tree, "sh", &["-c", &format!("kill {}", maven.id())]).expect(0);
    wait_until(|| !worker.join("cwd").exists());
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "it never happened");
        sleep(Duration::from_millis(100));
    }
}
