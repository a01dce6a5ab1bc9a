//! Flyway's configuration files. They hold passwords, so no message shows a line of one.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use dlx_syntax::Diagnostic;

use crate::names::{has_extension, shown};
use crate::text::read_settings;

/// A later one overrides an earlier one.
const FILES: [&str; 5] = [
    "conf/flyway.conf",
    "flyway.conf",
    "conf/flyway.toml",
    "flyway.toml",
    "flyway.user.toml",
];

#[derive(Clone, Default)]
pub struct Settings {
    /// By key in lower case, without `flyway.`. The items of a list are joined by commas.
    values: HashMap<String, String>,
    /// The folders that `filesystem:` locations name, unless scripts may be elsewhere too.
    locations: Option<Vec<PathBuf>>,
}

impl Settings {
    pub fn get(&self, key: &str) -> Option<&str> {
        let value = self.values.get(&key.to_lowercase());
        value.map(String::as_str)
    }

    /// A setting that cannot be empty, or its default.
    pub fn or<'a>(&'a self, key: &str, default: &'a str) -> &'a str {
        self.get(key).filter(|it| !it.is_empty()).unwrap_or(default)
    }

    pub fn is_off(&self, key: &str) -> bool {
        self.or(key, "true").eq_ignore_ascii_case("false")
    }

    /// The schema in which Flyway has each script start, if it sets one.
    pub fn schema(&self) -> Option<&str> {
        let first = self.or("schemas", "").split(',').next().unwrap_or_default();
        Some(self.or("defaultSchema", first.trim()))
            .filter(|it| !it.is_empty() && !it.contains("${"))
    }

    /// Whether Flyway looks for scripts where this one is.
    pub fn covers(&self, script: &Path) -> bool {
        let folder = folder_of(script);
        let mut locations = self.locations.iter().flatten();
        self.locations.is_none() || locations.any(|it| folder.starts_with(it))
    }

    fn read(&mut self, file: &Path) -> Result<(), Diagnostic> {
        let text = read_settings(file)?;
        if has_extension(file, "toml") {
            let table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
                let start = error.span().map_or(0, |it| it.start);
                let line = 1 + text.bytes().take(start).filter(|&it| it == b'\n').count();
                let cause = error.message();
                Diagnostic::error(format!(
                    "line {line} of {} is not TOML: {cause}",
                    shown(file)
                ))
                .help("mend it: it says how Flyway reads the scripts")
            })?;
            self.add_table("", &table);
            return Ok(());
        }
        for line in text
            .lines()
            .map(str::trim)
            .filter(|it| !it.starts_with(['#', '!']))
        {
            if let Some((key, value)) = line.split_once('=') {
                self.set(key.trim(), value.trim());
            }
        }
        Ok(())
    }

    fn add_table(&mut self, prefix: &str, table: &toml::Table) {
        let spelled = |value: &toml::Value| match value {
            toml::Value::String(text) => text.clone(),
            toml::Value::Integer(int) => int.to_string(),
            toml::Value::Float(float) => float.to_string(),
            toml::Value::Boolean(truth) => truth.to_string(),
            toml::Value::Datetime(time) => time.to_string(),
            toml::Value::Array(_) | toml::Value::Table(_) => String::new(),
        };
        for (key, value) in table {
            let key = format!("{prefix}{key}");
            match value {
                toml::Value::Table(inner) => self.add_table(&format!("{key}."), inner),
                toml::Value::Array(items) => {
                    self.set(&key, &Vec::from_iter(items.iter().map(spelled)).join(","))
                }
                other => self.set(&key, &spelled(other)),
            }
        }
    }

    fn set(&mut self, key: &str, value: &str) {
        let key = key.to_lowercase();
        let key = key.strip_prefix("flyway.").unwrap_or(&key);
        self.values.insert(key.to_owned(), value.to_owned());
    }

    /// Applies the environment that is chosen, and finds the locations from the folder `home`.
    fn settle(&mut self, home: &Path) {
        let prefix = format!(
            "environments.{}.",
            self.or("environment", "default").to_lowercase()
        );
        for (key, value) in self.values.clone() {
            key.strip_prefix(&prefix)
                .inspect(|key| self.set(key, &value));
        }
        let folder = |location: &str| {
            home.join(location.trim().strip_prefix("filesystem:")?)
                .canonicalize()
                .ok()
        };
        let callbacks = self
            .or("callbackLocations", "")
            .split(',')
            .filter_map(folder);
        let locations = self.or("locations", "").split(',').map(folder);
        self.locations = locations.chain(callbacks.map(Some)).collect();
    }
}

fn folder_of(script: &Path) -> PathBuf {
    let folder = script.parent().filter(|it| *it != Path::new(""));
    let folder = folder.unwrap_or(Path::new("."));
    folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
}

/// Finds the settings of scripts, and reads each file of them once.
#[derive(Default)]
pub struct Finder {
    /// By folder.
    known: HashMap<PathBuf, Rc<Settings>>,
    /// The files that it has read.
    pub files: Vec<PathBuf>,
}

impl Finder {
    /// Those in the script's folder, or else the nearest above it within its repository. The
    /// script's own `.conf` file overrides them.
    pub fn settings(&mut self, script: &Path) -> Result<Rc<Settings>, Diagnostic> {
        let mut settings = self.of_folder(&folder_of(script))?;
        let own = script.with_added_extension("conf");
        if own.is_file() {
            Rc::make_mut(&mut settings).read(&own)?;
            self.files.push(own);
        }
        Ok(settings)
    }

    fn of_folder(&mut self, folder: &Path) -> Result<Rc<Settings>, Diagnostic> {
        if let Some(known) = self.known.get(folder) {
            return Ok(known.clone());
        }
        let mut files = Vec::from(FILES.map(|it| folder.join(it)));
        files.retain(|it| it.is_file());
        let settings = match folder.parent() {
            Some(above) if files.is_empty() && !folder.join(".git").exists() => {
                self.of_folder(above)?
            }
            _ => {
                let mut settings = Settings::default();
                files.iter().try_for_each(|it| settings.read(it))?;
                settings.settle(folder);
                self.files.extend(files);
                Rc::new(settings)
            }
        };
        self.known.insert(folder.to_owned(), settings.clone());
        Ok(settings)
    }
}
