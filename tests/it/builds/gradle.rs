//! The Gradle plugin, and `netrep repair` on a Gradle build, with the installed Gradle and Gradle 8.

use super::{NETREP, Says, example, failing_tests, install_plugins, read_json, run};
use crate::support::fixture;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLE: &str = "gradle-switch";
const FRAME: &str = "frames/src/main/java/lan/Frame.java";
const FIX: &str = "return (source & GROUP_BIT) == 0;";
const FAILING: [&str; 2] = [
    "lan.BridgeTest#dropsFramesFromGroupAddresses",
    "lan.BridgeTest#floodsGroupAddresses",
];

fn recent_gradle() -> PathBuf {
    let chosen = std::env::var_os("NETREP_TEST_GRADLE");
    chosen.map_or_else(|| fixture("gradle8/gradle"), PathBuf::from)
}

#[test]
fn the_plugin_turns_a_red_build_green() {
    install_plugins();
    let tree = example(EXAMPLE);
    let gradle = |line: &str| run(&tree, "gradle", &line.split(' ').collect::<Vec<_>>());
    gradle("--no-daemon --continue test netrepRepair --tests *BridgeTest --apply")
        .expect(1)
        .says("3 tests completed, 2 failed")
        .says(FIX);
    let description = read_json(&tree, "build/netrep/description.json");
    assert_eq!(
        description["modules"][0]["last_failed"],
        json!(["lan.BridgeTest"])
    );
    assert!(tree.read(FRAME).contains(FIX));
    gradle("--no-daemon test netrepRepair").expect(0);
    assert_eq!(
        read_json(&tree, "build/reports/netrep/report.json")["status"],
        "nothing-to-repair"
    );
}

/// `SettingsCheck` passes only with the Test task's settings, and three tests fail unless left out.
#[test]
fn the_plugin_follows_the_builds_settings_from_the_configuration_cache() {
    install_plugins();
    let tree = example(EXAMPLE).with_files("builds/gradle-settings");
    let arguments = [
        "--no-daemon",
        "--configuration-cache",
        "--parallel",
        "--warning-mode=fail",
        "netrepRepair",
    ];
    for cache in [
        "Configuration cache entry stored",
        "Configuration cache entry reused",
    ] {
        let ran = run(&tree, recent_gradle(), &arguments)
            .expect(0)
            .says(cache);
        assert_eq!(ran.stdout.matches(FIX).count(), 1, "{}", ran.stdout);
        let report = read_json(&tree, "build/reports/netrep/report.json");
        assert_eq!(failing_tests(&report), FAILING);
        assert_eq!(report["stats"]["tests"], 4);
        std::fs::remove_dir_all(tree.root.join("build")).unwrap();
    }
    assert!(!tree.read(FRAME).contains(FIX));
}

#[test]
fn the_command_asks_the_wrapper_and_else_the_installed_gradle() {
    let tree = example(EXAMPLE);
    tree.replace(
        "build.gradle",
        "id 'dev.netrep' version '0.1.0'",
        "id 'base'",
    );
    let wrapper = format!("touch used; exec '{}' \"$@\"", recent_gradle().display());
    tree.write("gradlew", wrapper);
    run(&tree, NETREP, &["repair"]).expect(0).says(FIX);
    assert!(tree.root.join("used").exists());

    tree.write("gradlew", "echo 'cannot fetch the distribution'; exit 1");
    tree.replace(FRAME, "destination & GROUP_BIT", "destination & GROUP");
    run(&tree, NETREP, &["repair"])
        .expect(2)
        .says("Frame.java:17: error: cannot find symbol");
}
