//! Repairs of projects that have one main class.

mod checks;
mod early;
mod endings;
mod formats;
mod history;
mod ladder;
mod ranking;
mod trust;

use crate::support::{JUNIT_4, Sandbox};
use serde_json::Value;

/// A project of one main class and one test class, given by their members.
fn project(main: &str, tests: &[&str]) -> Sandbox {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    project.write(
        "src/main/java/Main.java",
        format!("public class Main {{\n{main}\n}}\n"),
    );
    add_tests(&project, "MainTest", tests);
    project
}

fn add_tests(project: &Sandbox, class: &str, bodies: &[&str]) {
    let method = |(index, body)| format!("@org.junit.Test public void t{index}() {{ {body} }}\n");
    let methods: String = bodies.iter().enumerate().map(method).collect();
    let text = format!("import static org.junit.Assert.*;\npublic class {class} {{\n{methods}}}\n");
    project.write(format!("src/test/java/{class}.java"), text);
}

fn added(patch: &Value) -> Vec<&str> {
    let lines = patch["diff"].as_str().unwrap().lines();
    lines
        .filter(|line| !line.starts_with("+++"))
        .filter_map(|line| line.strip_prefix('+'))
        .collect()
}
