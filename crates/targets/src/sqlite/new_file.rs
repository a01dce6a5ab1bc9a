//! A database that is not there yet. It grows in a file without a name, which goes with the process
//! however that ends, and gets its name only when it is whole.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use rusqlite::Connection;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

pub struct NewFile(PathBuf);

impl NewFile {
    /// `None` if there is a file. It is an error if none can be made.
    pub fn at(path: &Path) -> io::Result<Option<Self>> {
        if path.try_exists()? {
            return Ok(None);
        }
        let mut file = Self(std::path::absolute(path)?);
        for _ in 0..MOST_LINKS {
            let Ok(target) = file.0.read_link() else {
                break;
            };
            file.0 = file.folder().join(target);
        }
        file.folder().metadata()?;
        tempfile::tempfile_in(file.folder())?;
        Ok(Some(file))
    }

    fn folder(&self) -> &Path {
        self.0.parent().unwrap_or(&self.0)
    }

    pub fn open() -> rusqlite::Result<Connection> {
        Connection::open("")
    }

    /// Does not replace a file that has appeared meanwhile.
    pub fn save(&self, connection: &Connection) -> io::Result<()> {
        let copy = tempfile::Builder::new()
            .prefix(".dlx-")
            .make_in(self.folder(), |it| File::create_new(it))?;
        let name = copy.path().as_os_str().as_encoded_bytes();
        connection
            .execute("VACUUM INTO CAST(?1 AS TEXT)", [name])
            .map_err(io::Error::other)?;
        copy.as_file().sync_all()?;
        copy.persist_noclobber(&self.0)?;
        Ok(())
    }
}
