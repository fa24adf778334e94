//! Hears of anyone who opens certain files: any thread, and any other process.

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use std::os::fd::OwnedFd;
use std::path::PathBuf;

pub struct OpenWatch(Option<OwnedFd>);

impl OpenWatch {
    pub fn on(files: impl IntoIterator<Item = PathBuf>) -> Self {
        let watch = inotify::init(CreateFlags::CLOEXEC).ok();
        Self(watch.filter(|watch| {
            (files.into_iter())
                .all(|file| inotify::add_watch(watch, &file, WatchFlags::OPEN).is_ok())
        }))
    }

    /// Also true where the system has refused to watch.
    pub fn may_have_been_opened(&self) -> bool {
        (self.0.as_ref()).is_none_or(|watch| rustix::io::ioctl_fionread(watch) != Ok(0))
    }
}

#[cfg(test)]
mod tests {
    use super::OpenWatch;
    use std::fs;

    #[test]
    fn hears_only_of_the_watched_files() {
        let folder = tempfile::tempdir().unwrap();
        let [watched, other] = ["a", "b"].map(|name| folder.path().join(name));
        fs::write(&watched, "").unwrap();
        let watch = OpenWatch::on([watched.clone()]);
        fs::write(other, "").unwrap();
        assert!(!watch.may_have_been_opened());
        fs::read(watched).unwrap();
        assert!(watch.may_have_been_opened());
    }
}
