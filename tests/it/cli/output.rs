//! What goes to standard output and standard error, in pipes and on a terminal.

use super::fixture::{BUGGY, FIXED, NETREP, SOURCE, assert_has, expect, netrep, project, source};
use serde_json::Value;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

#[test]
fn a_quiet_diff_is_all_that_is_printed_and_git_takes_it() {
    let project = project(BUGGY);
    let (dir, out) = (project.path(), project.path().join("my reports"));
    let options = ["--format", "diff", "--quiet", "--out"];
    let ran = expect(0, netrep("repair", dir).args(options).arg(&out));
    assert_eq!(ran.stderr, "");
    assert_eq!(fs::read_to_string(dir.join(SOURCE)).unwrap(), source(BUGGY));

    let diff = out.join("patch-1.diff");
    assert_eq!(fs::read_to_string(&diff).unwrap(), ran.stdout);
    expect(
        0,
        Command::new("git").arg("apply").arg(diff).current_dir(dir),
    );
    assert_eq!(fs::read_to_string(dir.join(SOURCE)).unwrap(), source(FIXED));

    let json = |name| serde_json::from_slice::<Value>(&fs::read(out.join(name)).unwrap()).unwrap();
    assert_eq!(json("report.json")["patches"][0]["diff"], ran.stdout);
    let fix = &json("report.sarif")["runs"][0]["results"][0]["fixes"][0];
    let edit = &fix["artifactChanges"][0]["replacements"][0];
    let at = |key: &str| edit["deletedRegion"][key].as_u64().unwrap() as usize - 1;
    let mut line = source(BUGGY)
        .lines()
        .nth(at("startLine"))
        .unwrap()
        .to_owned();
    let inserted = edit["insertedContent"]["text"].as_str().unwrap();
    line.replace_range(at("startColumn")..at("endColumn"), inserted);
    assert_eq!(line.trim(), format!("return {FIXED};"));
}

#[test]
fn localize_prints_one_object_and_plain_progress_lines() {
    let project = project(BUGGY);
    let ran = expect(0, netrep("localize", project.path()).arg("--format=json"));
    let json: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(json["status"], "localized");
    assert_eq!(json["suspects"][0]["file"], SOURCE);
    assert_eq!(json["suspects"][0]["line"], 7);
    assert_has(&ran.stderr, "s] Running the tests\n");
    assert!(!ran.stderr.contains(['\x1b', '\r']), "{}", ran.stderr);
}

/// Both streams, as a terminal gets them.
fn on_a_terminal(arguments: &str, dir: &Path, no_color: Option<&str>) -> String {
    let mut script = Command::new("script");
    script.args(["-qec", &format!("\"$NETREP\" {arguments}"), "/dev/null"]);
    script
        .env("NETREP", NETREP)
        .env("TERM", "xterm")
        .env_remove("NO_COLOR");
    script.envs(no_color.map(|value| ("NO_COLOR", value)));
    expect(0, script.current_dir(dir)).stdout
}

#[test]
fn a_terminal_gets_colours_and_a_bar_unless_no_color_is_set() {
    const GREEN: &str = "\x1b[32m";
    let project = project(BUGGY);
    let screen = on_a_terminal("repair", project.path(), None);
    assert_has(&screen, &format!("{GREEN}+        return {FIXED};"));
    assert_has(&screen, "\r\x1b[2K");
    assert!(!screen.contains("s] Compiling"), "{screen}");

    let plain = on_a_terminal("repair --help", project.path(), Some("1"));
    assert!(!plain.contains('\x1b'), "{plain}");
    let plain = on_a_terminal("localize", project.path(), Some("1"));
    assert_has(&plain, &format!("\n 1. {SOURCE}:7 (score"));
    assert!(!plain.contains("\x1b[0m"), "{plain}");
}

#[test]
fn a_closed_pipe_is_no_error_but_a_full_disk_is() {
    let completions = || netrep("completions", Path::new("bash"));
    assert_has(&expect(0, &mut completions()).stdout, "--max-patches");

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        expect(0, completions().stdout(writer.try_clone().unwrap())).stderr,
        ""
    );
    expect(
        2,
        netrep("repair", Path::new("/no/such/project")).stderr(writer),
    );

    let full = File::options().write(true).open("/dev/full").unwrap();
    let ran = expect(2, completions().stdout(full));
    assert_has(&ran.stderr, "cannot write to standard output");
}

#[test]
fn senseless_numbers_are_refused() {
    for option in [
        "--jobs=0",
        "--timeout=-1",
        "--timeout=nan",
        "--max-patches=x",
    ] {
        let ran = expect(2, netrep("repair", Path::new(".")).arg(option));
        assert_has(&ran.stderr, "above 0");
    }
}

#[test]
fn doctor_fails_without_a_jdk_but_not_without_build_tools() {
    let home = netrep::jvm::Jdk::find(None).unwrap().home;
    let doctor = || {
        let mut doctor = Command::new(NETREP);
        doctor.arg("doctor").env_clear().env("PATH", "/nowhere");
        doctor
    };
    let ran = expect(0, doctor().env("JAVA_HOME", home));
    assert_has(&ran.stdout, "ok      Java     javac ");
    assert_has(&ran.stdout, "absent  Maven    mvn is not on the PATH");
    let ran = expect(2, &mut doctor());
    assert_has(&ran.stdout, "FAILED  Java     no JDK found");
    assert_has(&ran.stdout, "Install a JDK");
}
