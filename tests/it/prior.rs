//! Costs are fitted to a repository's fixes.

use crate::support::{Run, Sandbox, files_under};
use netrep::costs::{Feature, Table};
use serde_json::Value;
use std::fs;
use std::process::Command;

fn git(sandbox: &Sandbox, repository: &str, arguments: &[&str]) {
    let mut git = Command::new("git");
    git.current_dir(sandbox.path(repository))
        .env("GIT_CONFIG_GLOBAL", "/dev/null")
        .args(["-c", "user.name=A", "-c", "user.email=a@example.org"]);
    Run::of(git.args(arguments)).expect(0);
}

fn commit(sandbox: &Sandbox, repository: &str, message: &str) {
    git(sandbox, repository, &["add", "."]);
    git(sandbox, repository, &["commit", "-qm", message]);
}

const FIXES: usize = 8;

/// A project in which every fix takes a remainder where the code had a sum, which is rare elsewhere.
/// It uses a class of another file, and a library that is not there.
fn plant(sandbox: &Sandbox, name: &str) {
    let file = format!("{name}/src/main/java/ring/Ring.java");
    let method = |index| {
        format!(
            "  int slot{index}(Size {name}, int at{index}) {{ return at{index} + {name}.slots; }}\n"
        )
    };
    let methods: String = (0..FIXES).map(method).collect();
    sandbox.write(
        &file,
        format!(
            "package ring;\nimport absent.Meter;\nimport ring.parts.Size;\nclass Ring {{\n{methods}  \
             int {name}() {{ return 1; }}\n  void count(Meter {name}) {{ {name}.mark(); }}\n}}\n"
        ),
    );
    sandbox.write(
        format!("{name}/src/main/java/ring/parts/Size.java"),
        "package ring.parts;\npublic class Size { public int slots; }\n",
    );
    git(sandbox, name, &["init", "-q"]);
    commit(sandbox, name, "Start");
    let change = |old: &str, new: &str, message| {
        sandbox.replace(&file, old, new);
        commit(sandbox, name, message);
    };
    for index in 0..FIXES {
        change(
            &format!("at{index} +"),
            &format!("at{index} %"),
            "Fix a slot",
        );
    }
    change(".mark()", ".tick()", "Fix the count");
    change("return 1;", "return 2;", "Count in twos");
    change("class Ring {", "class Ring\n{ // Wraps.", "Fix the layout");
}

fn weight(table: &str, name: &str) -> f64 {
    let table: toml::Table = table.parse().unwrap();
    let (group, name) = name.split_once('.').unwrap();
    table[group][name].as_float().unwrap()
}

fn built_in(name: &str) -> f64 {
    Table::built_in().weight(Feature::find(name).unwrap())
}

#[test]
fn a_planted_preference_is_recovered_and_the_same_each_time() {
    let sandbox = Sandbox::empty();
    plant(&sandbox, "one");
    plant(&sandbox, "two");
    git(&sandbox, ".", &["clone", "-q", "--bare", "one", "fork"]);
    let contents = || {
        let files = files_under(&sandbox.path("one")).into_iter();
        files
            .map(|file| (fs::read(&file).unwrap(), file))
            .collect::<Vec<_>>()
    };
    let untouched = contents();
    let fit = || {
        let run = sandbox.netrep(&["fit", "one", "two", "fork"]).expect(0);
        assert!(
            run.stderr.contains("fork has no small fix of its own"),
            "{run:?}"
        );
        let [table, fixes] =
            ["weights.toml", "fixes.jsonl"].map(|it| sandbox.read(format!("netrep-fit/{it}")));
        (run.stdout, table, fixes)
    };
    let first = fit();
    let (summary, table, fixes) = &first;

    let planted = "operator.arithmetic";
    assert!(weight(table, planted) < built_in(planted) - 0.2, "{table}");
    assert!(weight(table, "operator.sign") > built_in("operator.sign"));
    for unseen in ["equality.equals", "number.solved", "search.refuted"] {
        assert_eq!(weight(table, unseen), built_in(unseen));
    }

    let fixes: Vec<Value> = fixes
        .lines()
        .map(|it| serde_json::from_str(it).unwrap())
        .collect();
    let with = |verdict| fixes.iter().filter(move |fix| fix["verdict"] == verdict);
    assert_eq!(fixes.len(), 2 * FIXES + 2, "{summary}");
    assert_eq!(
        (with("candidate").count(), with("untyped").count()),
        (2 * FIXES, 2)
    );
    for fix in with("candidate") {
        let rank = |side: &str| fix[side]["rank"].as_f64().unwrap();
        assert!(rank("after") < rank("before"), "{fix}");
    }
    let cost = |fix: &Value, side: &str| fix[side]["cost"].as_f64().unwrap();
    let rise: f64 = with("candidate")
        .map(|fix| cost(fix, "after") - cost(fix, "before"))
        .sum();
    assert!(
        rise.abs() < 0.1,
        "the fixes must keep their mean cost: {rise}"
    );
    let row = summary
        .lines()
        .find(|line| line.starts_with("another operator"));
    let row: Vec<_> = row.unwrap().split_whitespace().skip(2).collect();
    assert_eq!(row, ["16", "16", "0", "0", "0", "16"]);

    assert_eq!(fit(), first, "from the cache");
    for file in files_under(&sandbox.path("netrep-fit/cache")) {
        fs::write(file, "damaged").unwrap();
    }
    assert_eq!(fit(), first, "from scratch");
    assert!(contents() == untouched, "the repository was changed");
}

#[test]
fn bad_input_names_its_cause() {
    let sandbox = Sandbox::empty();
    let fit = |arguments: &[&str]| sandbox.netrep(&[&["fit"], arguments].concat());
    fit(&["absent"]).expect_error(&["absent", "Check the path"]);
    sandbox.write("plain/src/A.java", "class A { }");
    fit(&["plain"]).expect_error(&["plain is not a git repository", "top folder"]);
    git(&sandbox, "plain", &["init", "-q"]);
    fit(&["plain"]).expect_error(&["plain has no commit"]);
    commit(&sandbox, "plain", "Fix all");
    fit(&["plain/src"]).expect_error(&["a folder inside", "top folder"]);
    fit(&["plain"]).expect_error(&["nothing to fit", "longer histories"]);
    fit(&["plain", "--most-cost", "NaN"]).expect_error(&["--most-cost", "a number from 1"]);
    fit(&["plain", "--out", "plain/src/A.java"]).expect_error(&["cannot create", "A.java"]);
}
