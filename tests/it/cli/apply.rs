//! `--apply` on real file systems: writable, full and read-only.

use super::fixture::{
    BUGGY, FIXED, SOURCE, assert_has, expect, netrep, project, source, with_own_mounts,
};
use std::fs;

#[test]
fn an_applied_patch_leaves_nothing_to_repair() {
    let project = project(BUGGY);
    let ran = expect(0, netrep("repair", project.path()).arg("--apply"));
    assert_has(&ran.stdout, "Found 1 patch for 1 failing test.");
    assert_has(&ran.stderr, &format!("Patched {SOURCE}"));
    let patched = fs::read_to_string(project.path().join(SOURCE)).unwrap();
    assert_eq!(patched, source(FIXED));

    let ran = expect(0, netrep("repair", project.path()).arg("--apply"));
    assert_has(&ran.stdout, "nothing to repair");
}

/// Moves the sources to a small disk, runs `trouble` there, repairs, and shows the sources.
fn apply_despite(trouble: &str, cause: &str) {
    let project = project(BUGGY);
    let script = format!(
        r#"cd "$1"
        cp -r src/main saved
        mount -t tmpfs -o size=64k none src/main
        cp -r saved/java src/main
        {trouble}
        "$0" repair --apply --format diff || status=$?
        ls -A src/main/java/net
        cat {SOURCE}
        exit $status"#
    );
    let ran = expect(2, &mut with_own_mounts(&script, project.path()));
    assert_has(&ran.stderr, "the patch was not applied: cannot write");
    assert_has(&ran.stderr, cause);
    let (diff, left) = ran.stdout.rsplit_once("\nPorts.java\n").unwrap();
    assert_has(diff, &format!("+        return {FIXED};"));
    assert!(!diff.contains(".netrep-"), "{diff}");
    assert_eq!(left, source(BUGGY));
}

#[test]
fn a_full_disk_leaves_the_sources_whole() {
    apply_despite(
        "cat /dev/zero >src/main/filler || true",
        "Free some disk space",
    );
}

#[test]
fn a_build_folder_that_cannot_be_written_is_named() {
    for (options, cause) in [
        ("size=4k", "Free some disk space"),
        ("ro", "Read-only file system"),
    ] {
        let project = project(BUGGY);
        let script = format!(
            r#"cd "$1"
            mkdir build
            mount -t tmpfs -o {options} none build
            "$0" repair --apply || status=$?
            find build -type f
            cat {SOURCE}
            exit $status"#
        );
        let ran = expect(2, &mut with_own_mounts(&script, project.path()));
        assert_has(&ran.stderr, "build/netrep");
        assert_has(&ran.stderr, cause);
        assert_eq!(ran.stdout, source(BUGGY));
    }
}

#[test]
fn a_read_only_folder_leaves_the_sources_whole() {
    apply_despite("mount -o remount,ro,bind src/main", "Read-only file system");
}
