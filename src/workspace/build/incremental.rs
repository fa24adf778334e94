//! Compiles only the sources that changed since an earlier compilation, and those that depend on them.
//!
//! When the changed classes look the same from outside, nothing depends on the change. Otherwise
//! whatever names one of them is compiled too, and whatever names that. In any doubt the answer is
//! `None`, and the caller compiles everything.

use crate::folder::files_in;
use crate::frontend::Surface;
use crate::jvm::Compilation;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const INDEX: &str = "netrep-sources.json";
const SCHEMA: u32 = 1;
const PROCESSORS: &str = "META-INF/services/javax.annotation.processing.Processor";

/// A class file names its source without folders, so sources of one name go together, as a unit.
type Units = BTreeSet<String>;
type Hash = [u8; 32];

/// What a folder of classes was compiled from.
#[derive(Serialize, Deserialize)]
pub struct Inputs {
    schema: u32,
    /// The compiler, its options and all that it sees of the classpath.
    setting: Hash,
    sources: BTreeMap<String, Hash>,
}

struct Class {
    path: PathBuf,
    surface: Surface,
}

/// A new folder of classes, and the sources that were left out of it.
pub struct Compiled {
    pub folder: PathBuf,
    pub left_out: Vec<PathBuf>,
}

/// What an update needs from its caller.
pub trait Tools {
    fn new_folder(&mut self) -> Option<PathBuf>;
    /// Returns the files that were left out. It may choose another output folder.
    fn compile_part(&mut self, compilation: &mut Compilation) -> Option<Vec<PathBuf>>;
}

impl Inputs {
    /// `None` where an annotation processor may run, as it can look at all sources together.
    pub fn of(compilation: &Compilation, compiler: &str) -> Option<Self> {
        let names_processor =
            |option: &String| option.trim_start_matches('-').starts_with("processor");
        if compilation.options.iter().any(names_processor) {
            return None;
        }
        let mut setting = Sha256::new_with_prefix(compiler);
        for entry in &compilation.classpath {
            setting.update(surface_of(entry)?);
        }
        let mut sources = BTreeMap::<String, Hash>::new();
        for file in &compilation.files {
            let hash = sources.entry(unit_of(&file.path)).or_default();
            let so_far = Sha256::new_with_prefix(format!("{hash:?} {:?}", file.path));
            *hash = so_far
                .chain_update(fs::read(&file.path).ok()?)
                .finalize()
                .into();
        }
        Some(Self {
            schema: SCHEMA,
            setting: setting.finalize().into(),
            sources,
        })
    }

    /// Without this record, the next compilation is merely a whole one.
    pub fn save(&self, folder: &Path) {
        let _ = fs::write(
            folder.join(INDEX),
            serde_json::to_vec(self).unwrap_or_default(),
        );
    }

    /// The classes of `compilation`, made from those of an earlier one.
    pub fn update(
        &self,
        earlier: &Compiled,
        compilation: &Compilation,
        tools: &mut dyn Tools,
    ) -> Option<Compiled> {
        let before: Self =
            serde_json::from_slice(&fs::read(earlier.folder.join(INDEX)).ok()?).ok()?;
        if (before.schema, before.setting) != (self.schema, self.setting) {
            return None;
        }
        let changed: Units = (self.sources.keys().chain(before.sources.keys()))
            .filter(|unit| self.sources.get(*unit) != before.sources.get(*unit))
            .cloned()
            .collect();
        let old = classes_in(&earlier.folder)?;
        let update = Update {
            earlier,
            old: &old,
            compilation,
        };
        let (compiled, new) = update.recompile(&changed, tools)?;
        let replaced = || {
            old.iter()
                .filter(|class| changed.contains(&class.surface.source_file))
        };
        let all_compiled = !(compiled.left_out.iter()).any(|file| changed.contains(&unit_of(file)));
        if all_compiled && descriptions(replaced()) == descriptions(new.iter()) {
            return Some(compiled);
        }
        // What did not compile may do so now.
        let retried = earlier.left_out.iter().map(|file| unit_of(file));
        let start = changed.iter().cloned().chain(retried).collect();
        let affected = dependents(
            start,
            &old.iter().chain(&new).collect::<Vec<_>>(),
            &Vec::from_iter(compilation.files.iter().map(|file| file.path.clone())),
        )?;
        Some(update.recompile(&affected, tools)?.0)
    }
}

struct Update<'a> {
    earlier: &'a Compiled,
    old: &'a [Class],
    compilation: &'a Compilation,
}

impl Update<'_> {
    /// Compiles the units against the other old classes. Returns the whole, and the new classes.
    fn recompile(&self, units: &Units, tools: &mut dyn Tools) -> Option<(Compiled, Vec<Class>)> {
        let is_stale = |file: &Path| units.contains(&unit_of(file));
        let others = tools.new_folder()?;
        self.link_all_but(units, &others)?;
        let mut part = self.compilation.clone();
        part.files.retain(|file| is_stale(&file.path));
        part.classpath.insert(0, others);
        part.out = tools.new_folder()?;
        let mut left_out = self.earlier.left_out.clone();
        left_out.retain(|file| !is_stale(file));
        if !part.files.is_empty() {
            left_out.extend(tools.compile_part(&mut part)?);
        }
        let new = classes_in(&part.out)?;
        // This fails if a new class has the name of an old one, which javac must get to refuse.
        self.link_all_but(units, &part.out)?;
        let folder = part.out;
        Some((Compiled { folder, left_out }, new))
    }

    fn link_all_but(&self, units: &Units, folder: &Path) -> Option<()> {
        for class in self
            .old
            .iter()
            .filter(|class| !units.contains(&class.surface.source_file))
        {
            let link = folder.join(class.path.strip_prefix(&self.earlier.folder).ok()?);
            fs::create_dir_all(link.parent()?).ok()?;
            fs::hard_link(&class.path, link).ok()?;
        }
        Some(())
    }
}

/// Those of the files that must be compiled again when the declarations of the changed ones are no
/// longer what they are in the class folders.
pub fn affected(changed: &[&Path], folders: &[PathBuf], files: Vec<PathBuf>) -> Vec<PathBuf> {
    let classes: Option<Vec<_>> = folders.iter().map(|folder| classes_in(folder)).collect();
    let units = classes.and_then(|classes| {
        let start = changed.iter().map(|file| unit_of(file)).collect();
        dependents(start, &Vec::from_iter(classes.iter().flatten()), &files)
    });
    let is_affected = |file: &PathBuf| {
        units
            .as_ref()
            .is_none_or(|units| units.contains(&unit_of(file)))
    };
    files.into_iter().filter(is_affected).collect()
}

/// The units, those that name one of their classes, those that name one of these, and so on.
fn dependents(mut units: Units, classes: &[&Class], files: &[PathBuf]) -> Option<Units> {
    let texts: Vec<_> = files
        .iter()
        .map(|file| fs::read(file).ok())
        .collect::<Option<_>>()?;
    let ends_word = |byte: &u8| !(byte.is_ascii_alphanumeric() || *byte == b'_');
    let words: Vec<HashSet<_>> = texts
        .iter()
        .map(|text| text.split(ends_word).collect())
        .collect();
    loop {
        // A nested class cannot be reached without naming the class around it, or a subclass.
        let names: Vec<_> = (classes.iter())
            .filter(|class| units.contains(&class.surface.source_file))
            .filter_map(|class| class.path.file_stem()?.to_str()?.split('$').next())
            .chain(units.iter().map(|unit| unit.trim_end_matches(".java")))
            .map(str::to_owned)
            .collect();
        if names.iter().any(|name| !name.is_ascii()) {
            return None;
        }
        let known = units.len();
        for (file, words) in files.iter().zip(&words) {
            if names.iter().any(|name| words.contains(name.as_bytes())) {
                units.insert(unit_of(file));
            }
        }
        if units.len() == known {
            return Some(units);
        }
    }
}

fn unit_of(source: &Path) -> String {
    source.file_name().unwrap_or_default().display().to_string()
}

fn classes_in(folder: &Path) -> Option<Vec<Class>> {
    let read = |path: PathBuf| {
        let surface = Surface::of(&fs::read(&path).ok()?)?;
        Some(Class { path, surface })
    };
    files_in(folder, "class").map(read).collect()
}

fn descriptions<'a>(classes: impl Iterator<Item = &'a Class>) -> Vec<&'a str> {
    let descriptions = classes.map(|class| class.surface.description.as_str());
    descriptions.filter(|text| !text.is_empty()).collect()
}

/// A hash of what javac sees of a classpath entry; `None` if it offers an annotation processor.
fn surface_of(entry: &Path) -> Option<Hash> {
    if entry.is_file() {
        let jar = zip::ZipArchive::new(File::open(entry).ok()?).ok()?;
        let content = fs::read(entry)
            .ok()
            .filter(|_| jar.index_for_name(PROCESSORS).is_none());
        return Some(Sha256::digest(content?).into());
    }
    let classes = classes_in(entry).filter(|_| !entry.join(PROCESSORS).exists())?;
    Some(Sha256::digest(descriptions(classes.iter()).concat()).into())
}
