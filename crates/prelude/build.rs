//! Parses the prelude now, as that would otherwise be most of every start-up.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use dlx_syntax::ast::Statement;
use dlx_syntax::{Sources, parse};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("rules");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut names = Vec::new();
    list(&folder, "", &mut names)?;
    names.sort();
    let questions = fs::read_to_string(folder.join("questions.dl"))?;
    let (mut sources, mut table) = (Sources::default(), String::from("&["));
    for (nth, name) in names.iter().enumerate() {
        let (path, parsed) = (folder.join(name), out.join(format!("prelude-{nth}.bin")));
        let text = fs::read_to_string(&path)?;
        let statements: Result<Vec<_>, _> = parse(sources.add(name, &*text), &text).collect();
        let statements =
            statements.unwrap_or_else(|error| panic!("{}", error.render(&sources, false)));
        fs::write(&parsed, postcard::to_allocvec(&statements)?)?;
        let public = Vec::from_iter(statements.iter().filter_map(|it| match it {
            Statement::Declare(it) | Statement::Export(it) => Some(&it.name.text),
            _ => None,
        }));
        let is_for_questions = questions.contains(&format!(".include {name:?}"));
        write!(
            table,
            "File {{ name: {name:?}, public: &{public:?}, is_for_questions: {is_for_questions}, text: include_str!({path:?}), parsed: include_bytes!({parsed:?}) }},"
        )?;
    }
    Ok(fs::write(out.join("prelude.rs"), table + "]")?)
}

fn list(folder: &Path, prefix: &str, names: &mut Vec<String>) -> std::io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            list(&entry.path(), &format!("{name}/"), names)?;
        } else if name.ends_with(".dl") {
            names.push(name);
        }
    }
    Ok(())
}
