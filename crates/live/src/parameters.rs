//! Connection parameters, wherever they were given. Each that the server's own client documents is
//! honoured, is known to make no difference, or is refused. No error repeats a value.

use std::collections::HashMap;
use std::str::FromStr;
use std::time::Duration;

use dlx_syntax::Diagnostic;

use crate::Environment;

const DEFAULT_PATIENCE: Duration = Duration::from_secs(5);
pub const YES: &[&str] = &["1", "true", "on", "yes"];
pub const NO: &[&str] = &["0", "false", "off", "no"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    Honoured,
    /// It changes neither which server is reached, nor how safely, nor what is read.
    Ignored,
    /// For a reason, unless its value is one of these.
    Refused(&'static str, &'static [&'static str]),
}

/// A parameter's name, the environment variable that stands in for it or `""`, and its treatment.
pub type Known = (&'static str, &'static str, Treatment);

/// Names match without regard to case, `-` and `_`.
pub fn spelling(name: &str) -> String {
    name.replace(['-', '_'], "").to_ascii_lowercase()
}

#[derive(Clone, PartialEq, Eq)]
pub enum Origin {
    Url,
    /// A file's name and a line.
    File(String, usize),
    Variable(&'static str),
}

pub struct Parameters {
    pub scheme: String,
    pub known: &'static [Known],
    values: HashMap<&'static str, (String, Origin)>,
}

impl Parameters {
    pub fn new(scheme: &str, known: &'static [Known]) -> Self {
        Self {
            scheme: scheme.to_ascii_lowercase(),
            known,
            values: HashMap::new(),
        }
    }

    pub fn set(&mut self, name: &'static str, value: &str, origin: Origin) {
        self.values.insert(name, (value.to_owned(), origin));
    }

    /// Sets a parameter that has not been given yet.
    pub fn fill(&mut self, name: &'static str, value: &str, origin: Origin) {
        self.values
            .entry(name)
            .or_insert((value.to_owned(), origin));
    }

    /// Takes from the environment what is still missing, and refuses what dlx cannot honour.
    pub fn complete(&mut self, environment: Environment<'_>) -> Result<(), Diagnostic> {
        for &(name, variable, treatment) in self.known {
            if let Some(value) = Some(variable)
                .filter(|it| !it.is_empty())
                .and_then(environment)
            {
                self.fill(name, &value, Origin::Variable(variable));
            }
            if let Treatment::Refused(reason, harmless) = treatment
                && self
                    .get(name)
                    .is_some_and(|value| !harmless.iter().any(|it| it.eq_ignore_ascii_case(value)))
            {
                return Err(self.refused(name, reason));
            }
        }
        Ok(())
    }

    /// An empty value stands for the default.
    pub fn get(&self, name: &str) -> Option<&str> {
        Some(self.values.get(name)?.0.as_str()).filter(|it| !it.is_empty())
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.get(name).map(str::to_owned)
    }

    pub fn is_in_url(&self, name: &str) -> bool {
        self.values.get(name).is_some_and(|it| it.1 == Origin::Url)
    }

    /// The user, or else the name of the one who runs this process.
    pub fn user(&self) -> Result<String, Diagnostic> {
        let user = self.text("user").or_else(|| whoami::username().ok());
        user.ok_or_else(|| self.invalid("user", "given"))
    }

    /// A value that must be what `wanted` says.
    pub fn parsed<T: FromStr>(&self, name: &str, wanted: &str) -> Result<Option<T>, Diagnostic> {
        let value = self.get(name).map(|it| it.trim().parse()).transpose();
        value.map_err(|_| self.invalid(name, wanted))
    }

    /// How long to wait for a connection. Zero seconds or less mean for ever, as they do to libpq.
    pub fn patience(&self) -> Result<Duration, Diagnostic> {
        Ok(
            match self.parsed::<i32>("connect_timeout", "a whole number of seconds")? {
                None => DEFAULT_PATIENCE,
                Some(..=0) => Duration::MAX,
                Some(seconds) => Duration::from_secs(seconds.unsigned_abs().into()),
            },
        )
    }

    /// The meaning of a parameter that takes one of a few words.
    pub fn choice<T: Copy>(
        &self,
        name: &str,
        choices: &[(&str, T)],
    ) -> Result<Option<T>, Diagnostic> {
        let Some(value) = self.get(name) else {
            return Ok(None);
        };
        match choices.iter().find(|it| it.0.eq_ignore_ascii_case(value)) {
            Some(&(_, meaning)) => Ok(Some(meaning)),
            None => {
                let words: Vec<_> = choices.iter().map(|it| it.0).collect();
                Err(self.invalid(name, &format!("one of {}", words.join(", "))))
            }
        }
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>, Diagnostic> {
        let pairs = YES
            .iter()
            .zip(NO)
            .flat_map(|(&yes, &no)| [(yes, true), (no, false)]);
        self.choice(name, &Vec::from_iter(pairs))
    }

    /// A parameter as the user gave it.
    fn called(&self, name: &str) -> String {
        match self.values.get(name).map(|it| &it.1) {
            None => name.to_owned(),
            Some(Origin::Url) => format!("the URL's {name}"),
            Some(Origin::File(file, line)) => format!("{name} at {file}:{line}"),
            Some(Origin::Variable(variable)) => (*variable).to_owned(),
        }
    }

    pub fn invalid(&self, name: &str, wanted: &str) -> Diagnostic {
        Diagnostic::error(format!("{} must be {wanted}", self.called(name)))
    }

    pub fn refused(&self, name: &str, reason: &str) -> Diagnostic {
        let help = match self.scheme.starts_with("postgres") {
            true => {
                "do without it, or give dlx the output of pg_dump, and psql the script of `dlx sql`"
            }
            false => {
                "do without it (?no-defaults=1 skips all option files), or give dlx the output of mysqldump"
            }
        };
        Diagnostic::error(format!("cannot honour {}: {reason}", self.called(name))).help(help)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// The manual has a table for each server, whose rows start with a treatment or a parameter.
    pub fn assert_documented(known: &[Known], heading: &str) {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/databases.md");
        let manual = std::fs::read_to_string(path).unwrap();
        let section = manual
            .split("\n## ")
            .find(|it| it.starts_with(heading))
            .unwrap();
        for (name, variable, treatment) in known {
            let rows = section.lines().filter(|row| match treatment {
                Treatment::Honoured => row.starts_with("| `"),
                Treatment::Ignored => row.starts_with("| Ignored"),
                Treatment::Refused(..) => row.starts_with("| Refused"),
            });
            let text = String::from_iter(rows);
            for word in [name, variable] {
                assert!(
                    word.is_empty() || text.contains(&format!("`{word}`")),
                    "{word}"
                );
            }
        }
    }
}
