//! Undoes what tests have written to one folder of a view.
//!
//! It works through the folder that the tests see, so an overlay stays mounted and a JVM keeps its
//! place. A changed file is replaced rather than rewritten: whoever still has it open or mapped, as
//! a logger or the loader of a native library does, goes on with the old one.

use super::stamps::{Stamp, Stamps, TreeWatch};
use crate::platform::tree::{self, Treatment};
use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::path::{Path, PathBuf};
use std::{io, mem};

/// A tree with more entries is watched, rather than read after every run.
const FEW_ENTRIES: usize = 48;
/// So many generated names stay in a temporary folder. Libraries make theirs early.
const MOST_KEPT: usize = 32;
/// Restoring more to an overlay costs more than a new worker does.
const MOST_BYTES: u64 = 64 << 20;
const BYTES_PER_ENTRY: u64 = 32 << 10;

/// How a copy differs from its original, by the original's path.
pub type Rule = Box<dyn Fn(&Path, &Metadata) -> Treatment + Send>;

pub struct Layer {
    /// What the tests see.
    pub shown: PathBuf,
    /// Holds all that may differ from the original: an overlay's upper folder, or a whole copy.
    written: PathBuf,
    pub original: PathBuf,
    /// An overlay has none.
    rule: Option<Rule>,
    /// What is no longer undone, below `written`.
    apart: BTreeSet<PathBuf>,
    pub stamps: Stamps,
    watch: Option<TreeWatch>,
}

/// One pass over a layer.
struct Undoing<'a> {
    temporary: &'a [PathBuf],
    bytes: u64,
    found_any: bool,
}

impl Layer {
    pub fn overlay(shown: PathBuf, upper: PathBuf, original: PathBuf) -> Self {
        let mut layer = Self {
            shown,
            written: upper.join(""),
            original: original.join(""),
            rule: None,
            apart: BTreeSet::new(),
            stamps: Stamps::default(),
            watch: None,
        };
        layer.remember();
        layer
    }

    /// The first [`Self::undo`] makes the copy, or mends the one that had these stamps.
    pub fn copy(shown: PathBuf, original: PathBuf, rule: Rule, stamps: Stamps) -> Self {
        Self {
            written: shown.clone(),
            shown,
            original,
            rule: Some(rule),
            apart: BTreeSet::new(),
            stamps,
            watch: None,
        }
    }

    /// Leaves a path of a copy to another layer.
    pub fn set_apart(&mut self, shown: PathBuf) {
        self.apart.insert(shown);
    }

    /// Returns whether anything was left behind. Generated names in the `temporary` folders stay.
    pub fn undo(&mut self, temporary: &[PathBuf]) -> io::Result<bool> {
        let is_clean = match &self.watch {
            Some(watch) => watch.saw_no_change(&self.stamps, &self.written),
            None => self.stamps != Stamps::default() && self.read() == self.stamps,
        };
        if is_clean {
            return Ok(false);
        }
        let mut pass = Undoing {
            temporary,
            bytes: 0,
            found_any: false,
        };
        fs::create_dir_all(&self.shown)?;
        let known = mem::take(&mut self.stamps);
        self.mend_folder(Path::new(""), Some(&known), &mut pass)?;
        self.remember();
        Ok(pass.found_any)
    }

    fn read(&self) -> Stamps {
        Stamps::read(&self.written, &|path| self.apart.contains(path))
    }

    pub fn remember(&mut self) {
        self.stamps = self.read();
        let watch = self.watch.take();
        if self.stamps.count() > FEW_ENTRIES {
            let watch = watch.or_else(TreeWatch::new);
            self.watch = watch.and_then(|it| it.cover(&self.stamps, [&self.written, &self.shown]));
        }
    }

    /// The folder is one in the original too.
    fn mend_folder(
        &mut self,
        folder: &Path,
        known: Option<&Stamps>,
        pass: &mut Undoing<'_>,
    ) -> io::Result<()> {
        let (shown, written) = (self.shown.join(folder), self.written.join(folder));
        let before = written.symlink_metadata()?;
        tree::open_up(&shown, &before)?;
        let present = names_in(&written)?;
        for name in &present {
            let known = known.and_then(|known| known.children.get(name));
            self.mend(&folder.join(name), known, pass)?;
        }
        let mut missing: BTreeSet<OsString> = (known.iter())
            .flat_map(|known| known.children.keys().cloned())
            .filter(|name| !present.contains(name))
            .collect();
        // A folder that was made anew hides its original without a trace. An overlay's top cannot be.
        let is_top = self.rule.is_none() && folder.as_os_str().is_empty();
        if !is_top && known.is_none_or(|known| known.own != Stamp::of(&before)) {
            let originals = names_in(&self.original.join(folder)).unwrap_or_default();
            missing.extend(&originals - &names_in(&shown)?);
        }
        for name in missing {
            self.restore(&folder.join(name), pass)?;
        }
        let model = self.original.join(folder).metadata()?;
        let now = written.symlink_metadata()?;
        if now.permissions() != model.permissions() || now.modified()? != model.modified()? {
            tree::make_like(&File::open(&shown)?, &model)?;
        }
        Ok(())
    }

    fn mend(
        &mut self,
        path: &Path,
        known: Option<&Stamps>,
        pass: &mut Undoing<'_>,
    ) -> io::Result<()> {
        let (shown, written) = (self.shown.join(path), self.written.join(path));
        let Ok(data) = written.symlink_metadata() else {
            return Ok(());
        };
        let is_same = known.is_some_and(|known| known.own == Stamp::of(&data));
        // Such a folder may be a mount point, behind which another layer is shown.
        let is_leaf = !data.is_dir() || known.is_some_and(|known| known.children.is_empty());
        let has_children = || fs::read_dir(&written).is_ok_and(|mut all| all.next().is_some());
        if self.apart.contains(&written) || is_same && is_leaf && !has_children() {
            return Ok(());
        }
        let original = self.original.join(path).symlink_metadata().ok();
        if data.is_dir() && original.as_ref().is_some_and(Metadata::is_dir) {
            return self.mend_folder(path, known, pass);
        }
        pass.found_any = true;
        let is_temporary = pass
            .temporary
            .iter()
            .any(|it| Some(&**it) == shown.parent());
        let is_generated = path.file_name().is_some_and(is_generated);
        if original.is_none() && is_temporary && is_generated && self.apart.len() < MOST_KEPT {
            self.apart.insert(written);
            return Ok(());
        }
        tree::remove(&shown)?;
        self.restore(path, pass)
    }

    fn restore(&self, path: &Path, pass: &mut Undoing<'_>) -> io::Result<()> {
        let shown = self.shown.join(path);
        if self.apart.contains(&shown) || shown.symlink_metadata().is_ok() {
            return Ok(());
        }
        tree::copy(&self.original.join(path), &shown, &mut |from, data| {
            pass.bytes += BYTES_PER_ENTRY + data.len();
            match &self.rule {
                Some(rule) => Ok(rule(from, data)),
                None if pass.bytes > MOST_BYTES => Err(io::Error::other("too much to restore")),
                None => Ok(Treatment::Copy),
            }
        })?;
        pass.found_any |= shown.symlink_metadata().is_ok();
        Ok(())
    }
}

fn names_in(folder: &Path) -> io::Result<BTreeSet<OsString>> {
    let entries = fs::read_dir(folder)?;
    entries.map(|entry| Ok(entry?.file_name())).collect()
}

/// Whether only the code that made this name can know it, as with `createTempFile` and UUIDs. The
/// project's classes are loaded anew and forget it, while a library may need its file again.
fn is_generated(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    let mut numbers = name.split(|c: char| !c.is_ascii_hexdigit());
    name.starts_with(".java_pid") || numbers.any(|number| number.len() >= 12)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs::Permissions;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use walkdir::WalkDir;

    fn contents(root: &Path) -> Vec<(PathBuf, u32, Vec<u8>)> {
        let entries = WalkDir::new(root).sort_by_file_name().into_iter();
        let describe = |entry: walkdir::DirEntry| {
            let (path, data) = (entry.path(), entry.path().symlink_metadata().unwrap());
            let bytes = data.is_file().then(|| fs::read(path).unwrap());
            let name = path.strip_prefix(root).unwrap().into();
            (name, data.permissions().mode(), bytes.unwrap_or_default())
        };
        entries.map(|entry| describe(entry.unwrap())).collect()
    }

    fn disturb(root: &Path, random: &mut fastrand::Rng) {
        let mut path = || {
            let names = (0..random.usize(1..4)).map(|_| random.u8(..5).to_string());
            root.join(names.collect::<PathBuf>())
        };
        let (first, second) = (path(), path());
        let _ = match random.u8(..10) {
            0..3 => fs::write(first, [random.u8(..)]),
            3..5 => fs::create_dir_all(first),
            5 => tree::remove(&first),
            6 => fs::rename(first, second),
            7 => fs::hard_link(first, second),
            8 => symlink("nowhere/at/all", first),
            _ => fs::set_permissions(first, Permissions::from_mode(0o500)),
        };
    }

    fn copy_of(original: &Path, shown: &Path) -> Layer {
        let rule = Box::new(|_: &Path, _: &Metadata| Treatment::Copy);
        let mut layer = Layer::copy(shown.into(), original.into(), rule, Stamps::default());
        layer.undo(&[]).unwrap();
        layer
    }

    #[test]
    fn any_changes_are_undone_in_small_trees_and_in_watched_ones() {
        let mut watched = 0;
        for seed in 0..12 {
            let (folder, mut random) =
                (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
            let [original, shown] = ["a", "b"].map(|name| folder.path().join(name));
            fs::create_dir_all(original.join("many")).unwrap();
            for file in 0..seed % 2 * 60 {
                fs::write(original.join(format!("many/{file}")), "").unwrap();
            }
            (0..60).for_each(|_| disturb(&original, &mut random));
            let (expected, mut layer) = (contents(&original), copy_of(&original, &shown));
            watched += usize::from(layer.watch.is_some());
            for _ in 0..25 {
                (0..random.u8(1..8)).for_each(|_| disturb(&shown, &mut random));
                layer.undo(&[]).unwrap();
                assert_eq!(contents(&shown), expected, "seed {seed}");
                assert!(!layer.undo(&[]).unwrap(), "seed {seed}");
            }
            assert_eq!(contents(&original), expected);
            tree::remove(folder.path()).unwrap();
        }
        assert!(watched >= 6);
    }

    #[test]
    fn only_generated_names_stay_in_a_temporary_folder() {
        let folder = tempfile::tempdir().unwrap();
        let [original, shown] = ["a", "b"].map(|name| folder.path().join(name));
        fs::create_dir(&original).unwrap();
        let mut layer = copy_of(&original, &shown);
        for name in ["mockitoboot8210947561130985.jar", "report-20240101.txt"] {
            fs::write(shown.join(name), "").unwrap();
        }
        assert!(layer.undo(std::slice::from_ref(&shown)).unwrap());
        let left = Vec::from_iter(names_in(&shown).unwrap());
        assert_eq!(left, ["mockitoboot8210947561130985.jar"]);
    }
}
