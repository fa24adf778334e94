//! Decides which sources NetRep must compile, and gives their classes a place on the classpaths.
//!
//! The places are known before javac runs, so that workers can start meanwhile.

use super::cache::Builder;
use super::staleness::Staleness;
use crate::error::{IoContext, Result};
use crate::folder;
use crate::project::description::Module;
use crate::workspace::folders::Scratch;
use std::fs;
use std::path::PathBuf;

/// The main code or the tests of one module.
pub struct Part {
    name: String,
    module: usize,
    files: Vec<PathBuf>,
    classpath: Vec<PathBuf>,
    /// Empty until the part is compiled.
    place: PathBuf,
}

/// Puts an empty folder for each part in front of the build's own classes, wherever those are
/// used. The parts are in the order of their dependencies.
pub fn plan(modules: &mut [Module], scratch: &Scratch) -> Result<Vec<Part>> {
    let (mut staleness, mut parts) = (Staleness::default(), Vec::new());
    for index in 0..modules.len() {
        let module = modules[index].clone();
        let mut files = staleness.outdated(&module.sources, &module.classes);
        if module.classes.is_empty() {
            files.extend(folder::java_files(&module.generated_sources));
        }
        if files.is_empty() {
            continue;
        }
        let place = scratch.new_folder()?;
        for other in modules.iter_mut() {
            for path in [&mut other.compile_classpath, &mut other.test_classpath] {
                if let Some(at) = path.iter().position(|entry| module.classes.contains(entry)) {
                    path.insert(at, place.clone());
                }
            }
        }
        modules[index].classes.insert(0, place.clone());
        let classpath = [module.classes, module.compile_classpath].concat();
        parts.push(Part {
            name: format!("main{index}"),
            module: index,
            files,
            classpath,
            place,
        });
    }
    for (index, module) in modules.iter_mut().enumerate() {
        let files = staleness.outdated(&module.test_sources, &module.test_classes);
        if !files.is_empty() {
            let classpath = [
                &module.test_classes[..],
                &module.classes,
                &module.test_classpath,
            ]
            .concat();
            let place = scratch.new_folder()?;
            module.test_classes.insert(0, place.clone());
            parts.push(Part {
                name: format!("test{index}"),
                module: index,
                files,
                classpath,
                place,
            });
        }
    }
    Ok(parts)
}

impl Part {
    pub fn compile(self, builder: &mut Builder<'_>, modules: &[Module]) -> Result<()> {
        let classes = builder.compile(
            &self.name,
            &modules[self.module],
            self.files,
            self.classpath,
        )?;
        folder::mirror(&classes, &self.place, |from, to| {
            fs::hard_link(from, to).or_else(|_| fs::copy(from, to).map(drop))
        })
        .cannot("write in", &self.place)
    }
}
