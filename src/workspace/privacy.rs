//! Says which of a project's folders the tests' private view must cover.

use super::folders::Scratch;
use crate::error::Result;
use crate::jvm::view::{Folders, View};
use crate::options::Options;
use crate::platform::view::Means;
use crate::project::description::Module;
use std::env;
use std::path::{Path, PathBuf};

/// Paths as for `--writable`, separated by colons. It gets through a build tool's plugin.
const WRITABLE: &str = "NETREP_WRITABLE";

/// `None` if the user has turned it off.
pub fn view(
    root: &Path,
    modules: &[Module],
    scratch: &Scratch,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Option<View>> {
    if !options.private_view {
        return Ok(None);
    }
    let (class_folders, built): (Vec<PathBuf>, Vec<PathBuf>) = (modules.iter())
        .flat_map(|module| module.classes.iter().chain(&module.test_classes))
        .cloned()
        .partition(|folder| folder.starts_with(scratch.path()));
    let working = modules
        .iter()
        .filter_map(|module| module.working_dir.clone());
    let temporary = modules.iter().flat_map(|module| {
        let base = module.working_dir.as_deref().unwrap_or(root);
        (module.jvm_args.iter())
            .filter_map(|option| option.strip_prefix("-Djava.io.tmpdir="))
            .chain(module.environment.get("TMPDIR").map(String::as_str))
            .map(|folder| base.join(folder))
    });
    let variable = env::var_os(WRITABLE).unwrap_or_default();
    let named = env::split_paths(&variable).filter(|path| !path.as_os_str().is_empty());
    let view = View::prepare(&Folders {
        project: [root.into()]
            .into_iter()
            .chain(working)
            .chain(built)
            .collect(),
        temporary: temporary.collect(),
        writable: options.writable.iter().cloned().chain(named).collect(),
        scratch: scratch.path().into(),
        // The class cache.
        live: vec![scratch.path().with_file_name("classes")],
        class_folders,
    })?;
    if view.means == Means::Copy {
        warnings.push(
            "this system allows neither user namespaces nor Landlock: tests run in a copy of the \
             project, but a candidate can change any file outside it (see `netrep doctor`)"
                .into(),
        );
    }
    Ok(Some(view))
}
