//! Builds a view out of a copy of the project, where the system allows no mounts.
//!
//! A copy is made once, and passes from a worker that has ended to the next, which mends it.

use super::layer::{Layer, Rule};
use super::plan::{Means, Plan};
use crate::platform::tree::Treatment;
use std::fs::{self, File, Metadata, TryLockError};
use std::os::unix::fs::symlink;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{io, mem};

/// Where the kernel protects the original, a larger file is linked instead of copied.
const LARGE_FILE: u64 = 8 << 20;
/// Paths such as `../shared` work for so many levels above the project, with so many entries each.
const LEVELS_ABOVE: usize = 2;
const MOST_NEIGHBOURS: usize = 200;

#[derive(Clone)]
pub struct Copy {
    plan: Arc<Plan>,
    pub folder: PathBuf,
}

impl Copy {
    /// Takes the first copy that no worker has, for the life of this process.
    pub fn claim(plan: &Plan) -> io::Result<Self> {
        let mut number = 0;
        let folder = loop {
            number += 1;
            let folder = plan.store.join(number.to_string());
            fs::create_dir_all(folder.join("empty"))?;
            let lock = File::create(plan.store.join(format!("{number}.lock")))?;
            match lock.try_lock() {
                Ok(()) => {
                    mem::forget(lock);
                    break folder;
                }
                Err(TryLockError::WouldBlock) => {}
                // Without locks, no copy is handed on.
                Err(TryLockError::Error(_)) => {
                    let folder = tempfile::tempdir_in(&plan.store)?.keep();
                    fs::create_dir(folder.join("empty"))?;
                    break folder;
                }
            }
        };
        let plan = Arc::new(plan.clone());
        Ok(Self { plan, folder })
    }

    pub fn temporary_folder(&self) -> PathBuf {
        self.folder.join("tmp")
    }

    /// The layers of the project and of the temporary folder.
    pub fn build(&self) -> io::Result<Vec<Layer>> {
        let empty = self.folder.join("empty");
        let mut layers = vec![self.layer("tmp", self.temporary_folder(), &empty)?];
        for (index, root) in self.plan.project.iter().enumerate() {
            layers.push(self.layer(&format!("project{index}"), self.place_of(root), root)?);
        }
        for folder in &self.plan.class_folders {
            fs::create_dir_all(self.place_of(folder))?;
        }
        if self.is_guarded() {
            (self.plan.project.iter()).for_each(|root| self.link_neighbours(root));
        }
        Ok(layers)
    }

    pub fn class_layers(&self) -> io::Result<Vec<Layer>> {
        (self.plan.class_folders.iter().enumerate())
            .map(|(index, it)| self.layer(&format!("classes{index}"), self.place_of(it), it))
            .collect()
    }

    fn layer(&self, name: &str, shown: PathBuf, original: &Path) -> io::Result<Layer> {
        let file = self.folder.join(format!("{name}.stamps"));
        let saved = fs::read(&file).unwrap_or_default();
        let stamps = postcard::from_bytes(&saved).unwrap_or_default();
        let copy = self.clone();
        let rule: Rule = Box::new(move |path, data| copy.treat(path, data));
        let mut layer = Layer::copy(shown, original.into(), rule, stamps);
        for live in &self.plan.live {
            layer.set_apart(self.place_of(live));
        }
        layer.undo(&[])?;
        layer.remember();
        fs::write(
            file,
            postcard::to_stdvec(&layer.stamps).map_err(io::Error::other)?,
        )?;
        Ok(layer)
    }

    fn is_guarded(&self) -> bool {
        self.plan.means == Means::Landlock
    }

    fn treat(&self, path: &Path, data: &Metadata) -> Treatment {
        let is_in = |paths: &[PathBuf]| paths.iter().any(|other| other == path);
        let is_history = data.is_dir() && path.ends_with(".git");
        if is_in(&self.plan.live) || is_history && !self.is_guarded() {
            return Treatment::Omit;
        }
        let is_costly = is_history || data.len() > LARGE_FILE;
        if is_in(&self.plan.writable) || is_costly && self.is_guarded() {
            return Treatment::Link(path.into());
        }
        let Some((parent, target)) = path.parent().zip(path.read_link().ok()) else {
            return Treatment::Copy;
        };
        let end = without_dots(&parent.join(&target));
        match self.copied(&end) {
            Some(_) if target.is_relative() => Treatment::Copy,
            Some(place) => Treatment::Link(place),
            None => Treatment::Link(parent.join(target)),
        }
    }

    fn link_neighbours(&self, root: &Path) {
        for above in root.ancestors().skip(1).take(LEVELS_ABOVE) {
            let entries = fs::read_dir(above).into_iter().flatten().flatten();
            for path in entries.take(MOST_NEIGHBOURS).map(|entry| entry.path()) {
                if !self.plan.store.starts_with(&path) {
                    // Those on the way to a copy are there already.
                    let _ = symlink(&path, self.place_of(&path));
                }
            }
        }
    }

    /// A copy lies below the whole path of its original, so that folders keep their names.
    fn place_of(&self, path: &Path) -> PathBuf {
        (self.folder.join("root")).join(path.strip_prefix("/").unwrap_or(path))
    }

    /// Where a path is in the copy, if it is.
    pub fn copied(&self, path: &Path) -> Option<PathBuf> {
        let plan = &self.plan;
        let unaliased = (plan.aliases.iter())
            .find_map(|(alias, real)| Some(real.join(path.strip_prefix(alias).ok()?)));
        let path = unaliased.as_deref().unwrap_or(path);
        let is_in = |folders: &[PathBuf]| folders.iter().any(|folder| path.starts_with(folder));
        let is_real = is_in(&plan.live) || is_in(&plan.writable);
        (is_in(&plan.class_folders) || is_in(&plan.project) && !is_real)
            .then(|| self.place_of(path))
    }

    /// Points the project's paths in an option, a class path or a variable at the copy.
    pub fn relocate(&self, text: &str) -> String {
        const SEPARATORS: [char; 7] = [':', ';', ',', '=', ' ', '"', '\''];
        let plan = &self.plan;
        let aliases = plan.aliases.iter().map(|(alias, _)| alias);
        let known = (plan.project.iter().chain(aliases))
            .chain(plan.live.iter().chain(&plan.class_folders))
            .chain(&plan.writable);
        let known: Vec<&str> = known.filter_map(|path| path.to_str()).collect();
        let (mut moved, mut rest) = (String::new(), text);
        while !rest.is_empty() {
            // A known folder may have separators in its name.
            let start = (known.iter().filter(|folder| rest.starts_with(**folder)))
                .map(|folder| folder.len())
                .max()
                .unwrap_or(0);
            let end = (rest[start..].find(SEPARATORS)).map_or(rest.len(), |at| start + at);
            let place = self.copied(Path::new(&rest[..end]));
            moved += place
                .as_deref()
                .and_then(Path::to_str)
                .unwrap_or(&rest[..end]);
            let next = (end + 1).min(rest.len());
            moved += &rest[end..next];
            rest = &rest[next..];
        }
        moved
    }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_projects_own_paths_are_relocated() {
        let plan = Plan {
            means: Means::Copy,
            project: vec!["/a b,c".into()],
            aliases: vec![("/link".into(), "/a b,c".into())],
            temporary: Vec::new(),
            homes: Vec::new(),
            writable: Vec::new(),
            live: vec!["/a b,c/run".into()],
            class_folders: vec!["/a b,c/run/main".into()],
            foreign: Vec::new(),
            store: "/s".into(),
        };
        let copy = Copy {
            plan: Arc::new(plan),
            folder: "/s/1".into(),
        };
        assert_eq!(
            copy.relocate("-Dp=/a b,c/é:/a b,cd:/x/a b,c:/a b,c/run/a.jar:/a b,c/run/main:/link/x"),
            "-Dp=/s/1/root/a b,c/é:/a b,cd:/x/a b,c:/a b,c/run/a.jar:/s/1/root/a b,c/run/main:\
             /s/1/root/a b,c/x"
        );
    }
}
