//! Damaged and oversized input is refused quickly, with a message that names the cause.

use super::assembler::{Assembler, jar, words};
use super::junit_jar;
use crate::support::{Run, Sandbox};
use netrep::frontend::{ClassFile, limits};
use netrep::ir::{Cfg, Descriptor, Type};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::fs::{self, File};
use std::io::Read;
use std::process::Command;
use std::sync::LazyLock;

static REAL_CLASS: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut jar = zip::ZipArchive::new(File::open(junit_jar()).unwrap()).unwrap();
    let mut bytes = Vec::new();
    let mut entry = jar.by_name("junit/framework/TestResult.class").unwrap();
    entry.read_to_end(&mut bytes).unwrap();
    bytes
});

/// `netrep ir` with at most 5 s of processor time and 256 MiB of data.
fn capped(project: &Sandbox, path: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        r#"ulimit -t 5 && ulimit -d 262144 && exec "$0" ir "$1""#,
    ]);
    shell
        .args([env!("CARGO_BIN_EXE_netrep"), path])
        .env("RAYON_NUM_THREADS", "2");
    Run::of(shell.current_dir(&project.root))
}

#[test]
fn damaged_files_are_named() {
    let project = Sandbox::empty();
    let whole_jar = fs::read(junit_jar()).unwrap();
    project.write("cut/A.class", &REAL_CLASS[..REAL_CLASS.len() / 2]);
    project.write("cut.jar", &whole_jar[..whole_jar.len() / 2]);
    project.write("inner.jar", jar(&[("a/B.class", &REAL_CLASS[..100])]));
    project.write("Text.class", "class Text {}");
    project.write("empty/notes.txt", "");
    project.write("modules", [0xda, 0xda, 0xfe, 0xca, 0, 0, 1, 0]);
    capped(&project, "cut").expect_error(&["cut/A.class", "truncated"]);
    capped(&project, "cut.jar").expect_error(&["cut.jar", "truncated"]);
    capped(&project, "inner.jar").expect_error(&["inner.jar/a/B.class", "truncated"]);
    capped(&project, "Text.class").expect_error(&["Text.class", "not a valid class file"]);
    capped(&project, "modules").expect_error(&["runtime image", "truncated"]);
    capped(&project, "empty").expect_error(&["no class files in empty"]);
    capped(&project, "missing.jar").expect_error(&["missing.jar", "No such file"]);
}

/// A jar whose directory claims that each of its classes has `size` bytes.
fn jar_claiming(classes: usize, contents: &[u8], size: u32) -> Vec<u8> {
    let entries: Vec<_> = (0..classes)
        .map(|index| (format!("C{index}.class"), contents))
        .collect();
    let mut bytes = jar(&entries);
    for at in 0..bytes.len() - 28 {
        if bytes[at..].starts_with(b"PK\x01\x02") {
            bytes[at + 24..at + 28].copy_from_slice(&size.to_le_bytes());
        }
    }
    bytes
}

#[test]
fn input_past_a_limit_is_refused() {
    let project = Sandbox::empty();
    File::create(project.path("Huge.class"))
        .unwrap()
        .set_len(1 << 32)
        .unwrap();
    capped(&project, "Huge.class").expect_error(&["Huge.class", "limit of 32 MiB"]);

    project.write("huge.jar", jar_claiming(1, b"", 1 << 30));
    capped(&project, "huge.jar").expect_error(&["C0.class", "limit of 32 MiB"]);
    project.write("many.jar", jar_claiming(100, b"", 30 << 20));
    capped(&project, "many.jar").expect_error(&["many.jar", "limit of 2 GiB"]);
    project.write("lying.jar", jar_claiming(1, &vec![0; 1 << 20], 100));
    capped(&project, "lying.jar").expect_error(&["lying.jar/C0.class", "not a valid"]);

    project.write(
        format!("deep/{}A.class", "d/".repeat(limits::FOLDER_DEPTH)),
        &*REAL_CLASS,
    );
    capped(&project, "deep").expect_error(&["limit of 256"]);

    let mut class = Assembler::new("Nested");
    let head = [1, class.text("LNested;"), 1, class.text("value")];
    let arrays = [b"[\0\x01".repeat(200_000), b"[\0\0".to_vec()].concat();
    class.attribute(
        "RuntimeVisibleAnnotations",
        &[words(&head), arrays].concat(),
    );
    project.write("Nested.class", class.finish());
    capped(&project, "Nested.class").expect_error(&["annotations nest", "limit of 64"]);
}

#[test]
fn a_method_that_cannot_be_lifted_is_opaque_and_spoils_no_other() {
    let mut class = Assembler::new("Mixed");
    class.version = 55;
    let member = [class.class("Mixed"), class.name_and_type("link", "()I")];
    let member = class.constant(10, &words(&member));
    let handle = class.constant(15, &[&[6], &words(&[member])[..]].concat());
    let name = class.name_and_type("itself", "I");
    let cyclic = class.constant(17, &words(&[0, name]));
    class.attribute("BootstrapMethods", &words(&[1, handle, 1, cyclic]));
    let deep_stack = [
        [0x1a].repeat(20_000),
        [0x03, 0x99, 0, 3].repeat(10_000),
        vec![0xac],
    ]
    .concat();
    let cases: [(&[u8], &str); 8] = [
        (&[0xfe], "unknown opcode"),
        (&[0xac], "operand is missing"),
        (&[0x09, 0xac], "wrong kind"),
        (&[0x1a], "runs past the end"),
        (&[0xa7, 0, 1], "points at no instruction"),
        (&[0x1a, 0x1a, 0x99, 0, 4, 0x1a, 0xac], "different stacks"),
        (&[0x12, cyclic as u8, 0xac], "limit of 64"),
        (&deep_stack, "too intricate"),
    ];
    for (index, (code, _)) in cases.iter().enumerate() {
        class.method(&format!("bad{index}"), code, &[]);
    }
    class.method("good", &[0x1a, 0xac], &[]);
    let project = Sandbox::empty();
    project.write("Mixed.class", class.finish());

    let text = capped(&project, "Mixed.class").expect(0).stdout;
    let opaque: Vec<_> = text
        .lines()
        .filter(|line| line.contains("// opaque"))
        .collect();
    assert_eq!(opaque.len(), cases.len(), "{text}");
    for (line, (_, reason)) in opaque.iter().zip(cases) {
        assert!(line.contains(reason), "{line}");
    }
    assert!(text.contains("return local0"), "{text}");
    let stats = project
        .netrep(&["ir", "Mixed.class", "--stats", "--format", "json"])
        .json();
    assert_eq!(
        (&stats["methods"], &stats["failed"]),
        (&9.into(), &8.into())
    );
}

/// Whatever is lifted must be fit to print and to build a graph from. Returns how much was.
fn lift_all(bytes: Vec<u8>) -> usize {
    let Ok(class) = ClassFile::parse(bytes) else {
        return 0;
    };
    let bodies = (0..class.methods.len()).filter_map(|index| class.lift(index)?.ok());
    let check = |body: &netrep::ir::Body| {
        assert!(body.to_string().lines().count() >= body.statements.len());
        assert_eq!(
            Cfg::new(body).blocks.last().unwrap().end.index(),
            body.statements.len()
        );
    };
    bodies.inspect(check).count()
}

#[test]
fn no_prefix_of_a_class_is_a_class() {
    assert!(lift_all(REAL_CLASS.clone()) > 10);
    for length in 0..REAL_CLASS.len() {
        assert!(
            ClassFile::parse(REAL_CLASS[..length].to_vec()).is_err(),
            "{length} bytes"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_corrupted_class_is_refused_or_lifted_soundly(
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let mut bytes = REAL_CLASS.clone();
        for (at, byte) in changes {
            *at.get_mut(&mut bytes) = byte;
        }
        lift_all(bytes);
    }

    #[test]
    fn descriptors_print_as_they_were_written(
        types in prop::collection::vec(r"\[{0,3}([ZBCSIJFD]|L[a-zé/$)]{1,8};)", 1..5),
    ) {
        let text = format!("({}){}", types[1..].concat(), types[0]);
        let descriptor = Descriptor::parse(&text).unwrap();
        let parsed = descriptor.result().into_iter().chain(descriptor.parameters());
        prop_assert_eq!(parsed.map(Type::descriptor).collect::<Vec<_>>(), types);
        prop_assert!(Descriptor::parse(&text[..text.len() - 1]).is_none());
    }
}
