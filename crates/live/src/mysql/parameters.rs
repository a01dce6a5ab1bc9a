//! The connection options of the `mysql` and `mariadb` clients and of MySQL's URLs, and the order in
//! which they are looked for: the URL, the option files, the environment.

use std::path::Path;

use dlx_syntax::Diagnostic;

use super::option_files;
use crate::Environment;
use crate::parameters::Treatment::{self, Honoured, Ignored, Refused};
use crate::parameters::{Known, NO, Origin, Parameters, YES};

const CIPHERS: Treatment = Refused("dlx picks its own ciphers", &[]);
const REVOCATIONS: Treatment = Refused("dlx checks no revocations on MySQL", &[]);
const FINGERPRINTS: Treatment = Refused(
    "dlx checks a certificate by ssl-ca, and not by its fingerprint",
    &[],
);
const FACTORS: Treatment = Refused("dlx logs in with one factor", &[]);
const TRANSPORTS: Treatment = Refused("dlx connects by TCP or by a Unix socket", NO);

pub const KNOWN: &[Known] = &[
    ("host", "MYSQL_HOST", Honoured),
    ("port", "MYSQL_TCP_PORT", Honoured),
    ("socket", "MYSQL_UNIX_PORT", Honoured),
    ("protocol", "", Honoured),
    ("bind-address", "", Honoured),
    ("database", "", Honoured),
    ("user", "", Honoured),
    ("password", "MYSQL_PWD", Honoured),
    ("password1", "", Honoured),
    (
        "enable-cleartext-plugin",
        "LIBMYSQL_ENABLE_CLEARTEXT_PLUGIN",
        Honoured,
    ),
    ("server-public-key-path", "", Honoured),
    ("ssl-mode", "", Honoured),
    ("ssl", "", Honoured),
    ("ssl-verify-server-cert", "", Honoured),
    ("ssl-ca", "", Honoured),
    ("ssl-cert", "", Honoured),
    ("ssl-key", "", Honoured),
    ("tls-version", "", Honoured),
    ("tls-versions", "", Honoured),
    ("connect_timeout", "", Honoured),
    ("init-command", "", Honoured),
    ("no-defaults", "", Honoured),
    ("defaults-file", "", Honoured),
    ("defaults-extra-file", "", Honoured),
    ("defaults-group-suffix", "MYSQL_GROUP_SUFFIX", Honoured),
    // The server names the plugin that an account needs.
    ("default-auth", "", Ignored),
    ("auth-method", "", Ignored),
    ("plugin-dir", "LIBMYSQL_PLUGIN_DIR", Ignored),
    ("secure-auth", "", Ignored),
    ("default-character-set", "", Ignored),
    ("compress", "", Ignored),
    ("compression", "", Ignored),
    ("compression-algorithms", "", Ignored),
    ("compression-level", "", Ignored),
    ("zstd-compression-level", "", Ignored),
    ("connection-attributes", "", Ignored),
    ("ssl-session-data", "", Ignored),
    ("ssl-session-data-continue-on-failed-reuse", "", Ignored),
    (
        "ssl-capath",
        "",
        Refused("dlx takes its authorities from the one file ssl-ca", &[]),
    ),
    ("ssl-cipher", "", CIPHERS),
    ("tls-ciphersuites", "", CIPHERS),
    ("ssl-crl", "", REVOCATIONS),
    ("ssl-crlpath", "", REVOCATIONS),
    ("ssl-fp", "", FINGERPRINTS),
    ("ssl-fplist", "", FINGERPRINTS),
    ("ssl-fips-mode", "", Refused("dlx has no FIPS mode", NO)),
    (
        "tls-sni-servername",
        "",
        Refused("dlx sends the host's name", &[]),
    ),
    (
        "get-server-public-key",
        "",
        Refused(
            "without TLS or server-public-key-path, dlx asks for the key",
            YES,
        ),
    ),
    ("password2", "", FACTORS),
    ("password3", "", FACTORS),
    (
        "login-path",
        "",
        Refused("dlx cannot read .mylogin.cnf", &[]),
    ),
    (
        "dns-srv-name",
        "",
        Refused("dlx looks up no SRV records", &[]),
    ),
    ("pipe", "", TRANSPORTS),
    ("shared-memory-base-name", "", TRANSPORTS),
];

/// `system` is the folder of the system's option files.
pub fn gather(
    url: &str,
    environment: Environment<'_>,
    system: &Path,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Parameters, Diagnostic> {
    let mut parameters = Parameters::of_url(url, KNOWN)?;
    // The last mention counts.
    for (name, value, origin) in option_files::read(&parameters, environment, system, warnings)?
        .into_iter()
        .rev()
    {
        parameters.fill(name, &value, origin);
    }
    if let Some(host) = environment("MARIADB_HOST") {
        parameters.fill("host", &host, Origin::Variable("MARIADB_HOST"));
    }
    parameters.complete(environment)?;
    for name in ["tls-version", "tls-versions"] {
        let allowed = parameters.get(name).map(str::to_ascii_lowercase);
        if allowed.is_some_and(|it| !it.contains("tlsv1.2") || !it.contains("tlsv1.3")) {
            return Err(parameters.refused(
                name,
                "dlx lets a MySQL server choose between TLSv1.2 and TLSv1.3",
            ));
        }
    }
    Ok(parameters)
}
