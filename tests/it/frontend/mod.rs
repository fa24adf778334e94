//! Class files to IR: `netrep ir`, the view of a classpath, and effects.

mod assembler;
mod bad_input;
mod bytecode;
mod constructs;
mod containers;
mod cross_checks;
mod effects;
mod generated;
mod interpreter;
mod programs;
mod view;

use netrep::frontend::{ClassFile, Container};
use std::path::Path;

fn load_all(path: &Path) -> Vec<ClassFile> {
    let container = Container::open(path, u32::MAX).unwrap();
    let entries = container.entries().unwrap();
    entries
        .iter()
        .map(|entry| container.load(entry).unwrap())
        .collect()
}

fn junit_jar() -> std::path::PathBuf {
    let mut jars = crate::support::jars(&[crate::support::JUNIT_4]).into_iter();
    jars.rfind(|jar| jar.ends_with("junit-4.13.2.jar")).unwrap()
}
