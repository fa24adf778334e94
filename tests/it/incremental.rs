//! Classes that are reused after an edit are the ones that a whole compilation would give.

use crate::cli::fixture::{expect, junit, netrep, write};
use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// The content and the inode of each class file, by name.
fn compile(dir: &Path, work_dir: &Path) -> BTreeMap<String, (Vec<u8>, u64)> {
    let mut localize = netrep("localize", dir);
    localize
        .arg("--skip-broken-files")
        .arg("--work-dir")
        .arg(work_dir);
    expect(0, localize.arg("--classpath").arg(junit().join("*")));
    let class = |entry: walkdir::DirEntry| {
        let name = entry
            .file_name()
            .to_str()?
            .strip_suffix(".class")?
            .to_owned();
        Some((
            name,
            (
                fs::read(entry.path()).ok()?,
                fs::metadata(entry.path()).ok()?.ino(),
            ),
        ))
    };
    walkdir::WalkDir::new(work_dir)
        .into_iter()
        .flatten()
        .filter_map(class)
        .collect()
}

#[test]
fn only_what_an_edit_reaches_is_compiled_again() {
    let scratch = tempfile::tempdir().unwrap();
    let dir = scratch.path().join("project");
    let set = |name: &str, body: &str| {
        let source = format!("class {name} {{ {body} }}");
        write(&dir.join(format!("src/main/java/{name}.java")), source);
    };
    set(
        "Base",
        "static final int SIZE = 1; Object make() { return null; }",
    );
    set("Middle", "static final int TWICE = Base.SIZE * 2;");
    set("Far", "int size() { return Middle.TWICE; }");
    set("Apart", "");
    set("Broken", "int added() { return Base.ADDED; }");
    let test = "public class T { @org.junit.Test public void t() { int a = Middle.TWICE; } }";
    write(&dir.join("src/test/java/T.java"), test);

    let mut classes = compile(&dir, &scratch.path().join("kept"));
    let mut compiled_again = || {
        // Links keep the old inodes in use, so that no new file can get one of their numbers.
        let pins = tempfile::tempdir_in(scratch.path()).unwrap();
        let old = walkdir::WalkDir::new(scratch.path().join("kept"))
            .into_iter()
            .flatten();
        for (number, entry) in old.filter(|entry| entry.file_type().is_file()).enumerate() {
            fs::hard_link(entry.path(), pins.path().join(number.to_string())).unwrap();
        }
        let before = std::mem::replace(&mut classes, compile(&dir, &scratch.path().join("kept")));
        let whole = compile(&dir, &pins.path().join("fresh"));
        assert!(classes.keys().eq(whole.keys()), "{:?}", classes.keys());
        for (name, (bytes, _)) in &classes {
            assert!(
                *bytes == whole[name].0,
                "{name} differs from a whole compilation"
            );
        }
        let fresh = classes
            .iter()
            .filter(|(name, class)| before.get(*name) != Some(class));
        fresh.map(|(name, _)| name.clone()).collect::<Vec<_>>()
    };

    set(
        "Base",
        "static final int SIZE = 1; Object make() { return new Object() {}; }",
    );
    assert_eq!(compiled_again(), ["Base", "Base$1"]);
    set(
        "Base",
        "static final int SIZE = 2, ADDED = 3; Object make() { return null; }",
    );
    assert_eq!(compiled_again(), ["Base", "Broken", "Far", "Middle", "T"]);
}
