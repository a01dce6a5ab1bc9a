//! Writing `.output` relations to files, without losing anything that is there.

mod draft;

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use dlx_project::{ReadFiles, write_table};
use dlx_syntax::Diagnostic;
use dlx_syntax::ast::{Name, Signature};

use crate::answers::Answers;
use crate::error::Error;
use crate::program::Program;
use crate::requests::{Request, Subject};
use draft::Draft;

/// Each draft holds a file descriptor until it is published.
const MOST_DRAFTS: usize = 128;
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What to do where writing would destroy something of the user's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Overwrite {
    /// Give an error, and change nothing.
    #[default]
    Refuse,
    /// Write all the same, as `--force` does.
    Force,
}

impl Overwrite {
    /// What a flag such as `--force` comes to.
    pub fn forced_if(is_forced: bool) -> Self {
        if is_forced { Self::Force } else { Self::Refuse }
    }
}

struct Output<'a> {
    relation: &'a Name,
    /// As the user would name it.
    path: PathBuf,
    /// Where its links lead.
    target: PathBuf,
}

impl Program {
    /// Writes each `.output name` among the requests to `name.csv` in a folder, tab-separated, as `-D` does.
    ///
    /// It refuses a file that is an input of this program or is read-only, unless forced, and two
    /// relations that would share a file. Each file appears whole or not at all.
    pub fn write_outputs(
        &mut self,
        requests: &[Request],
        folder: &Path,
        overwrite: Overwrite,
    ) -> Result<(), Error> {
        let mut outputs = Vec::new();
        for request in requests {
            if let Subject::Output(relation) = &request.subject {
                let path = folder.join(format!("{}.csv", relation.text));
                // A path that leads through a missing folder says nothing of where it will end.
                let target = fs::create_dir_all(folder).and_then(|()| resolved(&path));
                let target = target.map_err(|error| unwritable(&path, &error))?;
                outputs.push(Output {
                    relation,
                    path,
                    target,
                });
            }
        }
        let mut errors = collisions(&outputs);
        if overwrite == Overwrite::Refuse {
            let read = ReadFiles::of(&self.loaded);
            errors.extend(outputs.iter().filter_map(|it| loss(it, &read)));
        }
        if !errors.is_empty() {
            return Err(Error::of(&self.sources, errors));
        }
        // An error in a later relation should leave the earlier files as they were.
        for batch in outputs.chunks(MOST_DRAFTS) {
            let mut drafts = Vec::new();
            for output in batch {
                let declaration = self.loaded.declarations.get(&output.relation.text).cloned();
                let draft = write(
                    &output.target,
                    &self.output(output.relation)?,
                    declaration.as_ref(),
                );
                let draft = draft.map_err(|error| unwritable(&output.path, &error))?;
                drafts.extend(draft.map(|it| (it, &output.path)));
            }
            for (draft, path) in drafts {
                draft.publish().map_err(|error| unwritable(path, &error))?;
            }
        }
        Ok(())
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let message = format!("cannot write {}: {error}", path.display());
    Error::unplaced(Diagnostic::error(message))
}

/// The full path that writing would reach. A link is kept, even one whose target is yet to be made.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    if path.metadata().is_ok_and(|it| !it.is_file()) {
        return Ok(path.to_owned());
    }
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        match path.read_link() {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(folder.join(path.file_name().unwrap_or_default())),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// A pipe or a device is written to, as there is no file to replace.
fn write(
    target: &Path,
    answers: &Answers<'_>,
    declaration: Option<&Signature>,
) -> io::Result<Option<Draft>> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write_table(&mut out, answers.rows(), declaration)?;
        io::Write::flush(&mut out)
    };
    if target.metadata().is_ok_and(|it| !it.is_file()) {
        return fill(&File::options().write(true).open(target)?).map(|()| None);
    }
    let draft = Draft::new(target)?;
    fill(&draft.file)?;
    draft.file.sync_all()?;
    Ok(Some(draft))
}

fn loss(output: &Output<'_>, read: &ReadFiles) -> Option<Diagnostic> {
    let path = output.path.display();
    let is_read_only = |it: fs::Metadata| it.is_file() && it.permissions().readonly();
    let message = match read.input_at(&output.target) {
        Some(input) => format!("writing {path} would destroy the input {input}"),
        None if output.target.metadata().is_ok_and(is_read_only) => format!("{path} is read-only"),
        None => return None,
    };
    let error = Diagnostic::error(message).at(output.relation.span, "written for this");
    Some(error.help("name another folder with -D, or pass --force to replace the file"))
}

/// Relations of two modules may have one name, a link may join two files, and some file systems
/// take `aB.csv` for `ab.csv`.
fn collisions(outputs: &[Output<'_>]) -> Vec<Diagnostic> {
    let (mut alike, mut errors) = (HashMap::<_, Vec<&Output<'_>>>::new(), Vec::new());
    for output in outputs {
        let folded = output.target.to_string_lossy().to_lowercase();
        let earlier = alike.entry(folded).or_default();
        let is_same = |it: &&&Output<'_>| it.target == output.target || ignores_case(&it.target);
        if let Some(other) = earlier.iter().find(is_same) {
            let message = format!(
                "two relations would be written to {}",
                output.path.display()
            );
            let error = Diagnostic::error(message)
                .at(output.relation.span, "this one")
                .at(other.relation.span, "and this one");
            errors.push(error.help("rename one of them"));
        }
        earlier.push(output);
    }
    errors
}

/// Whether the file system around a file takes upper case for lower.
fn ignores_case(file: &Path) -> bool {
    let folder = file.parent().unwrap_or(file);
    let probe = tempfile::Builder::new().prefix(".dlx").tempfile_in(folder);
    probe.is_ok_and(|probe| {
        let name = probe.path().file_name().unwrap_or_default();
        folder.join(name.to_ascii_uppercase()).exists()
    })
}
