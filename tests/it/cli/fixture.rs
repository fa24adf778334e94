//! The smallest project that can be repaired, and a way to run the binary on it.

use crate::support::{JUNIT_4, Run, jars};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const NETREP: &str = env!("CARGO_BIN_EXE_netrep");
pub const SOURCE: &str = "src/main/java/net/Ports.java";
pub const TEST: &str = "src/test/java/net/PortsTest.java";
pub const BUGGY: &str = "port <= LIMIT";
pub const FIXED: &str = "port < LIMIT";
pub const REVEALING: &str =
    "for (int p = 0; p < 2000; p += 31) assertEquals(p < 1024, Ports.isReserved(p));
    assertFalse(Ports.isReserved(1024));";

pub fn source(condition: &str) -> String {
    format!(
        "package net;

public class Ports {{
    static final int LIMIT = 1024;

    public static boolean isReserved(int port) {{
        return {condition};
    }}
}}
"
    )
}

pub fn test_class(name: &str, body: &str) -> String {
    format!(
        "package net;
import static org.junit.Assert.*;
public class {name} {{
  @org.junit.Test public void reserved() throws Exception {{
    {body}
  }}
}}
"
    )
}

pub fn write(path: &Path, content: impl AsRef<[u8]>) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}

pub fn project(condition: &str) -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    write(&dir.path().join(SOURCE), source(condition));
    write(&dir.path().join(TEST), test_class("PortsTest", REVEALING));
    std::os::unix::fs::symlink(junit(), dir.path().join("lib")).unwrap();
    dir
}

/// A folder with the jars of JUnit 4.
pub fn junit() -> PathBuf {
    jars(&[JUNIT_4])[0].parent().unwrap().into()
}

pub fn netrep(command: &str, target: &Path) -> Command {
    let mut netrep = Command::new(NETREP);
    netrep.arg(command).arg(target).stdin(Stdio::null());
    netrep.env_remove("CLICOLOR_FORCE");
    netrep
}

/// Runs the command, which must end with this exit status.
#[track_caller]
pub fn expect(status: i32, command: &mut Command) -> Run {
    Run::of(command).expect(status)
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}

/// Runs a shell script with mounts of its own; `$0` is NetRep, and `$1` the folder.
pub fn with_own_mounts(script: &str, folder: &Path) -> Command {
    let mut command = Command::new("unshare");
    command.args(["--map-root-user", "--mount", "sh", "-ec", script, NETREP]);
    command.arg(folder);
    command
}
