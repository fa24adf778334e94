//! Remembers a tree of files well enough to tell whether anything in it has changed.

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use rustix::io::Errno;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The kernel's clock may be coarse. But a restored file has its original's time of change, which
/// any write replaces.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    inode: u64,
    mode: u32,
    size: u64,
    times: [i64; 4],
}

impl Stamp {
    pub fn of(data: &Metadata) -> Self {
        Self {
            inode: data.ino(),
            mode: data.mode(),
            size: data.size(),
            times: [
                data.mtime(),
                data.mtime_nsec(),
                data.ctime(),
                data.ctime_nsec(),
            ],
        }
    }

    fn is_folder(self) -> bool {
        self.mode & libc::S_IFMT == libc::S_IFDIR
    }
}

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamps {
    pub own: Stamp,
    pub children: BTreeMap<OsString, Stamps>,
}

impl Stamps {
    pub fn read(path: &Path, is_apart: &dyn Fn(&Path) -> bool) -> Self {
        let own = (path.symlink_metadata()).map_or_else(|_| Stamp::default(), |it| Stamp::of(&it));
        let entries = own.is_folder().then(|| fs::read_dir(path).ok()).flatten();
        let children = (entries.into_iter().flatten().flatten())
            .filter(|entry| !is_apart(&entry.path()))
            .map(|entry| (entry.file_name(), Self::read(&entry.path(), is_apart)))
            .collect();
        Self { own, children }
    }

    pub fn count(&self) -> usize {
        1 + self.children.values().map(Self::count).sum::<usize>()
    }

    fn find(&self, path: &Path) -> Option<Stamp> {
        let found = (path.iter()).try_fold(self, |stamps, name| stamps.children.get(name));
        found.map(|stamps| stamps.own)
    }
}

/// Spares a large tree from being read again when nobody has touched it.
pub struct TreeWatch {
    events: OwnedFd,
    folders: HashMap<i32, PathBuf>,
}

impl TreeWatch {
    pub fn new() -> Option<Self> {
        Some(Self {
            events: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok()?,
            folders: HashMap::new(),
        })
    }

    /// Watches the tree's folders below each of the roots. Gives up if the system refuses one.
    pub fn cover(mut self, stamps: &Stamps, roots: [&Path; 2]) -> Option<Self> {
        // A write through a mapping shows only as the file's being opened.
        let flags = WatchFlags::ALL_EVENTS - WatchFlags::ACCESS - WatchFlags::CLOSE_NOWRITE;
        let mut left = vec![(PathBuf::new(), stamps)];
        while let Some((folder, stamps)) = left.pop() {
            for root in roots {
                let watch = inotify::add_watch(&self.events, root.join(&folder), flags).ok()?;
                self.folders.insert(watch, folder.clone());
            }
            let folders = stamps.children.iter().filter(|(_, it)| it.own.is_folder());
            left.extend(folders.map(|(name, stamps)| (folder.join(name), stamps)));
        }
        self.touched();
        Some(self)
    }

    /// Whether all that was touched since the last call still has its stamp.
    pub fn saw_no_change(&self, stamps: &Stamps, root: &Path) -> bool {
        let is_same = |path: &PathBuf| {
            let data = root.join(path).symlink_metadata().ok();
            data.map(|data| Stamp::of(&data)) == stamps.find(path)
        };
        self.touched()
            .is_some_and(|paths| paths.iter().all(is_same))
    }

    /// `None` if events were lost.
    fn touched(&self) -> Option<Vec<PathBuf>> {
        let mut buffer = [MaybeUninit::uninit(); 4096];
        let mut reader = inotify::Reader::new(&self.events, &mut buffer);
        let mut paths = Vec::new();
        loop {
            let event = match reader.next() {
                Ok(event) => event,
                Err(Errno::AGAIN) => return paths.into_iter().collect(),
                Err(_) => return None,
            };
            let name = event.file_name().unwrap_or_default().to_bytes();
            let folder = self.folders.get(&event.wd());
            paths.push(folder.map(|folder| folder.join(OsStr::from_bytes(name))));
        }
    }
}
