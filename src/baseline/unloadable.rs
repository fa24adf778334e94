//! Tells classes that the JVM cannot load from faults in the code, which look alike to JUnit.

use crate::error::{Error, Kind, Result};
use crate::frontend::Container;
use crate::workspace::Workspace;

/// The class file version of Java N is N plus this.
const VERSION_OFFSET: u32 = 44;
const TOO_NEW: &str = "java.lang.UnsupportedClassVersionError";
const DAMAGED: &str = "java.lang.ClassFormatError";

/// Fails if a damaged or too new class explains one of these messages of tests or of discovery.
pub fn check<'a>(
    workspace: &Workspace<'_>,
    mut messages: impl Iterator<Item = &'a String>,
) -> Result<()> {
    if !messages.any(|message| message.contains(TOO_NEW) || message.contains(DAMAGED)) {
        return Ok(());
    }
    let modules = workspace.sources.modules.iter();
    for folder in modules.flat_map(|module| module.classes.iter().chain(&module.test_classes)) {
        let Ok(container) = Container::open(folder, workspace.jdk.version) else {
            continue;
        };
        for entry in container.entries()? {
            let class = container
                .load(&entry)
                .map_err(|error| error.of_kind(Kind::Build))?;
            let (needed, ours) = (
                u32::from(class.version).saturating_sub(VERSION_OFFSET),
                workspace.jdk.version,
            );
            if needed > ours {
                let file = folder.join(entry.name + ".class");
                let cause = format!(
                    "{} was compiled for Java {needed}, but the JDK is Java {ours}",
                    file.display()
                );
                let next_step = "Point --java-home at the JDK that builds the project, or build it again with this one.";
                return Err(Error::new(cause, next_step).of_kind(Kind::Build));
            }
        }
    }
    Ok(())
}
