//! Which files have been read, whatever names and links led to them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::loaded::Loaded;
use crate::names::{shown, sqlite_table};
use crate::stdin;

/// What all the names of one file share, be they symbolic links, hard links or other spellings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileIdentity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl FileIdentity {
    /// `None` if the path leads to no regular file.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            (metadata.dev(), metadata.ino())
        };
        #[cfg(not(unix))]
        let identity = path.canonicalize().ok()?;
        metadata.is_file().then_some(Self(identity))
    }
}

/// The files behind the inputs that have been read.
pub struct ReadFiles(HashMap<FileIdentity, PathBuf>);

impl ReadFiles {
    /// Looks each input up in the file system.
    pub fn of(loaded: &Loaded) -> Self {
        let entry = |input: &PathBuf| {
            let file = match stdin::name(input) {
                // The shell may have opened a file for it.
                Some(_) => Path::new("/dev/stdin"),
                None => sqlite_table(input).map_or(input.as_path(), |it| it.0),
            };
            Some((FileIdentity::of(file)?, input.clone()))
        };
        Self(loaded.inputs.iter().filter_map(entry).collect())
    }

    /// The name of the input that was read from the file that a path leads to.
    pub fn input_at(&self, path: &Path) -> Option<String> {
        self.0.get(&FileIdentity::of(path)?).map(|it| shown(it))
    }
}
