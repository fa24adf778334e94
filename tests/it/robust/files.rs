//! Encodings, line ends, paths, locales and the state of compiled classes.

use super::{PORTS, fixes_ports, ports, ports_in};
use crate::support::{JUNIT_4, Run, Sandbox};
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;
use std::time::{Duration, SystemTime};

/// Classes whose `f` should add, each split where the faulty `-` is.
#[rustfmt::skip]
const SAVED: [(&str, &[u8], &[u8]); 6] = [
    ("Crlf", b"class Crlf {\r\n\tstatic int f(int a, int b) {\r\n\t\treturn a ", b" b;\r\n\t}\r\n}"),
    ("Mixed", b"class Mixed {\r\n\x0c\r  static int f(int a, int b) {\n\treturn a ", b" b; \r\n}}\n\n"),
    ("Größe", "class Größe { static int 𝑥; static int f(int ä, int 端) { 𝑥 = ä; /* é 网 😀 */ return 𝑥 ".as_bytes(), " 端; } }\n".as_bytes()),
    ("Latin", b"class Latin {\n  static int f(int \xe9, int b) { /* \xfc\xa0 */ return \xe9 ", b" b; }\n}\n"),
    ("Windows", b"// \x93quoted\x94\r\nclass Windows { static int f(int a, int b) { /* \x80 */ return a ", b" b; } }\r\n"),
    ("Escaped", br"class First { } class Escaped { // \u000a static int f(int \u0061, int b) { return \uu0061 ", br" \u0062; } }"),
];

fn saved_every_way() -> Sandbox {
    let project = Sandbox::named("my projet é")
        .checking_jni()
        .with_jars(&[JUNIT_4]);
    let mut tests = String::new();
    for (class, before, after) in SAVED {
        project.write(
            format!("src/main/java/{class}.java"),
            [before, b"-", after].concat(),
        );
        tests += &format!(
            "@org.junit.Test public void test{class}() {{
                org.junit.Assert.assertEquals(12, {class}.f(7, 5));
                org.junit.Assert.assertEquals(4, {class}.f(1, 3));
            }}\n"
        );
    }
    project.write(
        "src/test/java/SumTest.java",
        format!("public class SumTest {{ {tests} }}"),
    );
    project
}

#[test]
fn a_patch_keeps_every_other_byte_in_the_c_locale() {
    let project = saved_every_way();
    let private = project.path("src/main/java/Latin.java");
    fs::set_permissions(&private, Permissions::from_mode(0o640)).unwrap();
    let mut netrep = project.command();
    Run::of(
        netrep
            .args(["repair", "--apply", "--out", "out"])
            .env("LC_ALL", "C"),
    )
    .expect(0);
    assert_eq!(
        private.metadata().unwrap().permissions().mode() & 0o777,
        0o640
    );
    let (for_git, for_patch) = (saved_every_way(), saved_every_way());
    let diff = project.path("out/patch-1.diff");
    for_git.git_apply(fs::read(&diff).unwrap());
    let mut patch = Command::new("patch");
    Run::of(
        patch
            .args(["-p1", "-i"])
            .arg(diff)
            .current_dir(&for_patch.root),
    )
    .expect(0);
    for (class, before, after) in SAVED {
        for patched in [&project, &for_git, &for_patch] {
            let bytes = fs::read(patched.path(format!("src/main/java/{class}.java"))).unwrap();
            let expected = [before, b"+", after].concat();
            assert_eq!(
                bytes.escape_ascii().to_string(),
                expected.escape_ascii().to_string()
            );
        }
    }
}

#[test]
fn a_byte_order_mark_is_named() {
    let project = ports();
    project.write(PORTS, format!("\u{feff}{}", project.read(PORTS)));
    project
        .repair(&[])
        .expect_error(&["Ports.java", "byte-order mark"]);
}

#[test]
fn links_a_long_classpath_and_the_turkish_locale_change_nothing() {
    let project = ports_in(Sandbox::named("real"));
    fs::rename(
        project.path("src/main/java/acl"),
        project.path("shared code"),
    )
    .unwrap();
    symlink("../../../shared code", project.path("src/main/java/acl")).unwrap();
    symlink("real", project.path("../linked")).unwrap();
    project.write("src/main/java/Maß.java", "class Maß { }");
    // Together longer than the 128 KiB that Linux allows one argument.
    let empty_jar = [b"PK\x05\x06".as_slice(), &[0; 18]].concat();
    for index in 0..600 {
        project.write(format!("lib/{}{index}.jar", "long".repeat(55)), &empty_jar);
    }
    let mut localedef = Command::new("localedef");
    localedef.args(["-i", "tr_TR", "-f", "UTF-8"]);
    Run::of(localedef.arg(project.path("../tr_TR.UTF-8"))).expect(0);
    project.replace(
        "src/test/java/acl/PortsTest.java",
        "assertTrue(ports.contains(20));",
        r#"assertTrue(ports.contains(20) && "I".toLowerCase().equals("ı"));"#,
    );
    let mut netrep = project.command();
    netrep
        .args(["repair", "../linked", "--format", "json"])
        .env("LOCPATH", project.path(".."));
    let run = Run::of(netrep.env("LC_ALL", "tr_TR.UTF-8"));
    let diff = run.diff();
    fixes_ports(run);
    project.git_apply(diff);
    assert!(project.read(PORTS).contains("port <= high"));
}

const COMPILED: [&str; 8] = [
    "--sources",
    "src/main/java",
    "--test-sources",
    "src/test/java",
    "--classes",
    "classes",
    "--test-classes",
    "test-classes",
];

fn compiled(project: Sandbox, debug: &str) -> Sandbox {
    project.javac(&["src"], "classes", &[debug]);
    fs::create_dir_all(project.path("test-classes/acl")).unwrap();
    let test = |folder| project.path(folder).join("acl/PortsTest.class");
    fs::rename(test("classes"), test("test-classes")).unwrap();
    project
}

#[test]
fn classes_without_debug_tables_are_compiled_again() {
    fixes_ports(compiled(ports(), "-g:none").repair(&COMPILED));
}

#[test]
fn classes_older_than_their_sources_are_not_trusted() {
    let project = ports();
    let test = "src/test/java/acl/PortsTest.java";
    project.replace(
        PORTS,
        "class Ports {",
        "class Ports { static final int TOP = 15;",
    );
    project.replace(test, "contains(20)", "contains(Ports.TOP)");
    // The old classes pass, and the test's has the old constant inlined.
    let project = compiled(project, "-g");
    project.replace(PORTS, "TOP = 15;", "TOP = 20;\n// Moves the lines below.");
    let class = File::open(project.path("classes/acl/Ports.class")).unwrap();
    class
        .set_modified(SystemTime::now() - Duration::from_secs(60))
        .unwrap();
    let outcome = project
        .netrep(&[&["localize", "--format", "json"], &COMPILED[..]].concat())
        .expect(0)
        .json();
    assert_eq!(
        outcome["failing_tests"][0]["name"],
        "acl.PortsTest#includesBothEnds"
    );
    let suspects = outcome["suspects"].as_array().unwrap();
    assert!(
        suspects.iter().any(|suspect| suspect["line"] == 14),
        "{suspects:?}"
    );
}

#[test]
fn classes_that_the_jdk_cannot_load_are_named() {
    let project = compiled(ports(), "-g");
    let file = "classes/acl/Ports.class";
    let mut bytes = fs::read(project.path(file)).unwrap();
    project.write(file, &bytes[..bytes.len() / 2]);
    project
        .repair(&COMPILED)
        .expect_error(&["Ports.class", "truncated"]);
    bytes[7] = 44 + 99;
    project.write(file, bytes);
    project
        .repair(&COMPILED)
        .expect_error(&["Ports.class", "Java 99", "--java-home"]);
}

#[test]
fn a_jdk_older_than_8_is_refused() {
    let project = ports();
    project.write("old/release", "JAVA_VERSION=\"1.7.0_80\"\n");
    project
        .repair(&["--java-home", "old"])
        .expect_error(&["it is Java 7", "17 or later"]);
}

#[test]
fn a_truncated_jar_is_named() {
    let project = ports();
    project.write(
        "lib/cut.jar",
        &fs::read(project.path("lib/junit-4.13.2.jar")).unwrap()[..9999],
    );
    project.repair(&[]).expect_error(&["cut.jar"]);
}
