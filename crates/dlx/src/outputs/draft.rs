//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

/// The contents of a file to be. It has no name, so however the process ends, nothing is left of it.
pub struct Draft {
    pub file: File,
    target: PathBuf,
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|it| *it != "");
    parent.unwrap_or(Path::new("."))
}

impl Draft {
    /// Starts a draft beside its target, which is no link.
    pub fn new(target: &Path) -> io::Result<Self> {
        let folder = folder_of(target);
        Ok(Self {
            file: system::linkable_file(folder).or_else(|_| tempfile::tempfile_in(folder))?,
            target: target.to_owned(),
        })
    }

    /// Puts the file in its place in one step, with the permissions of the one that was there.
    pub fn publish(mut self) -> io::Result<()> {
        let name_it = |path: &Path| match system::link(&self.file, path) {
            Ok(()) => self.file.try_clone(),
            Err(_) => {
                let mut copy = File::create_new(path)?;
                let copied =
                    (self.file.rewind()).and_then(|()| io::copy(&mut self.file, &mut copy));
                let copied = copied.and_then(|_| copy.sync_all());
                copied.inspect_err(|_| _ = fs::remove_file(path))?;
                Ok(copy)
            }
        };
        let named = tempfile::Builder::new().make_in(folder_of(&self.target), name_it)?;
        if let Ok(old) = self.target.metadata() {
            // Some file systems have none.
            _ = named.as_file().set_permissions(old.permissions());
        }
        named.persist(&self.target)?;
        Ok(())
    }
}

/// Linux can give a name to a file that has none.
#[cfg(target_os = "linux")]
mod system {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub fn linkable_file(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let (own, follow) = (
            format!("/proc/self/fd/{}", file.as_raw_fd()),
            AtFlags::SYMLINK_FOLLOW,
        );
        Ok(rustix::fs::linkat(CWD, own, CWD, name, follow)?)
    }
}

/// Elsewhere the finished draft is copied.
#[cfg(not(target_os = "linux"))]
mod system {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn linkable_file(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
