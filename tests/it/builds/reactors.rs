//! Maven 3 and 4 on a reactor with a profile, a test jar, and several executions of Surefire.

use super::{NETREP, failing_tests, offer_toolchain, read_json, run, tool};
use crate::support::{Run, Sandbox};
use netrep::jvm::Jdk;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::{env, fs};

const PROJECT: &str = "builds/maven-leases";
const MAVEN_4: &str = "4.0.0-rc-5";

/// Its `bin` folder. It is fetched once.
fn maven_4() -> PathBuf {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let name = format!("apache-maven-{MAVEN_4}");
    if !cache.join(&name).exists() {
        let draft = tempfile::tempdir_in(cache).unwrap();
        let arguments = [
            "--batch-mode",
            "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:unpack",
            &format!("-Dartifact=org.apache.maven:apache-maven:{MAVEN_4}:tar.gz:bin"),
            "-DoutputDirectory=.",
        ];
        Run::of(tool(&Sandbox::empty(), "mvn", &arguments).current_dir(&draft)).expect(0);
        fs::rename(draft.path().join(&name), cache.join(&name)).unwrap();
    }
    cache.join(name).join("bin")
}

/// The failing test needs a suite and a listener. Others fail unless they run as in the build.
#[test]
fn a_module_behind_a_profile_is_built_with_what_it_needs_and_no_more() {
    let tree = Sandbox::of(PROJECT);
    tree.replace("pool/src/main/java/leases/Pool.java", "+ 1", "- 1");
    let arguments = ["repair", "pool", "--format=json"];
    let repaired = run(&tree, NETREP, &arguments).expect(0);
    let report = repaired.json();
    assert_eq!(failing_tests(&report), ["leases.PoolChecks#countsBothEnds"]);
    assert_eq!(report["stats"]["tests"], 3, "each test counts once");
    assert!(!tree.path("console/target").exists());
    let warnings = report["warnings"].to_string();
    for cause in [
        "woven has a classesDirectory",
        "MAVEN_OPTS among its excludedEnv",
    ] {
        assert!(warnings.contains(cause), "{warnings}");
    }
    let description = read_json(&tree, "pool/target/netrep/description.json");
    let options = description["modules"][1]["compiler_args"].to_string();
    assert!(
        options.ends_with(r#""-nowarn","-Werror","-Xlint","-Xmaxwarns","7"]"#),
        "{options}"
    );

    tree.git_apply(repaired.diff().replace("/src/main/", "/pool/src/main/"));
    run(&tree, "mvn", &["-B", "-Pserver", "test"]).expect(0);
}

/// Only the second execution shows the fault, with a test and a fixture from a sibling's test jar.
#[test]
fn maven_4_runs_every_execution_of_its_subprojects() {
    let tree = Sandbox::of(PROJECT);
    let pom = tree.read("pom.xml").replace("module", "subproject");
    tree.write("pom.xml", pom.replace("4.0.0", "4.1.0"));
    tree.replace(
        "ranges/src/main/java/leases/Range.java",
        "<= last",
        "< last",
    );
    let jdk = offer_toolchain(&tree);
    let chosen = "<jdkToolchain><purpose>tests</purpose></jdkToolchain><argLine>";
    tree.replace("pool/pom.xml", "<argLine>", chosen);
    tree.write(
        ".mvn/maven.config",
        "-Pserver\n--toolchains=toolchains.xml\n",
    );
    let bin = maven_4();
    let path = format!("{}:{}", bin.display(), env::var("PATH").unwrap());

    let mut repair = tool(&tree, NETREP, &["repair", "--format=json"]);
    let repaired = Run::of(repair.env("PATH", path)).expect(0);
    assert_eq!(
        failing_tests(&repaired.json()),
        ["leases.RangeContract#hasBothEnds"]
    );
    let description = read_json(&tree, "target/netrep/description.json");
    assert_eq!(description["java_home"], json!(jdk));
    // Patches are compiled against the JDK that runs Maven, where that is the older one.
    let own = Jdk::find(None).unwrap().home.canonicalize().unwrap();
    let options = description["modules"][0]["compiler_args"]
        .as_array()
        .unwrap();
    assert_eq!(
        options.ends_with(&[json!("--system"), json!(own)]),
        own != jdk
    );

    tree.git_apply(repaired.diff());
    run(&tree, bin.join("mvn"), &["-B", "test"]).expect(0);
}
