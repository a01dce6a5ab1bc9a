//! libpq's parameters up to version 18, and the order in which it looks for them: the URL, the
//! service that is named, the environment.

use std::path::{Path, PathBuf};

use dlx_syntax::Diagnostic;

use crate::Environment;
use crate::parameters::Treatment::{Honoured, Ignored, Refused};
use crate::parameters::{Known, NO, Origin, Parameters};

const NO_KEYS: &str = "dlx logs in with a password, and not with its keys";

pub const KNOWN: &[Known] = &[
    ("service", "PGSERVICE", Honoured),
    ("host", "PGHOST", Honoured),
    ("hostaddr", "PGHOSTADDR", Honoured),
    ("port", "PGPORT", Honoured),
    ("target_session_attrs", "PGTARGETSESSIONATTRS", Honoured),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS", Honoured),
    ("dbname", "PGDATABASE", Honoured),
    ("user", "PGUSER", Honoured),
    ("password", "PGPASSWORD", Honoured),
    ("passfile", "PGPASSFILE", Honoured),
    ("channel_binding", "PGCHANNELBINDING", Honoured),
    ("require_auth", "PGREQUIREAUTH", Honoured),
    ("requirepeer", "PGREQUIREPEER", Honoured),
    ("sslmode", "PGSSLMODE", Honoured),
    ("ssl", "", Honoured),
    ("requiressl", "", Honoured),
    ("sslnegotiation", "PGSSLNEGOTIATION", Honoured),
    ("sslrootcert", "PGSSLROOTCERT", Honoured),
    ("sslcrl", "PGSSLCRL", Honoured),
    ("sslcrldir", "PGSSLCRLDIR", Honoured),
    ("sslcert", "PGSSLCERT", Honoured),
    ("sslkey", "PGSSLKEY", Honoured),
    ("sslcertmode", "PGSSLCERTMODE", Honoured),
    ("sslsni", "PGSSLSNI", Honoured),
    (
        "ssl_min_protocol_version",
        "PGSSLMINPROTOCOLVERSION",
        Honoured,
    ),
    (
        "ssl_max_protocol_version",
        "PGSSLMAXPROTOCOLVERSION",
        Honoured,
    ),
    ("connect_timeout", "PGCONNECT_TIMEOUT", Honoured),
    ("keepalives", "", Honoured),
    ("keepalives_idle", "", Honoured),
    ("keepalives_interval", "", Honoured),
    ("keepalives_count", "", Honoured),
    ("tcp_user_timeout", "", Honoured),
    ("application_name", "PGAPPNAME", Honoured),
    ("fallback_application_name", "", Honoured),
    ("options", "PGOPTIONS", Honoured),
    ("client_encoding", "PGCLIENTENCODING", Ignored),
    ("sslcompression", "PGSSLCOMPRESSION", Ignored),
    ("max_protocol_version", "PGMAXPROTOCOLVERSION", Ignored),
    // An encrypted key, and a server that asks for GSSAPI or OAuth, have errors of their own.
    ("sslpassword", "", Ignored),
    ("krbsrvname", "PGKRBSRVNAME", Ignored),
    ("gsslib", "PGGSSLIB", Ignored),
    ("gssdelegation", "PGGSSDELEGATION", Ignored),
    ("oauth_issuer", "", Ignored),
    ("oauth_client_id", "", Ignored),
    ("oauth_client_secret", "", Ignored),
    ("oauth_scope", "", Ignored),
    (
        "gssencmode",
        "PGGSSENCMODE",
        Refused("dlx has no GSSAPI encryption", &["disable", "prefer"]),
    ),
    (
        "min_protocol_version",
        "PGMINPROTOCOLVERSION",
        Refused("dlx speaks version 3.0", &["3.0"]),
    ),
    (
        "replication",
        "",
        Refused("dlx needs an ordinary session", NO),
    ),
    ("scram_client_key", "", Refused(NO_KEYS, &[])),
    ("scram_server_key", "", Refused(NO_KEYS, &[])),
    (
        "sslkeylogfile",
        "",
        Refused("dlx writes no session's keys", &[]),
    ),
];

/// Where Debian, Red Hat and a build from source keep the system's service file.
const SYSTEM_FOLDERS: [&str; 3] = [
    "/etc/postgresql-common",
    "/etc/sysconfig/pgsql",
    "/usr/local/pgsql/etc",
];

pub fn gather(url: &str, environment: Environment<'_>) -> Result<Parameters, Diagnostic> {
    let mut parameters = Parameters::of_url(url, KNOWN)?;
    // Older ways to ask for TLS, which never weaken an sslmode beside them.
    let verifies = parameters
        .get("sslmode")
        .is_some_and(|it| it.to_ascii_lowercase().starts_with("verify"));
    let asks = parameters.choice("ssl", &[("true", ())])?.is_some();
    match parameters
        .flag("requiressl")?
        .filter(|_| !asks)
        .or(asks.then_some(true))
    {
        Some(true) if !verifies => parameters.set("sslmode", "require", Origin::Url),
        Some(false) => parameters.fill("sslmode", "prefer", Origin::Url),
        _ => {}
    }
    if let Some(service) = parameters
        .text("service")
        .or_else(|| environment("PGSERVICE"))
    {
        read_service(&mut parameters, &service, environment)?;
    }
    parameters.complete(environment)?;
    if environment("PGREQUIRESSL").is_some_and(|it| it.starts_with('1')) {
        parameters.fill("sslmode", "require", Origin::Variable("PGREQUIRESSL"));
    }
    Ok(parameters)
}

/// From the user's file, or else from the system's.
fn read_service(
    parameters: &mut Parameters,
    service: &str,
    environment: Environment<'_>,
) -> Result<(), Diagnostic> {
    let named = environment("PGSERVICEFILE").map(PathBuf::from);
    let own = environment("HOME").map(|it| Path::new(&it).join(".pg_service.conf"));
    let folders = environment("PGSYSCONFDIR")
        .map_or(SYSTEM_FOLDERS.map(String::from).to_vec(), |it| vec![it]);
    let system = folders
        .iter()
        .map(|it| Path::new(it).join("pg_service.conf"))
        .find(|it| it.exists());
    for file in named
        .or(own.filter(|it| it.exists()))
        .into_iter()
        .chain(system)
    {
        let name = file.display().to_string();
        let bytes = std::fs::read(&file).map_err(|error| {
            Diagnostic::error(format!("cannot read the service file {name}: {error}"))
        })?;
        if read_section(parameters, service, &name, &String::from_utf8_lossy(&bytes))? {
            return Ok(());
        }
    }
    Err(Diagnostic::error(format!("no service file defines the service `{service}`"))
        .help("the files are PGSERVICEFILE or ~/.pg_service.conf, and pg_service.conf in PGSYSCONFDIR"))
}

/// Whether the text has the service.
fn read_section(
    parameters: &mut Parameters,
    service: &str,
    file: &str,
    text: &str,
) -> Result<bool, Diagnostic> {
    let heading = format!("[{service}]");
    let mut lines = (1..).zip(text.lines().map(str::trim));
    if !lines.any(|(_, line)| line.starts_with(&heading)) {
        return Ok(false);
    }
    let section = lines.take_while(|(_, line)| !line.starts_with('['));
    for (number, line) in section.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        let is_allowed = |name: &str| !["service", "ssl", "requiressl"].contains(&name);
        let setting = line.split_once('=').and_then(|(name, value)| {
            Some((
                KNOWN.iter().find(|it| it.0 == name && is_allowed(name))?.0,
                value,
            ))
        });
        let Some((name, value)) = setting else {
            let cause = match line.starts_with("ldap") {
                true => "dlx does not look services up by LDAP",
                false => "this is no `parameter=value` that a service can have",
            };
            return Err(Diagnostic::error(format!("{file}:{number}: {cause}")));
        };
        parameters.fill(name, value, Origin::File(file.to_owned(), number));
    }
    Ok(true)
}
