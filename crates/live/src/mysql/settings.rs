//! Where and how to connect, by the rules of the `mysql` and `mariadb` clients.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use dlx_syntax::Diagnostic;

use super::parameters;
use crate::Environment;
use crate::parameters::Parameters;
use crate::url::address;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SslMode {
    Disabled,
    Preferred,
    Required,
    VerifyCa,
    VerifyIdentity,
}

const SSL_MODES: [(&str, SslMode); 5] = [
    ("DISABLED", SslMode::Disabled),
    ("PREFERRED", SslMode::Preferred),
    ("REQUIRED", SslMode::Required),
    ("VERIFY_CA", SslMode::VerifyCa),
    ("VERIFY_IDENTITY", SslMode::VerifyIdentity),
];

pub struct Settings {
    pub host: String,
    pub port: u16,
    pub socket: Option<String>,
    pub user: String,
    pub password: Option<String>,
    pub database: String,
    pub ssl_mode: SslMode,
    /// The file of the authority's certificate.
    pub authority: Option<String>,
    /// The files of the client's certificate and of its key.
    pub identity: Option<(String, String)>,
    /// The file of the key that encrypts a password where there is no TLS.
    pub server_key: Option<String>,
    pub allows_cleartext: bool,
    pub bind_address: Option<IpAddr>,
    pub init_command: Option<String>,
    pub patience: Duration,
    pub warnings: Vec<Diagnostic>,
}

impl Settings {
    pub fn new(url: &str, environment: Environment<'_>) -> Result<Self, Diagnostic> {
        Self::with_system_folder(url, environment, Path::new("/etc"))
    }

    fn with_system_folder(
        url: &str,
        environment: Environment<'_>,
        system: &Path,
    ) -> Result<Self, Diagnostic> {
        let mut warnings = Vec::new();
        let parameters = parameters::gather(url, environment, system, &mut warnings)?;
        let database = parameters
            .text("dbname")
            .or(parameters.text("database"))
            .ok_or_else(|| {
                Diagnostic::error("the MySQL URL names no database")
                    .help("write it after the host, as in mysql://user@host/database")
            })?;
        let host = parameters.text("host").unwrap_or("localhost".to_owned());
        if host.contains(',') {
            return Err(parameters.refused("host", "it names more than one host"));
        }
        warnings.extend(login_paths(&parameters, environment)?);
        // Without a key's file, the certificate's has both.
        let key = parameters.text("ssl-key").or(parameters.text("ssl-cert"));
        if key.is_some() && parameters.get("ssl-cert").is_none() {
            return Err(parameters.invalid("ssl-cert", "given along with ssl-key"));
        }
        Ok(Self {
            socket: socket(&parameters, &host)?,
            host,
            port: parameters
                .parsed("port", "a number up to 65535")?
                .filter(|&it| it > 0)
                .unwrap_or(3306),
            user: parameters.user()?,
            password: parameters.text("password").or(parameters.text("password1")),
            database,
            ssl_mode: ssl_mode(&parameters)?,
            authority: parameters.text("ssl-ca"),
            identity: parameters.text("ssl-cert").zip(key),
            server_key: parameters.text("server-public-key-path"),
            allows_cleartext: parameters
                .get("enable-cleartext-plugin")
                .is_some_and(|it| it.starts_with(['y', 'Y']))
                || parameters.flag("enable-cleartext-plugin")? == Some(true),
            bind_address: parameters.parsed("bind-address", "an IP address")?,
            init_command: parameters.text("init-command"),
            patience: parameters.patience()?,
            warnings,
        })
    }

    pub fn name(&self) -> String {
        let Self { user, database, .. } = self;
        match &self.socket {
            Some(socket) => format!("mysql://{user}@/{database}?socket={socket}"),
            None => format!(
                "mysql://{user}@{}/{database}",
                address(&self.host, self.port)
            ),
        }
    }
}

/// A socket from a file or a variable serves `localhost`, unless the URL has a port.
fn socket(parameters: &Parameters, host: &str) -> Result<Option<String>, Diagnostic> {
    let socket = parameters.text("socket");
    let is_asked_for = parameters.choice("protocol", &[("TCP", false), ("SOCKET", true)])?;
    let is_elsewhere = host != "localhost" || parameters.is_in_url("port");
    let uses_socket = match is_asked_for {
        Some(is_asked_for) if parameters.is_in_url("protocol") => is_asked_for,
        _ if parameters.is_in_url("socket") => true,
        _ if is_elsewhere => false,
        other => other.unwrap_or(socket.is_some()),
    };
    match socket {
        None if uses_socket => {
            Err(parameters.invalid("socket", "given, as the protocol is SOCKET"))
        }
        socket => Ok(socket.filter(|_| uses_socket)),
    }
}

/// MariaDB's `ssl` and `ssl-verify-server-cert` count too, unless the URL overrules them.
fn ssl_mode(parameters: &Parameters) -> Result<SslMode, Diagnostic> {
    let is_overruled = |name| parameters.is_in_url("ssl-mode") && !parameters.is_in_url(name);
    let flag = |name| Ok::<_, Diagnostic>(parameters.flag(name)?.filter(|_| !is_overruled(name)));
    let (encrypts, verifies) = (flag("ssl")?, flag("ssl-verify-server-cert")? == Some(true));
    let (stated, has_authority) = (
        parameters.choice("ssl-mode", &SSL_MODES)?,
        parameters.get("ssl-ca").is_some(),
    );
    let mode = match stated {
        _ if verifies => SslMode::VerifyIdentity,
        Some(mode) => mode,
        None if encrypts == Some(false) => SslMode::Disabled,
        None if has_authority => SslMode::VerifyCa,
        None => SslMode::Preferred,
    };
    if mode == SslMode::VerifyCa && !has_authority {
        let error = Diagnostic::error("ssl-mode=VERIFY_CA needs the authority's certificate");
        return Err(error.help("name its file with ssl-ca"));
    }
    Ok(match encrypts {
        Some(true) => mode.max(SslMode::Required),
        _ => mode,
    })
}

/// The encrypted file of `mysql_config_editor` can hold an address and an account. So it is an error
/// if the URL leaves the host to it, and a warning if the port.
fn login_paths(
    parameters: &Parameters,
    environment: Environment<'_>,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let usual = environment("HOME").map(|it| Path::new(&it).join(".mylogin.cnf"));
    let file = environment("MYSQL_TEST_LOGIN_FILE")
        .map(PathBuf::from)
        .or(usual);
    let is_skipped =
        parameters.flag("no-defaults")? == Some(true) || parameters.is_in_url("socket");
    let Some(file) = file.filter(|it| !is_skipped && it.exists()) else {
        return Ok(None);
    };
    let message = format!(
        "dlx cannot read {}, which may name another server",
        file.display()
    );
    let help = "put the host and the port in the URL, or add ?no-defaults=1";
    match (parameters.is_in_url("host"), parameters.is_in_url("port")) {
        (false, _) => Err(Diagnostic::error(message).help(help)),
        (true, false) => Ok(Some(Diagnostic::warning(message).help(help))),
        (true, true) => Ok(None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With some files in a folder, `~`, that is the user's home and the system's too.
    fn settings(
        url: &str,
        files: &[(&str, &str)],
        variables: &[(&str, &str)],
    ) -> Result<Settings, String> {
        let folder = tempfile::tempdir().unwrap();
        let home = folder.path().to_str().unwrap();
        std::fs::create_dir(folder.path().join("more")).unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text.replace('~', home)).unwrap();
        }
        let variables = [variables, &[("HOME", home)]].concat();
        let find = |name: &str| Some(variables.iter().find(|it| it.0 == name)?.1.to_owned());
        Settings::with_system_folder(&url.replace('~', home), &find, folder.path())
            .map_err(|it| it.message.replace(home, "~"))
    }

    #[test]
    fn the_manual_has_every_parameter() {
        crate::parameters::tests::assert_documented(parameters::KNOWN, "MySQL");
    }

    #[test]
    fn the_url_wins_over_option_files_and_they_over_variables() {
        let files = [
            (
                "my.cnf",
                "[client-server]\nport = 1\nsocket = /no/server\n!includedir ~/more\n[mysqld]\nuser = daemon",
            ),
            (
                "more/a.cnf",
                "[CLIENT]\nuser=early\nloose_host = h # note\nprompt=x",
            ),
            ("more/b.txt", "[client]\nport=2"),
            (
                ".my.cnf",
                "; note\n[mysql]\nuser='u'\npass=\"p#\\s\\\\w\" #\ndatabase=d\n[client_prod]\nhost=prod",
            ),
            ("other", "[client]\nuser=o\nsocket=/s"),
        ];
        let variables = [
            ("MYSQL_HOST", "v"),
            ("MYSQL_TCP_PORT", "6"),
            ("MYSQL_PWD", "no"),
        ];
        for (url, name) in [
            ("mysql://", "mysql://u@h:1/d"),
            ("mariadb://a@b:7/c", "mysql://a@b:7/c"),
            ("mysql://localhost", "mysql://u@localhost:1/d"),
            ("mysql://?defaults-group-suffix=_prod", "mysql://u@prod:1/d"),
            ("mysql://a@/c?no-defaults=1", "mysql://a@v:6/c"),
            ("mysql:///c?defaults-file=~/other", "mysql://o@v:6/c"),
            (
                "mysql://localhost?defaults-extra-file=~/other",
                "mysql://u@/d?socket=/s",
            ),
            (
                "mysql://localhost:7?defaults-extra-file=~/other",
                "mysql://u@localhost:7/d",
            ),
            (
                "mysql://localhost?defaults-extra-file=~/other&protocol=tcp",
                "mysql://u@localhost:1/d",
            ),
        ] {
            assert_eq!(settings(url, &files, &variables).unwrap().name(), name);
        }
        assert_eq!(
            settings("mysql://", &files, &variables)
                .unwrap()
                .password
                .unwrap(),
            r"p# \w"
        );
        let name = |variables| settings("mysql://u@/d", &[], variables).unwrap().name();
        assert_eq!(name(&[]), "mysql://u@localhost:3306/d");
        assert_eq!(name(&[("MYSQL_UNIX_PORT", "/s")]), "mysql://u@/d?socket=/s");
    }

    #[test]
    fn tls_is_asked_for_in_either_clients_words() {
        for (query, options, mode) in [
            ("", "", SslMode::Preferred),
            ("ssl-ca=f", "", SslMode::VerifyCa),
            (
                "sslMode=required",
                "ssl-verify-server-cert",
                SslMode::Required,
            ),
            ("", "ssl", SslMode::Required),
            ("", "ssl\nskip-ssl", SslMode::Disabled),
            (
                "ssl=true",
                "ssl_mode=VERIFY_IDENTITY",
                SslMode::VerifyIdentity,
            ),
            ("", "ssl-verify-server-cert", SslMode::VerifyIdentity),
            (
                "",
                "disable-ssl-verify-server-cert\ntls-version=TLSv1.3,TLSv1.2",
                SslMode::Preferred,
            ),
        ] {
            let settings = settings(
                &format!("mysql://u@h/d?{query}"),
                &[(".my.cnf", &format!("[client]\n{options}"))],
                &[],
            );
            assert_eq!(settings.unwrap().ssl_mode, mode, "{query} {options}");
        }
    }

    #[test]
    fn what_cannot_be_honoured_is_named() {
        for (url, file, text, start) in [
            (
                "mysql://h/d",
                ".my.cnf",
                "[client]\nssl-crl=f",
                "cannot honour ssl-crl at ~/.my.cnf:2",
            ),
            (
                "mysql://h/d",
                ".my.cnf",
                "[client]\ntls-version=TLSv1.3",
                "cannot honour tls-version at",
            ),
            (
                "mysql://h/d",
                ".my.cnf",
                "[client]\nssl-novelty",
                "~/.my.cnf:2: dlx does not know",
            ),
            ("mysql://h/d", ".my.cnf", "host=h", "~/.my.cnf:1: an option"),
            (
                "mysql://h/d",
                ".my.cnf",
                "!include ~/.my.cnf",
                "~/.my.cnf:1: the includes",
            ),
            (
                "mysql://h/d?defaults-file=~/none",
                "other",
                "",
                "cannot read the option file ~/none",
            ),
            (
                "mysql://h/d?login-path=a",
                "other",
                "",
                "cannot honour the URL's login-path",
            ),
            (
                "mysql://h/d?protocol=pipe",
                "other",
                "",
                "the URL's protocol must be one of",
            ),
            (
                "mysql:///d",
                ".mylogin.cnf",
                "",
                "dlx cannot read ~/.mylogin.cnf",
            ),
        ] {
            let error = settings(url, &[(file, text)], &[]).err().unwrap();
            assert!(error.starts_with(start), "{error}");
        }
    }
}
