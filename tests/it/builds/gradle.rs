//! The Gradle plugin, and `netrep repair` on a Gradle build, with the installed Gradle and with 8 and 9.

use super::{
    NETREP, Says, example, failing_tests, install_plugins, offer_noting_binary, read_json, run,
};
use crate::support::{Sandbox, conda_package};
use serde_json::json;
use std::path::{Path, PathBuf};

const EXAMPLE: &str = "gradle-switch";
const FRAME: &str = "frames/src/main/java/lan/Frame.java";
const FIX: &str = "return (source & GROUP_BIT) == 0;";
const FAILING: [&str; 3] = [
    "lan.BridgeTest#dropsFramesFromGroupAddresses",
    "lan.BridgeTest#floodsGroupAddresses",
    "lan.FloodTest#noGroupSends",
];

const GRADLE_8: &str = "gradle=8.11.1";
const GRADLE_9: &str = "gradle=9.3.1";

fn distribution(package: &str) -> Option<PathBuf> {
    let chosen = std::env::var_os("NETREP_TEST_GRADLE").map(PathBuf::from);
    chosen.or_else(|| Some(conda_package(package)?.join("bin/gradle")))
}

#[test]
fn the_plugin_turns_a_red_build_green() {
    let tree = example(EXAMPLE);
    offer_noting_binary(&tree);
    let settings = "netrep { executable = './noting'; minConfidence = 0.01; deadline = 900 }";
    tree.write("build.gradle", tree.read("build.gradle") + settings);
    turns_green(&tree, Path::new("gradle"), &[]);
    assert!(
        tree.read("arguments.txt")
            .contains("--min-confidence=0.01 --deadline=900")
    );
}

#[test]
fn the_plugin_turns_a_red_build_green_in_the_kotlin_dsl_of_gradle_9() {
    let Some(program) = distribution(GRADLE_9) else {
        return;
    };
    let tree = example(EXAMPLE).with_files("builds/gradle-kotlin-dsl");
    std::fs::remove_file(tree.path("build.gradle")).unwrap();
    turns_green(
        &tree,
        &program,
        &["--configuration-cache", "--warning-mode=fail"],
    );
}

#[test]
fn the_reports_of_a_class_that_also_runs_in_a_suite_are_read() {
    let Some(program) = distribution(GRADLE_9) else {
        return;
    };
    install_plugins();
    let tree = example(EXAMPLE);
    tree.write(
        "bridge/src/test/java/lan/AllTests.java",
        "package lan;\n@org.junit.runner.RunWith(org.junit.runners.Suite.class)\n\
         @org.junit.runners.Suite.SuiteClasses(BridgeTest.class)\npublic class AllTests {}\n",
    );
    let arguments = ["--no-daemon", "--continue", "test", "netrepRepair"];
    run(&tree, &program, &arguments).expect(1).says(FIX);
    let bridge = &read_json(&tree, "build/netrep/description.json")["modules"][0];
    assert_eq!(bridge["last_failed"], json!(["lan.BridgeTest"]));
    assert!(bridge["last_millis"]["lan.BridgeTest"].is_u64());
}

fn turns_green(tree: &Sandbox, program: &Path, options: &[&str]) {
    install_plugins();
    let gradle = |line: &str| {
        let words = options.iter().copied().chain(line.split(' '));
        run(tree, program, &words.collect::<Vec<_>>())
    };
    gradle("--no-daemon --continue test netrepRepair --tests *BridgeTest --apply")
        .expect(1)
        .says("3 tests completed, 2 failed")
        .says(FIX);
    let description = read_json(tree, "build/netrep/description.json");
    assert_eq!(
        description["modules"][0]["last_failed"],
        json!(["lan.BridgeTest"])
    );
    assert!(tree.read(FRAME).contains(FIX));
    gradle("--no-daemon test netrepRepair").expect(0);
    assert_eq!(
        read_json(tree, "build/reports/netrep/report.json")["status"],
        "nothing-to-repair"
    );
}

/// `SettingsCheck` passes only with the Test task's settings, and three tests fail unless left out.
/// `FloodTest` is in a further suite, and needs a sibling's test fixtures and a file in its jar.
#[test]
fn the_plugin_follows_the_builds_settings_from_the_configuration_cache() {
    let Some(program) = distribution(GRADLE_8) else {
        return;
    };
    install_plugins();
    let tree = example(EXAMPLE).with_files("builds/gradle-settings");
    let arguments = [
        "--no-daemon",
        "--configuration-cache",
        "--parallel",
        "--warning-mode=fail",
        "netrepRepair",
    ];
    let mut diff = String::new();
    for cache in [
        "Configuration cache entry stored",
        "Configuration cache entry reused",
    ] {
        let ran = run(&tree, &program, &arguments).expect(0).says(cache);
        let ran = ran.says(FIX);
        assert_eq!(ran.stdout.matches("Patch 1:").count(), 1, "{}", ran.stdout);
        let report = read_json(&tree, "build/reports/netrep/report.json");
        assert_eq!(failing_tests(&report), FAILING);
        assert_eq!(report["stats"]["tests"], 5);
        assert!(
            report["warnings"]
                .to_string()
                .contains("labTest needs startLab")
        );
        diff = tree.read("build/reports/netrep/patch-1.diff");
        let bridge = &read_json(&tree, "build/netrep/description.json")["modules"][0];
        assert_eq!([&bridge["fork_every"], &bridge["forks"]], [2, 3]);
        std::fs::remove_dir_all(tree.root.join("build")).unwrap();
    }
    assert!(!tree.read(FRAME).contains(FIX));
    assert!(!tree.path("bridge/lab-started").exists());
    tree.git_apply(diff);
    run(&tree, &program, &["--no-daemon", "check"]).expect(0);
}

#[test]
fn the_command_asks_the_wrapper_and_else_the_installed_gradle() {
    let program = distribution(GRADLE_9).unwrap_or_else(|| "gradle".into());
    let tree = example(EXAMPLE);
    tree.replace(
        "build.gradle",
        concat!("id 'dev.netrep' version '", env!("CARGO_PKG_VERSION"), "'"),
        "id 'base'",
    );
    let wrapper = format!("touch used; exec '{}' \"$@\"", program.display());
    tree.write("gradlew", wrapper);
    run(&tree, NETREP, &["repair", "--apply"])
        .expect(0)
        .says(FIX);
    assert!(tree.root.join("used").exists());
    run(&tree, &program, &["--no-daemon", "test"]).expect(0);

    tree.write("gradlew", "echo 'cannot fetch the distribution'; exit 1");
    tree.replace(FRAME, "source & GROUP_BIT", "source & GROUP");
    run(&tree, NETREP, &["repair"])
        .expect(2)
        .says("Frame.java:17: error: cannot find symbol");
}
