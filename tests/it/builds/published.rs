//! Both plugins from a published folder alone: with no netrep installed, and none in a local repository.

use super::{NETREP, Says, example, run, tool};
use crate::support::{Run, Sandbox, fixture};
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

static REPOSITORY: LazyLock<PathBuf> = LazyLock::new(|| {
    // Two builds of the plugins must not run at once.
    super::install_plugins();
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("repository");
    let _ = fs::remove_dir_all(&folder);
    run(
        &Sandbox::empty(),
        fixture("../scripts/repository"),
        &[NETREP, folder.to_str().unwrap()],
    )
    .expect(0);
    folder
});

fn uninstalled(tree: &Sandbox, program: &str, arguments: &[&str]) -> Command {
    let mut command = tool(tree, program, arguments);
    let path = env::var_os("PATH").unwrap();
    let others = env::split_paths(&path).filter(|folder| !folder.join("netrep").exists());
    command
        .env_remove("NETREP")
        .env("PATH", env::join_paths(others).unwrap());
    command
}

#[test]
fn maven_repairs_and_checks_with_the_published_binary() {
    let tree = example("maven-router");
    let repository = format!(
        "<pluginRepositories><pluginRepository><id>netrep</id><url>file://{}</url></pluginRepository></pluginRepositories></project>",
        REPOSITORY.display()
    );
    tree.replace("pom.xml", "</project>", &repository);
    let local = format!(
        "-Dmaven.repo.local={}",
        tree.root.with_file_name("m2").display()
    );
    let goal = |name: &str, option: &str| {
        let goal = format!(
            "dev.netrep:netrep-maven-plugin:{}:{name}",
            env!("CARGO_PKG_VERSION")
        );
        Run::of(&mut uninstalled(
            &tree,
            "mvn",
            &["-B", "-ntp", &local, &goal, option],
        ))
    };
    goal("repair", "-Dnetrep.timeout=200")
        .expect(0)
        .says("return length > other.length;");
    let wrong = tree
        .read("target/reports/netrep/patch-1.diff")
        .replace("length > other", "lenght > other");
    tree.write("wrong.diff", wrong);
    goal("check", "-Dnetrep.patch=wrong.diff")
        .expect(1)
        .says("NetRep refuses the patch")
        .says("does not compile");
}

#[test]
fn gradle_repairs_and_checks_with_the_published_binary() {
    let tree = example("gradle-switch");
    let repository = format!("maven {{ url = uri('file://{}') }}", REPOSITORY.display());
    tree.write(
        "settings.gradle",
        tree.read("settings.gradle")
            .replace("mavenLocal()", &repository),
    );
    let local = format!(
        "-Dmaven.repo.local={}",
        tree.root.with_file_name("m2").display()
    );
    let gradle = |words: &[&str]| {
        Run::of(&mut uninstalled(
            &tree,
            "gradle",
            &[&["--no-daemon", &local], words].concat(),
        ))
    };
    gradle(&["netrepRepair"])
        .expect(0)
        .says("return (source & GROUP_BIT) == 0;");
    tree.write("fix.diff", tree.read("build/reports/netrep/patch-1.diff"));
    gradle(&["netrepCheck", "--patch", "fix.diff"])
        .expect(0)
        .says("The patch passes the tests");
}
