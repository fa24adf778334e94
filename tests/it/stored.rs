//! What NetRep 0.1.0 wrote still opens, and its crawl goes on.

use crate::cli::fixture::{assert_has, expect};
use crate::support::{JUNIT_4, Sandbox, files_under, fixture, jars};
use netrep::jvm::Jdk;
use netrep::outcome::Outcome;
use serde_json::{Value, json};
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::process::Command;

const FINISHED: &str = "7f042abf21f6731e8255392b8b5cd7fa7f20a645";
const UNFINISHED: &str = "b9c92e934745cf8a43628102cab14f368f4146ed";

/// The stored files in the folder above the repository that they are about, whose tree has the bug.
fn stored() -> Sandbox {
    let tree = Sandbox::named("project");
    let git = |line: &str| {
        let mut git = Command::new("git");
        git.args(line.split(' ')).current_dir(&tree.root);
        git.env("GIT_CONFIG_GLOBAL", "/dev/null");
        let history = File::open(fixture("stored/history.txt")).unwrap();
        expect(0, git.stdin(history));
    };
    git("init --initial-branch=main");
    git("fast-import");
    git("reset --hard");
    git("checkout main~3 -- src/main");

    let scratch = tree.root.parent().unwrap();
    let (source, jdk) = (fixture("stored/0.1.0"), Jdk::find(None).unwrap().home);
    for file in files_under(&source) {
        let text = fs::read_to_string(&file).unwrap();
        let text = text.replace("@SCRATCH@", scratch.to_str().unwrap());
        let text = text.replace("@JDK@", jdk.to_str().unwrap());
        tree.write(scratch.join(file.strip_prefix(&source).unwrap()), text);
    }
    symlink(jars(&[JUNIT_4])[0].parent().unwrap(), scratch.join("jars")).unwrap();
    tree
}

fn read_json(tree: &Sandbox, file: &str) -> Value {
    serde_json::from_str(&tree.read(file)).unwrap()
}

/// Checks that each field of `old` is in `new`, and that `agree` accepts the two values.
fn has_all_fields(old: &Value, new: &Value, agree: fn(&Value, &Value) -> bool, name: &str) {
    match old {
        Value::Object(fields) => {
            for (key, value) in fields {
                let kept = new
                    .get(key)
                    .unwrap_or_else(|| panic!("{name}.{key} is gone"));
                has_all_fields(value, kept, agree, &format!("{name}.{key}"));
            }
        }
        Value::Array(items) if !items.is_empty() => has_all_fields(&items[0], &new[0], agree, name),
        _ => assert!(agree(old, new), "{name} was {old}, is {new}"),
    }
}

#[test]
fn a_report_opens_and_loses_nothing() {
    let text = fs::read_to_string(fixture("stored/0.1.0/report.json")).unwrap();
    let outcome: Outcome = serde_json::from_str(&text).unwrap();
    let old = serde_json::from_str(&text).unwrap();
    has_all_fields(&old, &json!(outcome), Value::eq, "report");
    let page = netrep::report::write(&outcome, &fixture("stored"), &Sandbox::empty().root);
    assert!(page.unwrap().ends_with("report.html"));
}

#[test]
fn the_settings_give_the_same_patch_in_a_report_with_the_same_fields() {
    let tree = stored();
    tree.write("netrep.toml", tree.read("../netrep.toml"));
    let (old, new) = (
        read_json(&tree, "../report.json"),
        tree.repair(&["--no-history"]).expect(0).json(),
    );
    assert_eq!(new["patches"][0]["diff"], old["patches"][0]["diff"]);
    assert!(tree.path("out").is_dir(), "`work-dir` took no effect");
    let same_type = |old: &Value, new: &Value| {
        old.is_null() || std::mem::discriminant(old) == std::mem::discriminant(new)
    };
    has_all_fields(&old, &new, same_type, "report");
}

#[test]
fn the_description_of_a_maven_build_gives_the_same_patch() {
    let tree = stored().with_jars(&[JUNIT_4]);
    for folder in ["junit/junit/4.13.2", "org/hamcrest/hamcrest-core/1.3"] {
        let link = tree.path("../repository").join(folder);
        fs::create_dir_all(link.parent().unwrap()).unwrap();
        symlink(tree.path("lib"), link).unwrap();
    }
    let options = ["-g", "--release", "17"];
    tree.javac(&["src/main"], "target/classes", &options);
    let against_main = [&options[..], &["-cp", "lib/*:target/classes"]].concat();
    tree.javac(&["src/test"], "target/test-classes", &against_main);
    let repaired = tree.repair(&["--no-history", "--description=../description.json"]);
    let old = read_json(&tree, "../report.json");
    assert_eq!(repaired.expect(0).diff(), old["patches"][0]["diff"]);
}

#[test]
fn a_crawl_goes_on_and_says_which_netrep_made_each_result() {
    let tree = stored();
    let crawl = |status, more: &[&str]| {
        let mut command = tree.command();
        command.args(["crawl", "project", "--out=crawl", "--classpath=jars/*"]);
        expect(status, command.args(more).current_dir(tree.path(".."))).stderr
    };
    let finished = format!("../crawl/jobs/{FINISHED}/result.json");
    let old = read_json(&tree, &finished);
    let refusal = crawl(2, &["--timeout=5"]);
    assert_has(&refusal, "were made: timeout was 300 s, is 5 s\n");

    assert_has(&crawl(0, &[]), "Keeping 1 result of NetRep 0.1.0; this is");
    assert_eq!(read_json(&tree, &finished), old);
    let lines = tree.read("../crawl/results.jsonl");
    let rows = lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap());
    let [kept, new]: [Value; 2] = Vec::from_iter(rows).try_into().unwrap();
    has_all_fields(&old, &kept, Value::eq, "result");
    assert_eq!(kept["netrep_version"], "0.1.0");
    assert_eq!(kept["netrep_build"], Value::Null);
    assert_eq!([&new["commit"], &new["status"]], [UNFINISHED, "repaired"]);
    assert_eq!(new["netrep_version"], env!("CARGO_PKG_VERSION"));
    let digest = expect(
        0,
        Command::new("sha256sum").arg(env!("CARGO_BIN_EXE_netrep")),
    );
    let build = &digest.stdout[..16];
    assert_eq!(new["netrep_build"], build);
    assert_has(&tree.read("../crawl/results.csv"), build);
    let page = tree.read("../crawl/summary.html");
    assert_has(&page, "1 by NetRep 0.1.0, 1 by NetRep");
}
