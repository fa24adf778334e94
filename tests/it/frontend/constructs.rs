//! One snapshot of `netrep ir` for each construct of the language.

use crate::support::{Run, Sandbox, files_under, installed_jdks};
use netrep::jvm::Jdk;
use std::process::Command;

fn compile(project: &Sandbox, jdk: &Jdk, options: &[&str]) {
    let mut javac = Command::new(jdk.home.join("bin/javac"));
    javac
        .args(["-J-XX:TieredStopAtLevel=1", "-g", "-d", "classes"])
        .args(options);
    Run::of(
        javac
            .args(files_under(&project.root))
            .current_dir(&project.root),
    )
    .expect(0);
}

#[test]
fn each_construct_has_its_ir() {
    let project = Sandbox::of("frontend/constructs");
    let sources = files_under(&project.root);
    compile(&project, &installed_jdks()[0], &["--release", "17"]);
    for source in sources {
        let name = source.file_stem().unwrap().to_str().unwrap();
        let run = project
            .netrep(&["ir", "classes", "--class", &format!("{name}*")])
            .expect(0);
        insta::assert_snapshot!(name, run.stdout);
    }
}

#[test]
fn a_switch_over_types_names_its_labels() {
    let project = Sandbox::of("frontend/type-switch");
    let jdk = installed_jdks().pop().unwrap();
    compile(
        &project,
        &jdk,
        &["--enable-preview", "--release", &jdk.version.to_string()],
    );
    let text = project
        .netrep(&["ir", "classes/TypeSwitch.class"])
        .expect(0)
        .stdout;
    assert!(
        text.contains("= match [java.lang.String.class, int[].class] ("),
        "{text}"
    );
}
