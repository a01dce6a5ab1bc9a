//! Scripts, folders and databases, read as one schema.

use std::path::{Path, PathBuf};

use dlx_ingest::{Dialect, Schema};
use dlx_syntax::{Diagnostic, Sources};

use crate::folder::sql_files;
use crate::kind::{InputKind, database};
use crate::names::shown;
use crate::options::TextOptions;
use crate::text::{read_script, read_source};

/// The facts of inputs that must all be schemas.
pub fn ingest(
    sources: &mut Sources,
    inputs: &[PathBuf],
    options: &TextOptions,
) -> Result<Schema, Diagnostic> {
    require(InputKind::Schema, inputs)?;
    Ok(read_schema(sources, inputs, options)?.0)
}

/// The facts of views that are written as rules.
pub fn read_rules(
    sources: &mut Sources,
    inputs: &[PathBuf],
    options: &TextOptions,
) -> Result<Schema, Diagnostic> {
    require(InputKind::Program, inputs)?;
    let files = inputs.iter().map(|it| read_source(sources, it, options));
    let files = files.collect::<Result<Vec<_>, _>>()?;
    Ok(dlx_ingest::from_rules(sources, &files))
}

fn require(wanted: InputKind, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    for input in inputs {
        if InputKind::of(input)? != wanted {
            let error = Diagnostic::error(format!("cannot ingest {}", shown(input)));
            return Err(
                error.help("give .sql files or databases, or --rules and .dl files of views")
            );
        }
    }
    Ok(())
}

/// The schema, and each file and database that went into it.
pub fn read_schema(
    sources: &mut Sources,
    inputs: &[impl AsRef<Path>],
    options: &TextOptions,
) -> Result<(Schema, Vec<PathBuf>), Diagnostic> {
    let dialect = options.dialect;
    let databases = inputs.iter().map(|input| database(input.as_ref()));
    let databases = databases.collect::<Result<Vec<_>, _>>()?;
    // Before any connection, so that a mistake costs no wait.
    let first = databases.iter().flatten().next();
    let required = first.map(|it| Required(it.name(), it.dialect()));
    if let Some(required) = &required {
        if let Some(dialect) = dialect {
            required.check("--dialect", dialect.name())?;
        }
        for other in databases.iter().flatten() {
            required.check(&other.name(), other.dialect())?;
        }
    }
    let (mut scripts, mut warnings, mut files) = (Vec::new(), Vec::new(), Vec::new());
    for (input, database) in inputs.iter().zip(databases) {
        if let Some(database) = database {
            let name = database.name();
            let script = database.read()?;
            scripts.push(sources.add(name, script.text));
            warnings.extend(script.warnings);
            files.push(input.as_ref().to_owned());
            continue;
        }
        for path in sql_files(input.as_ref())? {
            let script = read_script(sources, &path, options)?;
            if let Some((required, stated)) = required.as_ref().zip(stated(sources.text(script))) {
                required.check(sources.name(script), stated)?;
            }
            scripts.push(script);
            files.push(path);
        }
    }
    let mut schema = dlx_ingest::from_sql(sources, &scripts, dialect);
    schema.diagnostics.splice(..0, warnings);
    Ok((schema, files))
}

/// The dialect that a script's first line states.
fn stated(script: &str) -> Option<&'static str> {
    let line = script.lines().next()?;
    Dialect::named(line.strip_prefix("-- dialect:")?.trim()).map(Dialect::name)
}

/// A database's name, and its dialect, which all the other inputs must share.
struct Required(String, &'static str);

impl Required {
    fn check(&self, other: &str, other_dialect: &str) -> Result<(), Diagnostic> {
        let Self(name, dialect) = self;
        if *dialect == other_dialect {
            return Ok(());
        }
        let message = format!("{name} is {dialect}, but {other} is {other_dialect}");
        Err(Diagnostic::error(message).help("all inputs together are one schema, in one dialect"))
    }
}
