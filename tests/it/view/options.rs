//! The options that open the view or turn it off, and the message that leads to them.

use super::system::System;
use super::world::{User, World};
use crate::support::Run;
use std::fs;

/// Its test writes `out/project.txt`, and then `out/home.txt` in the home.
fn writer(system: System) -> World {
    let world = World::new(system, User::Current);
    let project = &world.project;
    fs::create_dir(project.path("out")).unwrap();
    fs::create_dir(world.home.join("out")).unwrap();
    project.write("src/main/java/Main.java", "class Main {}");
    project.write(
        "src/test/java/WriterTest.java",
        r#"import java.nio.file.*;
        public class WriterTest {
            @org.junit.Test public void writes() throws Exception {
                Files.writeString(Path.of("out/project.txt"), "");
                Files.writeString(Path.of(System.getenv("HOME"), "out/home.txt"), "");
            }
        }"#,
    );
    world
}

/// Removes the two files, and tells which were there.
fn take_written(world: &World) -> [bool; 2] {
    let files = [
        world.project.path("out/project.txt"),
        world.home.join("out/home.txt"),
    ];
    files.map(|file| fs::remove_file(file).is_ok())
}

#[test]
fn only_what_is_named_is_really_written() {
    let world = writer(System::Whole);
    world.repair(&["--writable", "out"]).expect(0);
    assert_eq!(take_written(&world), [true, false]);
    Run::of(
        world
            .command(&[])
            .arg("repair")
            .env("NETREP_WRITABLE", "out"),
    )
    .expect(0);
    assert_eq!(take_written(&world), [true, false]);
    world.repair(&["--no-private-view"]).expect(0);
    assert_eq!(take_written(&world), [true, true]);
    (world.repair(&["--writable", "absent"])).expect_error(&["absent", "--writable must exist"]);
}

#[test]
fn a_write_that_landlock_refuses_names_the_path_and_the_option() {
    let world = writer(System::WithoutNamespaces);
    let folder = world.home.join("out").display().to_string();
    let run = world.repair(&[]);
    let said = format!("{}{}", run.stdout, run.stderr);
    assert!(said.contains(&format!("{folder}/home.txt")), "{said}");
    assert!(said.contains("--writable"), "{said}");
    assert_eq!(take_written(&world), [false, false]);
    (world.repair(&["--writable", &folder, "--writable", "out"])).expect(0);
    assert_eq!(take_written(&world), [true, true]);
}

#[test]
fn doctor_says_when_only_a_copy_is_left() {
    let world = World::new(System::WithoutLandlockEither, User::Current);
    let said = Run::of(world.command(&[]).arg("doctor")).expect(0).stdout;
    assert!(said.contains("can change files outside it"), "{said}");
    assert!(said.contains("Operation not permitted"), "{said}");
}
