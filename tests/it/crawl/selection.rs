//! Which commits are selected, and what is said about bad input.

use super::history::History;
use crate::cli::fixture::{FIXED, SOURCE, TEST, assert_has, expect, netrep, source, write};
use std::path::Path;
use std::process::Command;

fn subjects(repo: &Path, options: &[&str]) -> Vec<String> {
    let ran = expect(0, netrep("crawl", repo).arg("--dry-run").args(options));
    let subject = |line: &str| line.splitn(3, ' ').nth(2).unwrap().to_owned();
    ran.stdout.lines().map(subject).collect()
}

fn refusal(repo: &Path, options: &[&str]) -> String {
    expect(2, netrep("crawl", repo).arg("--dry-run").args(options)).stderr
}

#[test]
fn small_fixes_of_main_code_are_selected() {
    let mut history = History::new();
    let fixed = source(FIXED);
    let long_test = "class T {\n".to_owned() + &"int a;\n".repeat(9) + "}";
    history.commit("Fixed the limit", &[(SOURCE, &fixed), (TEST, &long_test)]);
    history.commit(
        "Fix a comment",
        &[(SOURCE, &format!("/* a\nb */\n{fixed}"))],
    );
    history.commit("Fix the layout", &[(SOURCE, &fixed.replace(' ', "\r\n\t"))]);
    history.commit("Undo that", &[(SOURCE, &fixed)]);
    history.commit("Fix a test", &[(TEST, "class T {}"), ("README", "text")]);
    history.commit("Add a prefix", &[(SOURCE, &source("true"))]);
    history.commit(
        "Fix four lines",
        &[(SOURCE, &source("a\n|| b\n|| c\n|| d"))],
    );
    history.git(&["switch", "--create", "side"]);
    history.commit(
        "Add B\n\nThe BUG is gone.",
        &[("b/src/main/java/B.java", "class B {}")],
    );
    history.git(&["switch", "main"]);
    history.git(&["merge", "--no-ff", "--message", "Merge the fix", "side"]);
    history.git(&["config", "log.showSignature", "true"]);
    history.git(&["config", "color.ui", "always"]);

    let selected = |options| subjects(&history.repo, options);
    let (first, last) = ("Fixed the limit", "Add B");
    assert_eq!(selected(&[]), [last, first]);
    assert_eq!(
        selected(&["--max-lines=4"]),
        [last, "Fix four lines", first]
    );
    assert_eq!(selected(&["--any-message"]), [last, "Add a prefix", first]);
    assert_eq!(
        selected(&["--keyword=prefix,limit"]),
        ["Add a prefix", first]
    );
    assert_eq!(selected(&["--max-commits=1"]), [last]);
    assert_eq!(selected(&["--path=b"]), [last]);
    assert_eq!(selected(&["--revisions=main~1"]), [first]);
    assert_eq!(selected(&["--revisions=main~3..main"]), [last]);
    assert_eq!(
        selected(&["--since=2020-01-02", "--until=2020-01-02"]),
        [first]
    );
    assert_eq!(selected(&["--since=2020-01-03"]), [last]);

    history.git(&["clone", "--bare", ".", "../bare.git"]);
    assert_eq!(subjects(&history.path("bare.git"), &[]), [last, first]);
}

#[test]
fn a_list_is_read_however_it_was_saved() {
    let mut history = History::new();
    let one = history.commit("One", &[]);
    let two = history.commit("Two", &[]).to_uppercase();
    let text = format!(
        "\u{feff}commit\tnote\r\n# old\r\n\r\n  \x1b[33m{two}\x1b[m a note\r\n\"{one:.8}\",x\r\n{two}"
    );
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let list = history.path("list");
    let options = ["--commits", list.to_str().unwrap()];
    for bytes in [text.into_bytes(), utf16] {
        write(&list, bytes);
        assert_eq!(subjects(&history.repo, &options), ["Two", "One"]);
    }
    write(&list, format!("{one}\n\nabcdef123\n"));
    let message = "list, line 3: unknown or ambiguous commit `abcdef123`";
    assert_has(&refusal(&history.repo, &options), message);
    write(&list, format!("abcdef123 mistyped\n{one}\n"));
    assert_has(&refusal(&history.repo, &options), "line 1: unknown");
    for text in [
        format!("Fixes of the bad decade\n\n{two} Two\n{one} One, at last"),
        format!("sep=|\nBugs|\nNote|Id\na, b; c|{two}\n|{one}\n|\n"),
        format!("Row,Note,Parent commit,Fix commit\n1,\"a, b\",{one},{two}\n2,,{two},{one}"),
        format!("Day;Id\n20200101;{two}\n20200102;{one:.10}"),
        format!("NET-1 {two}\nNET-2 {one}"),
        "main # the newest\nmain~1".into(),
    ] {
        write(&list, &text);
        assert_eq!(subjects(&history.repo, &options), ["Two", "One"], "{text}");
    }
    write(&list, format!("Issue,Commit\nNET-1,{one}\nNET-2,\n"));
    let message = "line 3: the column of the commits is empty";
    assert_has(&refusal(&history.repo, &options), message);
    write(&list, "# nothing\n");
    assert_has(&refusal(&history.repo, &options), "lists no commit");
}

#[test]
fn what_cannot_be_crawled_is_named() {
    let mut history = History::new();
    let head = history.fix("Fix", FIXED, "");
    let repo = &history.repo;
    assert_has(&refusal(&history.path(""), &[]), "is not a git repository");
    assert_has(&refusal(&repo.join("src"), &[]), "--project-dir");
    assert_has(&refusal(repo, &["--revisions=v9"]), "v9");
    assert_has(&refusal(repo, &["--since=last week"]), "expected a day");
    assert_has(
        &refusal(repo, &["--sources=../x"]),
        "not inside the repository",
    );
    let inside = expect(2, netrep("crawl", Path::new(".")).current_dir(repo));
    assert_has(&inside.stderr, "would be inside the repository");
    for choice in ["--clusters=far", "-Mfar"] {
        let options = ["--executor=slurm", "--sbatch-arg", choice];
        let ran = expect(2, history.crawl(&[&head]).args(options));
        assert_has(&ran.stderr, &format!("{choice} chooses another"));
    }
    let foreign = history.path("out/jobs/mine.txt");
    write(&foreign, "");
    let ran = expect(2, history.crawl(&[&head]).arg("--restart"));
    assert_has(&ran.stderr, "holds `jobs`, which no crawl made");
    assert!(foreign.exists());

    history.git(&["clone", "--depth=1", "--no-local", ".", "../shallow"]);
    let (shallow, list) = (history.path("shallow"), history.path("commits.txt"));
    assert_has(&refusal(&shallow, &[]), "git fetch --unshallow");
    assert_has(
        &refusal(&shallow, &["--commits", list.to_str().unwrap()]),
        "shallow clone",
    );

    expect(
        0,
        Command::new("git").arg("init").arg(history.path("empty")),
    );
    assert_has(&refusal(&history.path("empty"), &[]), "has no commit");
}
