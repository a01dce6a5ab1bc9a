//! `my.cnf` and its kin.

use std::path::{Path, PathBuf};

use dlx_syntax::Diagnostic;

use super::parameters::KNOWN;
use crate::Environment;
use crate::parameters::{Origin, Parameters, spelling};

const GROUPS: [&str; 5] = [
    "client",
    "client-server",
    "client-mariadb",
    "mysql",
    "mariadb-client",
];
const MOST_INCLUDES: usize = 10;

type Setting = (&'static str, String, Origin);

struct Reader<'a> {
    suffix: String,
    settings: Vec<Setting>,
    warnings: &'a mut Vec<Diagnostic>,
}

/// The connection options of all files, in the order in which the clients read them.
pub fn read(
    url: &Parameters,
    environment: Environment<'_>,
    system: &Path,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Setting>, Diagnostic> {
    let suffix = url
        .text("defaults-group-suffix")
        .or_else(|| environment("MYSQL_GROUP_SUFFIX"));
    let mut reader = Reader {
        suffix: suffix.unwrap_or_default().to_ascii_lowercase(),
        settings: Vec::new(),
        warnings,
    };
    if let Some(file) = url.get("defaults-file") {
        reader.named_file(file)?;
    } else if url.flag("no-defaults")? != Some(true) {
        reader.file(&system.join("my.cnf"), 0)?;
        reader.file(&system.join("mysql/my.cnf"), 0)?;
        // Packages name a socket even where only the client is installed.
        reader
            .settings
            .retain(|(name, value, _)| *name != "socket" || Path::new(value).exists());
        if let Some(folder) = environment("MARIADB_HOME").or_else(|| environment("MYSQL_HOME")) {
            reader.file(&Path::new(&folder).join("my.cnf"), 0)?;
        }
        if let Some(file) = url.get("defaults-extra-file") {
            reader.named_file(file)?;
        }
        if let Some(home) = environment("HOME") {
            reader.file(&Path::new(&home).join(".my.cnf"), 0)?;
        }
    }
    Ok(reader.settings)
}

impl Reader<'_> {
    fn named_file(&mut self, file: &str) -> Result<(), Diagnostic> {
        std::fs::metadata(file).map_err(|error| {
            Diagnostic::error(format!("cannot read the option file {file}: {error}"))
        })?;
        self.file(Path::new(file), 0)
    }

    fn file(&mut self, file: &Path, depth: usize) -> Result<(), Diagnostic> {
        let name = file.display().to_string();
        let bytes = match std::fs::read(file) {
            _ if !file.exists() => return Ok(()),
            Ok(_) if is_world_writable(file) => Err("anyone may write it".to_owned()),
            read => read.map_err(|error| error.to_string()),
        };
        let bytes = bytes.unwrap_or_else(|cause| {
            self.warnings.push(Diagnostic::warning(format!(
                "the option file {name} is ignored: {cause}"
            )));
            Vec::new()
        });
        let mut is_ours = None;
        for (number, line) in (1..).zip(
            String::from_utf8_lossy(&bytes)
                .trim_start_matches('\u{feff}')
                .lines(),
        ) {
            let (line, fault) = (line.trim(), |cause: &str| {
                Diagnostic::error(format!("{name}:{number}: {cause}"))
            });
            if let Some(directive) = line.strip_prefix('!') {
                if depth == MOST_INCLUDES {
                    return Err(fault("the includes nest too deeply"));
                }
                included(directive)
                    .iter()
                    .try_for_each(|it| self.file(it, depth + 1))?;
            } else if let Some(heading) = line.strip_prefix('[') {
                let (group, _) = heading
                    .split_once(']')
                    .ok_or_else(|| fault("a group's name lacks its `]`"))?;
                let group = group.trim().to_ascii_lowercase();
                let plain = group.strip_suffix(&self.suffix).unwrap_or(&group);
                is_ours = Some(GROUPS.contains(&plain) || GROUPS.contains(&&*group));
            } else if !line.is_empty()
                && !line.starts_with(['#', ';'])
                && is_ours.ok_or_else(|| fault("an option stands before any [group]"))?
                && let Some((option, value)) = option(line).map_err(|it| fault(&it))?
            {
                self.settings
                    .push((option, value, Origin::File(name.clone(), number)));
            }
        }
        Ok(())
    }
}

fn included(directive: &str) -> Vec<PathBuf> {
    match directive.trim().split_once(char::is_whitespace) {
        Some(("include", file)) => vec![file.trim().into()],
        Some(("includedir", folder)) => {
            let entries = Path::new(folder.trim())
                .read_dir()
                .into_iter()
                .flatten()
                .flatten();
            let mut files = Vec::from_iter(entries.map(|it| it.path()));
            files.retain(|file| file.extension().is_some_and(|it| it == "cnf"));
            files.sort();
            files
        }
        _ => Vec::new(),
    }
}

/// A line's option and value, or `None` if it is not about connecting.
fn option(line: &str) -> Result<Option<(&'static str, String)>, String> {
    let line = without_comment(line);
    let (name, value) = line.split_once('=').map_or((line, None), |(name, value)| {
        (name, Some(unquoted(value.trim())))
    });
    let written = spelling(name.trim());
    let written = written.strip_prefix("loose").unwrap_or(&written);
    for (prefix, implied) in [("", "1"), ("enable", "1"), ("skip", "0"), ("disable", "0")] {
        match written.strip_prefix(prefix).and_then(known) {
            // On its own it asks for a prompt.
            Some("password") if value.is_none() => return Ok(Some(("password", String::new()))),
            Some(option) if implied == "0" => return Ok(Some((option, implied.to_owned()))),
            Some(option) => return Ok(Some((option, value.unwrap_or(implied.to_owned())))),
            None => {}
        }
    }
    match written.starts_with("ssl") || written.starts_with("tls") {
        true => Err(format!("dlx does not know the TLS option {}", name.trim())),
        false => Ok(None),
    }
}

/// MariaDB takes any start of a name that only one has.
fn known(written: &str) -> Option<&'static str> {
    let mut names = Vec::from_iter(
        KNOWN
            .iter()
            .map(|it| it.0)
            .filter(|it| spelling(it).starts_with(written)),
    );
    names.sort_by_key(|it| it.len());
    let shortest = *names.first()?;
    let is_meant = spelling(shortest) == written
        || written.len() >= 3 && names.iter().all(|it| it.starts_with(shortest));
    is_meant.then_some(shortest)
}

fn without_comment(line: &str) -> &str {
    let (mut quote, mut is_escaped) = (None, false);
    for (at, character) in line.char_indices() {
        match (character, quote) {
            ('#', None) => return &line[..at],
            ('"' | '\'', None) => quote = Some(character),
            (_, Some(open)) if character == open && !is_escaped => quote = None,
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    line
}

fn unquoted(value: &str) -> String {
    let inside = ['"', '\'']
        .into_iter()
        .find_map(|it| value.strip_prefix(it)?.strip_suffix(it));
    let (mut characters, mut text) = (inside.unwrap_or(value).chars().peekable(), String::new());
    while let Some(character) = characters.next() {
        let escape = characters.next_if(|it| character == '\\' && "btnrs\\\"'".contains(*it));
        text.push(match escape {
            Some('b') => '\u{8}',
            Some('t') => '\t',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('s') => ' ',
            other => other.unwrap_or(character),
        });
    }
    text
}

#[cfg(unix)]
fn is_world_writable(file: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    file.metadata()
        .is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o002 != 0)
}

#[cfg(not(unix))]
fn is_world_writable(_: &Path) -> bool {
    false
}
