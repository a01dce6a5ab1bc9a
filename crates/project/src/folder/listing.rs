//! Lists a folder, and lets each migration tool's rules pick and order what it finds.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use dlx_syntax::Diagnostic;

use super::flyway::{self, Finder, Settings};
use super::natural::natural_key;
use super::sqitch::Project;
use super::{undo, yoyo};
use crate::names::{is_script, name, unreadable};

/// Lists the inputs of one schema.
#[derive(Default)]
pub struct Folders {
    flyway: Finder,
    plans: Vec<PathBuf>,
    pub warnings: Vec<Diagnostic>,
}

impl Folders {
    /// A file itself, or the scripts in and below a folder that lead to its final schema. One that
    /// is run several times comes that often.
    pub fn scripts(&mut self, path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
        if !path.is_dir() {
            return Ok(vec![path.to_owned()]);
        }
        let (mut files, folders) = walk(path)?;
        files.sort_by_cached_key(|file| (natural_key(file), file.clone()));
        let planned = self.planned(path, &folders, &mut files)?;
        let mut files = undo::leave_out(files);
        order_as_prisma(&mut files);
        yoyo::arrange(&mut files);
        let mut files = flyway::arrange(files, &mut self.flyway, &mut self.warnings)?;
        for (top, scripts) in planned {
            let key = natural_key(&top);
            let place = files
                .iter()
                .position(|it| natural_key(it) > key)
                .unwrap_or(files.len());
            files.splice(place..place, scripts);
        }
        if files.is_empty() {
            let error = Diagnostic::error(format!("there are no .sql files in {}", path.display()));
            return Err(
                error.help("hidden files, down migrations and what a plan lacks do not count")
            );
        }
        Ok(files)
    }

    /// Takes the files of Sqitch's projects, and gives the top folder and the scripts of each.
    fn planned(
        &mut self,
        root: &Path,
        folders: &[PathBuf],
        files: &mut Vec<PathBuf>,
    ) -> Result<Vec<(PathBuf, Vec<PathBuf>)>, Diagnostic> {
        let above = root.parent().filter(|_| root.ends_with("deploy"));
        let folders = above
            .into_iter()
            .chain(folders.iter().map(PathBuf::as_path));
        let mut projects: Vec<_> = folders.filter_map(Project::at).collect();
        // A project within another's folder keeps its own files.
        projects.sort_by(|a, b| b.top.cmp(&a.top));
        projects.dedup_by(|a, b| a.files[0] == b.files[0]);
        let mut planned = Vec::new();
        for project in projects {
            let scripts = project.claim(files, &mut self.warnings)?;
            self.plans.extend(project.files);
            planned.push((project.top, scripts));
        }
        Ok(planned)
    }

    /// Flyway's settings for a script, if it is one of Flyway's.
    pub fn settings(&mut self, script: &Path) -> Result<Rc<Settings>, Diagnostic> {
        let settings = self.flyway.settings(script)?;
        Ok(flyway::role(script, &settings)
            .map(|_| settings)
            .unwrap_or_default())
    }

    /// The plans and the files of settings that have been read.
    pub fn side_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.plans.iter().chain(&self.flyway.files)
    }
}

/// Prisma compares the names of its folders letter by letter.
fn order_as_prisma(files: &mut [PathBuf]) {
    let home = |file: &Path| file.ancestors().nth(2).map(Path::to_owned);
    for group in files.chunk_by_mut(|a, b| home(a) == home(b)) {
        if home(&group[0]).is_some_and(|it| it.join("migration_lock.toml").is_file()) {
            group.sort();
        }
    }
}

/// Each script once, and each folder. Links are followed last, so that a file keeps its own name if it has one here.
fn walk(root: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>), Diagnostic> {
    let resolve = |path: &Path| path.canonicalize().map_err(|it| unreadable(path, &it));
    // A link to a folder above the root leads back to it, and to everything beside it.
    let mut seen: HashSet<_> = resolve(root)?
        .ancestors()
        .skip(1)
        .map(Path::to_owned)
        .collect();
    let (mut files, mut pending) = (Vec::new(), VecDeque::from([root.to_owned()]));
    let mut folders = Vec::new();
    while let Some(path) = pending.pop_front() {
        let is_folder = path.is_dir();
        if !(is_folder || is_script(&path)) || !seen.insert(resolve(&path)?) {
            continue;
        }
        if !is_folder {
            files.push(path);
            continue;
        }
        for entry in entries(&path).map_err(|error| unreadable(&path, &error))? {
            if name(&entry).starts_with('.') || undo::is_folder_of_them(&entry) {
                continue;
            }
            match entry.is_symlink() {
                true => pending.push_back(entry),
                false => pending.push_front(entry),
            }
        }
        folders.push(path);
    }
    Ok((files, folders))
}

fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let entries = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut entries = entries.collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}
