//! Copies and removes trees of files, with their links and whatever their permissions.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

/// What becomes of one entry in a copy.
pub(crate) enum Treatment {
    Copy,
    Link(PathBuf),
    Omit,
}

/// Removes a file, a link or a tree, read-only folders included. It need not exist.
pub fn remove(path: &Path) -> io::Result<()> {
    let data = match path.symlink_metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        data => data?,
    };
    if !data.is_dir() {
        return fs::remove_file(path);
    }
    if fs::remove_dir_all(path).is_ok() {
        return Ok(());
    }
    open_up(path, &data)?;
    for entry in fs::read_dir(path)? {
        remove(&entry?.path())?;
    }
    fs::remove_dir(path)
}

/// Lets the owner list and change a folder.
pub(crate) fn open_up(folder: &Path, data: &Metadata) -> io::Result<()> {
    match data.permissions().mode() {
        mode if mode & 0o700 == 0o700 => Ok(()),
        mode => fs::set_permissions(folder, Permissions::from_mode(mode | 0o700)),
    }
}

/// Copies with permissions and times of change. Devices, sockets, pipes and what cannot be read are
/// left out. `treat` sees each entry of the source first.
pub(crate) fn copy(
    from: &Path,
    to: &Path,
    treat: &mut dyn FnMut(&Path, &Metadata) -> io::Result<Treatment>,
) -> io::Result<()> {
    let Ok(data) = from.symlink_metadata() else {
        return Ok(());
    };
    match treat(from, &data)? {
        Treatment::Omit => Ok(()),
        Treatment::Link(target) => symlink(target, to),
        Treatment::Copy if data.is_symlink() => symlink(from.read_link()?, to),
        Treatment::Copy if data.is_dir() => {
            fs::create_dir_all(to)?;
            for entry in fs::read_dir(from).into_iter().flatten().flatten() {
                copy(&entry.path(), &to.join(entry.file_name()), treat)?;
            }
            make_like(&File::open(to)?, &data)
        }
        Treatment::Copy if data.is_file() => {
            let Ok(mut source) = File::open(from) else {
                return Ok(());
            };
            let mut target = File::create_new(to)?;
            io::copy(&mut source, &mut target)?;
            make_like(&target, &data)
        }
        Treatment::Copy => Ok(()),
    }
}

pub(crate) fn copy_all(from: &Path, to: &Path) -> io::Result<()> {
    copy(from, to, &mut |_, _| Ok(Treatment::Copy))
}

pub(crate) fn make_like(file: &File, model: &Metadata) -> io::Result<()> {
    file.set_modified(model.modified()?)?;
    file.set_permissions(model.permissions())
}
