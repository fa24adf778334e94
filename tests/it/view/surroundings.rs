//! What passes outside the view passes inside it, and leaves nothing behind.

use super::system::System;
use super::world::{User, World};
use crate::support::Run;
use netrep::platform::process;
use std::fs;
use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;
use std::process::Command;

fn all_pass(system: System, user: User, arguments: &[&str]) {
    let world = World::new(system, user);
    let project = &world.project;
    world.add_jars(&["org.mockito:mockito-core:5.20.0"]);
    let test = include_str!("../../robust/view/SurroundingsTest.java");
    project.write("src/test/java/SurroundingsTest.java", test);
    project.write("src/main/java/Main.java", "class Main {}");
    project.write("folder/inner.txt", "inner");
    project.write("cache/old.txt", "old");
    project.write("kept.txt", "old");
    project.write("../neighbour.txt", "next door");
    symlink("../neighbour.txt", project.path("link.txt")).unwrap();
    let mut bystander = process::spawn(Command::new("sleep").arg("900").uid(user.id())).unwrap();
    let properties = [("user", user.id()), ("bystander", bystander.id())]
        .map(|(name, value)| format!("--jvm-arg=-D{name}={value}"));
    let arguments = [arguments, &[&properties[0], &properties[1]]].concat();

    let outcome = world.unharmed(|| world.repair(&arguments)).json();
    assert_eq!(outcome["status"], "nothing-to-repair", "{outcome:#}");
    assert_eq!(outcome["flaky_tests"], serde_json::json!([]), "{outcome:#}");
    // Without a process namespace it takes Linux 6.12, and NetRep must say so if that is missing.
    let said = Run::of(world.command(&[]).arg("doctor")).stdout;
    let is_exposed = said.contains("can signal other processes");
    assert_eq!(
        bystander.try_wait().unwrap().is_some(),
        is_exposed,
        "{said}"
    );
    assert!(system != System::Whole || !is_exposed);
    let means = if system.has_overlays() {
        "tests write to overlays"
    } else {
        "Landlock refuses"
    };
    assert!(said.contains(means), "{said}");
}

#[test]
fn under_overlays() {
    all_pass(System::Whole, User::Current, &[]);
    all_pass(System::Whole, User::Ordinary, &["--isolate-network"]);
    all_pass(System::Older, User::Ordinary, &[]);
}

#[test]
fn under_landlock() {
    all_pass(System::WithoutNamespaces, User::Ordinary, &[]);
}

#[test]
fn a_project_that_is_shared_with_its_owner_can_be_written() {
    let world = World::new(System::Whole, User::Ordinary);
    let project = &world.project;
    project.write("shared/deep/notes.txt", "notes");
    project.write("src/main/java/Main.java", "class Main {}");
    project.write(
        "src/test/java/SharedTest.java",
        r#"import java.nio.file.*;
        public class SharedTest {
            @org.junit.Test public void writes() throws Exception {
                Files.writeString(Path.of("shared/deep/notes.txt"), "more", StandardOpenOption.APPEND);
                Files.createFile(Path.of("shared/deep/new.txt"));
            }
        }"#,
    );
    let outcome = world.unharmed(|| {
        let mut command = world.command(&[]);
        // Another group is all that it takes. Only root is sure to have one to give.
        if User::Current.id() == 0 {
            Run::of(Command::new("chgrp").args(["-R", "0"]).arg(&project.root)).expect(0);
        }
        Run::of(command.args(["repair", "--format", "json"])).json()
    });
    assert_eq!(outcome["status"], "nothing-to-repair", "{outcome:#}");
}

#[test]
fn a_test_gets_the_stack_that_the_build_gives_it() {
    let world = World::new(System::Whole, User::Current);
    world.project.write(
        "src/main/java/Chain.java",
        "class Chain { static int length(int n) { return n == 0 ? 0 : length(n - 1) + 1; } }",
    );
    world.project.write(
        "src/test/java/ChainTest.java",
        "public class ChainTest { @org.junit.Test public void isLong() { Chain.length(1_000_000); } }",
    );
    let outcome = world.repair(&["--jvm-arg=-Xss200m"]).json();
    assert_eq!(outcome["status"], "nothing-to-repair", "{outcome:#}");
}

/// In namespaces of this one command, it mounts a folder below the home, and one where no view has
/// an overlay. It then runs its arguments as an ordinary user.
const WITH_MOUNTS: &str = r#"mount --bind "$BASE/disk" "$HOME/deep/mounted disk" &&
    mount --bind "$BASE/elsewhere" /srv && exec unshare --map-user=4321 --map-group=4321 "$@""#;

#[test]
fn mounts_below_the_home_are_private_and_the_rest_is_read_only() {
    let world = World::new(System::Whole, User::Current);
    fs::create_dir_all(world.home.join("deep/mounted disk")).unwrap();
    fs::write(world.home.join("notes.txt"), "notes").unwrap();
    let project = &world.project;
    project.write("../disk/notes.txt", "notes");
    project.write("../elsewhere/notes.txt", "notes");
    project.write("src/main/java/Main.java", "class Main {}");
    project.write(
        "src/test/java/MountsTest.java",
        r#"import static org.junit.Assert.*;
        import java.nio.file.*;
        public class MountsTest {
            @org.junit.Test public void home() throws Exception {
                for (String folder : new String[] {"", "deep/mounted disk"}) {
                    Path notes = Path.of(System.getenv("HOME"), folder, "notes.txt");
                    assertEquals("notes", Files.readString(notes));
                    Files.move(Files.writeString(notes, "changed"), notes.resolveSibling("moved.txt"));
                }
            }
            @org.junit.Test public void elsewhere() {
                assertTrue(new java.io.File("/srv/notes.txt").delete());
            }
        }"#,
    );
    let before = [
        "unshare",
        "--map-root-user",
        "--mount",
        "sh",
        "-c",
        WITH_MOUNTS,
        "sh",
    ];
    let run = world.unharmed(|| world.repair_under(&before, &[]));
    let said = format!("{}{}", run.stdout, run.stderr);
    assert!(said.contains("refused a write to /srv/notes.txt"), "{said}");
    assert!(said.contains("pass --writable /srv/notes.txt"), "{said}");
    assert!(!said.contains("MountsTest#home"), "{said}");

    let outcome = world.repair_under(&before, &["--writable", "/srv"]).json();
    assert_eq!(outcome["status"], "nothing-to-repair", "{outcome:#}");
    assert!(!project.path("../elsewhere/notes.txt").exists());
}
