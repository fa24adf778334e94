//! Seeded projects whose candidates write, rename and delete: no byte changes, and no run sees another's.

use super::system::System;
use super::world::{User, World};
use fastrand::Rng;
use std::fs;
use std::os::unix::fs::symlink;

const CHORES: usize = 8;
/// So many of them are done without a patch.
const HABITS: usize = 2;
const ENTRIES: [&str; 6] = ["", "a.txt", "b.txt", "sub", "sub/c.txt", "new"];
const ACTIONS: [&str; 7] = [
    "Files.writeString(FIRST, \"overwritten\")",
    "Files.writeString(FIRST, \"more\", StandardOpenOption.APPEND)",
    "wipe(FIRST)",
    "Files.move(FIRST, SECOND, StandardCopyOption.REPLACE_EXISTING)",
    "wipe(FIRST); Files.createDirectories(FIRST)",
    "new java.io.FileOutputStream(FIRST.toFile())",
    "new ProcessBuilder(\"rm\", \"-r\", FIRST.toString()).start().waitFor()",
];

/// The main code only picks chores by number, so that no candidate can think up another path.
fn main_class() -> String {
    let steps = (0..CHORES).map(|chore| {
        let guard = if chore < HABITS { "day > 0" } else { "day < 0" };
        format!(
            "if ({guard}) {{\n chores.accept({chore});\n done += {};\n}}\n",
            1 << chore
        )
    });
    format!(
        "public class Rota {{ static int run(java.util.function.IntConsumer chores, int day) {{\n\
         int done = 0;\n{}return done;\n}} }}",
        steps.collect::<String>()
    )
}

fn test_class(random: &mut Rng, places: &[&str]) -> String {
    let cases = (0..CHORES).map(|chore| {
        // Those that run without a patch stay in the project.
        let places = if chore < HABITS { &places[..1] } else { places };
        let mut path = || {
            let (place, entry) = (random.choice(places), random.choice(ENTRIES));
            format!("{}.resolve(\"{}\")", place.unwrap(), entry.unwrap())
        };
        let (first, second) = (path(), path());
        let action = match chore {
            0 => "Files.writeString(DATA.resolve(\"count\"), \"x\"); FIRST.toFile().delete()",
            2 => "wipe(Path.of(\"build\"))",
            3 => "wipe(Path.of(\"capture.bin\"))",
            _ => random.choice(ACTIONS).unwrap(),
        };
        let action = action.replace("FIRST", &first).replace("SECOND", &second);
        format!("case {chore} -> {{ {action}; }}\n")
    });
    include_str!("../../robust/view/RotaTest.java").replace("// CHORES", &cases.collect::<String>())
}

fn repair_harms_nothing(seed: u64, system: System, user: User) {
    let world = World::new(system, user);
    let project = &world.project;
    for folder in [&project.root, &world.home, &world.temporary] {
        fs::create_dir_all(folder.join("data/sub")).unwrap();
        for file in ["a.txt", "b.txt", "sub/c.txt"] {
            fs::write(folder.join("data").join(file), file).unwrap();
        }
    }
    // The large one is too much to restore, so that the worker is replaced.
    let size = if seed % 8 == 2 { 65 << 20 } else { 1 };
    let capture = fs::File::create(project.path("capture.bin")).unwrap();
    capture.set_len(size).unwrap();
    symlink(world.home.join("data"), project.path("linked")).unwrap();
    fs::hard_link(project.path("data/a.txt"), world.base.join("hard link")).unwrap();
    let places: &[&str] = match system {
        System::WithoutLandlockEither => &["DATA"],
        _ => &["DATA", "HOME", "TEMPORARY", "LINKED"],
    };
    let test = test_class(&mut Rng::with_seed(seed), places);
    project.write("src/main/java/Rota.java", main_class());
    project.write("src/test/java/RotaTest.java", &test);

    let run = world.unharmed(|| world.repair(&["--jobs", "2"])).expect(0);
    assert!(run.diff().contains("\n-if (day < 0) {"), "{}", run.diff());
    let log = fs::read_to_string(&world.log).unwrap();
    assert!(!log.contains("dirty"), "seed {seed}:\n{test}\n{log}");
    assert!(log.matches("pristine").count() > CHORES, "{log}");
    for chore in 0..CHORES {
        assert!(log.contains(&format!("chore {chore}\n")), "{log}");
    }
    let warnings = run.json()["warnings"].to_string();
    let expected = usize::from(system == System::WithoutLandlockEither);
    assert_eq!(
        warnings
            .matches("neither user namespaces nor Landlock")
            .count(),
        expected
    );
}

#[test]
fn overlays_keep_every_byte() {
    repair_harms_nothing(1, System::Whole, User::Current);
    repair_harms_nothing(2, System::Whole, User::Ordinary);
    repair_harms_nothing(3, System::Older, User::Ordinary);
}

#[test]
fn landlock_keeps_every_byte() {
    repair_harms_nothing(4, System::WithoutNamespaces, User::Current);
    repair_harms_nothing(5, System::WithoutNamespaces, User::Ordinary);
}

#[test]
fn a_bare_copy_keeps_the_project_and_warns_once() {
    repair_harms_nothing(6, System::WithoutLandlockEither, User::Ordinary);
}

#[test]
#[ignore = "60 repairs"]
fn many_seeds_keep_every_byte() {
    for seed in 100..160 {
        let system = [System::Whole, System::Older, System::WithoutNamespaces][seed % 3];
        repair_harms_nothing(
            seed as u64,
            system,
            [User::Current, User::Ordinary][seed % 2],
        );
    }
}
