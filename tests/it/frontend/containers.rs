//! `netrep ir` on each kind of container.

use super::assembler::{Assembler, jar};
use crate::support::{Run, Sandbox, installed_jdks, jdk_tool};
use serde_json::{Value, json};

/// A class whose one method returns a small number.
fn returning(name: &str, number: u8) -> Vec<u8> {
    let mut class = Assembler::new(name);
    class.method("version", &[0x10, number, 0xac], &[]);
    class.finish()
}

fn stats(project: &Sandbox, arguments: &[&str]) -> Value {
    project
        .netrep(&[&["ir", "--stats", "--format", "json"], arguments].concat())
        .expect(0)
        .json()
}

fn lifts_every_method(selection: &[&str], at_least: u64) {
    for jdk in installed_jdks() {
        let stats = stats(
            &Sandbox::empty(),
            &[&[jdk.home.to_str().unwrap()], selection].concat(),
        );
        assert_eq!(stats["failures"], json!([]), "JDK {}", jdk.version);
        assert!(stats["methods"].as_u64().unwrap() > at_least, "{stats}");
    }
}

#[test]
fn lifts_the_core_of_each_jdk() {
    lifts_every_method(&["--module", "java.base", "--class", "java.*"], 30_000);
}

#[test]
#[ignore = "takes a minute without optimization"]
fn lifts_the_whole_of_each_jdk() {
    lifts_every_method(&[], 150_000);
}

#[test]
fn a_multi_release_jar_gives_the_class_for_the_release() {
    let project = Sandbox::empty();
    for (file, manifest) in [("multi.jar", "Multi-Release: true\r\n"), ("plain.jar", "")] {
        let entries = [
            (
                "META-INF/MANIFEST.MF",
                format!("Manifest-Version: 1.0\r\n{manifest}").into_bytes(),
            ),
            ("META-INF/versions/21/a/B.class", returning("a/B", 21)),
            ("a/B.class", returning("a/B", 8)),
            ("META-INF/versions/11/a/B.class", returning("a/B", 11)),
        ];
        project.write(file, jar(&entries));
    }
    let returned = |arguments: &[&str]| {
        let all = project
            .netrep(&[&["ir", "--format", "json"], arguments].concat())
            .expect(0)
            .json();
        assert_eq!(all["classes"], 1);
        all["listing"][0]["methods"][0]["statements"][0]["text"].clone()
    };
    assert_eq!(returned(&["multi.jar"]), "return 21");
    assert_eq!(returned(&["multi.jar", "--release", "17"]), "return 11");
    assert_eq!(returned(&["multi.jar", "--release", "8"]), "return 8");
    assert_eq!(returned(&["plain.jar"]), "return 8");
}

#[test]
fn classes_are_selected_by_name_in_files_folders_and_jmods() {
    let project = Sandbox::empty();
    let names = ["net/acl/Rule", "net/acl/Rule$Kind", "net/OtherRule"];
    let entries = names.map(|name| (format!("classes/{name}.class"), returning(name, 1)));
    for (file, bytes) in &entries {
        project.write(file, bytes);
    }
    std::os::unix::fs::symlink("..", project.path("classes/net/up")).unwrap();
    project.write("net.jmod", [b"JM\x01\x00".to_vec(), jar(&entries)].concat());
    let expected = [
        ("*", 3),
        ("Rule", 1),
        ("net.acl.Rule", 1),
        ("net/acl/Rule$Kind", 1),
        ("Rule.Kind", 1),
        ("net.acl.*", 2),
    ];
    for path in ["classes", "net.jmod"] {
        for (pattern, count) in expected {
            assert_eq!(
                stats(&project, &[path, "--class", pattern])["classes"],
                count,
                "{pattern}"
            );
        }
    }
    assert_eq!(
        stats(
            &project,
            &["classes/net/acl/Rule.class", "--class", "net.acl.Rule"]
        )["methods"],
        1
    );
    project
        .netrep(&["ir", "classes", "--class", "Rules"])
        .expect_error(&["no class", "Rules"]);
}

#[test]
#[ignore = "jlink takes ten seconds, and needs a JDK with jmods"]
fn reads_a_compressed_runtime_image() {
    let project = Sandbox::empty();
    let mut jlink = jdk_tool("jlink");
    jlink.args([
        "--add-modules",
        "java.base",
        "--compress=2",
        "--output",
        "small",
    ]);
    Run::of(jlink.current_dir(&project.root)).expect(0);
    let stats = stats(&project, &["small", "--class", "java.net.*"]);
    assert!(
        stats["failed"] == 0 && stats["methods"].as_u64().unwrap() > 1000,
        "{stats}"
    );
}
