//! `netrep.toml`.

use super::fixture::{assert_has, expect, netrep, write};
use std::path::Path;

/// The error of a run in an empty project: it shows which settings took effect.
fn error_with(settings: impl AsRef<[u8]>, arguments: &[&str]) -> String {
    let dir = tempfile::tempdir().unwrap();
    write(&dir.path().join("netrep.toml"), settings);
    let ran = expect(2, netrep("repair", dir.path()).args(arguments));
    ran.stderr.replace(dir.path().to_str().unwrap(), "DIR")
}

#[test]
fn paths_start_at_the_file_and_the_command_line_wins() {
    let settings = "schema = 1\ntimeout = 1.5\nno-solver = true\nsources = ['from-file']\n";
    assert_has(&error_with(settings, &[]), "DIR/from-file");
    assert_has(
        &error_with(settings, &["--sources=/given", "--timeout=9"]),
        "/given",
    );
    assert_has(&error_with(settings, &["--no-config"]), "no Java sources");
}

#[test]
fn the_usual_ways_of_saving_a_file_all_work() {
    let text = "# café\r\nsources = 'from-file'\r\n";
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for bytes in [text.into(), marked.into_bytes(), utf16, latin1] {
        assert_has(&error_with(bytes, &[]), "DIR/from-file");
    }
    assert_has(
        &error_with(b"\nsources = 'caf\xe9'", &[]),
        "line 2: the text is not UTF-8",
    );
}

#[test]
fn each_mistake_is_named_with_its_line() {
    for (mistake, message) in [
        (
            "timeuot = 5",
            "unknown key `timeuot`\nDid you mean `timeout`?",
        ),
        (
            "jvm_args = []",
            "unknown key `jvm_args`\nDid you mean `jvm-arg`?",
        ),
        (
            "apply = true",
            "unknown key `apply`\nGive --apply on the command line",
        ),
        (
            "[netrep]\njobs = 2",
            "unknown key `netrep`\nRemove the heading",
        ),
        (
            "jobs = 0",
            "bad value for `jobs`: expected a whole number above 0",
        ),
        (
            "jobs = [1, 2]",
            "bad value for `jobs`: expected text or a number",
        ),
        (
            "plain = 'yes'",
            "bad value for `plain`: expected true or false",
        ),
        (
            "schema = 2",
            "this NetRep reads settings of schema 1, not 2",
        ),
        ("encoding = UTF-8", ""),
    ] {
        let error = error_with(format!("# settings\n{mistake}\n"), &[]);
        assert_has(&error, &format!("DIR/netrep.toml, line 2: {message}"));
    }
    let missing = expect(
        2,
        netrep("repair", Path::new(".")).arg("--config=/no/such.toml"),
    );
    assert_has(&missing.stderr, "cannot read /no/such.toml");
}
