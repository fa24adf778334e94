//! Compiles a part of the project, and keeps its classes for as long as nothing changes.

use super::incremental::{self, Compiled, Inputs};
use crate::error::{Error, IoContext, Kind, Result};
use crate::folder::files_in;
use crate::jvm::{Compilation, CompileError, Compiler, Jdk, SourceInput};
use crate::project::description::Module;
use crate::workspace::folders::{self, Lease, Scratch};
use crate::workspace::javac;
use sha2::{Digest, Sha256};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

/// Part of every key, so that classes kept by another layout are never read.
const FORMAT: &str = "netrep classes 1";
/// Beside the classes: their digest, then the files that were left out, one a line.
const MANIFEST: &str = "netrep-classes.txt";
const ERRORS_SHOWN: usize = 10;

pub struct Builder<'a> {
    pub compiler: &'a mut Compiler,
    pub jdk: &'a Jdk,
    pub work_dir: &'a Path,
    pub scratch: &'a Scratch,
    pub skip_broken_files: bool,
    pub essential_files: &'a [PathBuf],
    pub leases: Vec<Lease>,
    pub left_out: Vec<PathBuf>,
}

impl Builder<'_> {
    /// Returns the folder of the files' classes. `part` tells this folder from the others that are kept.
    pub fn compile(
        &mut self,
        part: &str,
        module: &Module,
        files: Vec<PathBuf>,
        classpath: Vec<PathBuf>,
    ) -> Result<PathBuf> {
        let mut compilation = Compilation {
            files: files
                .into_iter()
                .map(|path| SourceInput { path, text: None })
                .collect(),
            classpath,
            options: javac::options(module),
            encoding: module.encoding.clone(),
            out: PathBuf::new(),
        };
        let (kept, prefix) = (self.work_dir.join("classes"), format!("{part}-"));
        let folder = kept.join(format!("{prefix}{}", self.key(&compilation)?));
        if self.reuse(&folder) {
            return Ok(folder);
        }
        let inputs = Inputs::of(&compilation, &self.setting(&compilation));
        let updated = inputs.as_ref().and_then(|inputs| {
            let (earlier, _lease) = earlier(&kept, &prefix)?;
            let updated = inputs.update(&earlier, &compilation, self);
            updated.filter(|updated| !self.lacks_essentials(&updated.left_out))
        });
        let left_out = if let Some(updated) = updated {
            compilation.out = updated.folder;
            updated.left_out
        } else {
            compilation.out = self.scratch.new_folder()?;
            self.compile_what_compiles(&mut compilation)?
        };
        if let Some(inputs) = inputs {
            inputs.save(&compilation.out);
        }
        let mut manifest = digest_of_folder(&compilation.out);
        for file in &left_out {
            let _ = write!(manifest, "\n{}", file.display());
        }
        fs::write(compilation.out.join(MANIFEST), manifest).cannot("write in", &compilation.out)?;
        fs::create_dir_all(&kept).cannot("create", &kept)?;
        folders::sweep(&kept, &prefix);
        self.leases.extend(folders::lease(&compilation.out));
        self.left_out.extend(left_out);
        // If another run holds a folder of that name, this run's classes stay in its scratch folder.
        Ok(fs::rename(&compilation.out, &folder).map_or(compilation.out, |()| folder))
    }

    fn reuse(&mut self, folder: &Path) -> bool {
        let usable = open(folder).filter(|(kept, _)| !self.lacks_essentials(&kept.left_out));
        let Some((compiled, lease)) = usable else {
            return false;
        };
        self.leases.push(lease);
        self.left_out.extend(compiled.left_out);
        true
    }

    /// Returns the files that were left out.
    fn compile_what_compiles(&mut self, compilation: &mut Compilation) -> Result<Vec<PathBuf>> {
        let mut left_out = Vec::new();
        // The first errors are the cause; later ones follow from leaving their files out.
        let mut cause = None;
        loop {
            let errors = self.compiler.compile(compilation)?;
            if errors.is_empty() {
                return Ok(left_out);
            }
            let is_broken = |file: &mut SourceInput| {
                errors
                    .iter()
                    .any(|error| error.file.as_ref() == Some(&file.path))
            };
            let before = left_out.len();
            left_out.extend(
                compilation
                    .files
                    .extract_if(.., is_broken)
                    .map(|file| file.path),
            );
            let cause = cause.get_or_insert(errors);
            let is_stuck = left_out.len() == before || compilation.files.is_empty();
            if !self.skip_broken_files || is_stuck || self.lacks_essentials(&left_out) {
                let is_essential = |file: &PathBuf| self.essential_files.contains(file);
                cause.sort_by_key(|error| !error.file.as_ref().is_some_and(is_essential));
                return Err(does_not_compile(cause));
            }
            compilation.out = self.scratch.new_folder()?;
        }
    }

    fn lacks_essentials(&self, left_out: &[PathBuf]) -> bool {
        left_out
            .iter()
            .any(|file| self.essential_files.contains(file))
    }

    fn setting(&self, compilation: &Compilation) -> String {
        let Compilation {
            options, encoding, ..
        } = compilation;
        format!(
            "{FORMAT} {:?} {options:?} {encoding:?} {}",
            self.jdk, self.skip_broken_files
        )
    }

    fn key(&self, compilation: &Compilation) -> Result<String> {
        let mut key = Sha256::new_with_prefix(self.setting(compilation));
        for file in &compilation.files {
            let bytes = fs::read(&file.path).cannot("read", &file.path)?;
            key.update(format!("{:?} {}", file.path, bytes.len()));
            key.update(bytes);
        }
        for entry in &compilation.classpath {
            if entry.is_dir() {
                key.update(digest_of_folder(entry));
            } else {
                key.update(Sha256::digest(fs::read(entry).unwrap_or_default()));
            }
        }
        Ok(hex(&key.finalize()[..12]))
    }
}

impl incremental::Tools for Builder<'_> {
    fn new_folder(&mut self) -> Option<PathBuf> {
        self.scratch.new_folder().ok()
    }

    fn compile_part(&mut self, compilation: &mut Compilation) -> Option<Vec<PathBuf>> {
        self.compile_what_compiles(compilation).ok()
    }
}

/// A kept folder, if all its classes are still as they were compiled.
fn open(folder: &Path) -> Option<(Compiled, Lease)> {
    let lease = folders::lease(folder)?;
    let manifest = fs::read_to_string(folder.join(MANIFEST)).ok()?;
    let mut lines = manifest.lines();
    (lines.next()? == digest_of_folder(folder)).then(|| {
        let (folder, left_out) = (folder.into(), lines.map(PathBuf::from).collect());
        (Compiled { folder, left_out }, lease)
    })
}

/// The classes of the same part, from when its sources were different.
fn earlier(kept: &Path, prefix: &str) -> Option<(Compiled, Lease)> {
    (fs::read_dir(kept).ok()?.flatten())
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
        .find_map(|entry| open(&entry.path()))
}

fn digest_of_folder(folder: &Path) -> String {
    let mut digest = Sha256::new();
    for file in files_in(folder, "class") {
        let bytes = fs::read(&file).unwrap_or_default();
        digest.update(format!("{:?} {}", file.strip_prefix(folder), bytes.len()));
        digest.update(bytes);
    }
    hex(&digest.finalize())
}

fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .fold(String::new(), |text, byte| text + &format!("{byte:02x}"))
}

fn does_not_compile(errors: &[CompileError]) -> Error {
    let mut cause = String::from("the project does not compile:");
    for error in errors.iter().take(ERRORS_SHOWN) {
        let _ = write!(cause, "\n{}", error.text);
    }
    if errors.len() > ERRORS_SHOWN {
        let _ = write!(
            cause,
            "\n... and {} more errors",
            errors.len() - ERRORS_SHOWN
        );
    }
    let has_mark = |error: &CompileError| {
        let start = error.file.as_ref().and_then(|file| fs::read(file).ok());
        start.is_some_and(|bytes| bytes.starts_with("\u{feff}".as_bytes()))
    };
    let next_step = if errors.iter().take(ERRORS_SHOWN).any(has_mark) {
        "The file begins with a byte-order mark, which javac refuses. Save it as UTF-8 without one."
    } else {
        "Mend the errors, or give missing jars with --classpath. NetRep repairs failing tests, not failing builds."
    };
    Error::new(cause, next_step).of_kind(Kind::Build)
}
