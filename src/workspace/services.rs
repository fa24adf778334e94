//! Tests run on the class path, where a module's `provides` clauses count only as lists of services.

use crate::error::{IoContext, Result};
use crate::frontend::provided_services;
use crate::project::description::Module;
use std::fs;
use std::path::{Path, PathBuf};

pub fn has_descriptor(module: &Module) -> bool {
    module
        .sources
        .iter()
        .any(|root| root.join("module-info.java").exists())
}

/// Writes the services of the modules in these class folders into another folder of the class path.
pub fn list(classes: &[PathBuf], into: &Path) -> Result<()> {
    let descriptors = classes
        .iter()
        .filter_map(|folder| fs::read(folder.join("module-info.class")).ok());
    let folder = into.join("META-INF/services");
    fs::create_dir_all(&folder).cannot("create the folder", &folder)?;
    for (service, providers) in descriptors.flat_map(|bytes| provided_services(&bytes)) {
        let file = folder.join(service);
        let text = fs::read_to_string(&file).unwrap_or_default() + &providers.join("\n") + "\n";
        fs::write(&file, text).cannot("write", &file)?;
    }
    Ok(())
}
