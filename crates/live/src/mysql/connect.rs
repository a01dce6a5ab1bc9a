//! Opening a connection, with or without TLS as `ssl-mode` allows.

use std::net::SocketAddr;
use std::path::PathBuf;

use dlx_syntax::Diagnostic;
use mysql::{ClientIdentity, Conn, DriverError, Error, OptsBuilder, SslOpts};

use super::settings::{Settings, SslMode};
use crate::errors::cannot_connect;
use crate::watchdog::unless_it_panics;

const CLEARTEXT: &str = "mysql_clear_password";

pub fn connect(settings: &Settings) -> Result<Conn, Diagnostic> {
    let name = settings.name();
    let identity = settings
        .identity
        .iter()
        .flat_map(|(certificate, key)| [certificate, key]);
    // The driver's own error would not say which file it is.
    for file in settings
        .authority
        .iter()
        .chain(identity)
        .chain(&settings.server_key)
    {
        std::fs::File::open(file)
            .map_err(|error| cannot_connect(&name, format!("cannot read {file}: {error}")))?;
    }
    // The driver cuts a zero off the end of a random nonce, and for parsec then panics before it answers.
    let attempt = || unless_it_panics(|| log_in(settings));
    match attempt().or_else(attempt) {
        Some(outcome) => outcome.map_err(|error| cannot_connect(&name, cause(&error))),
        None => Err(cannot_connect(&name, "the login broke off").help(
            "the plugin parsec needs a password, and caching_sha2_password TLS or the server's public key in PEM",
        )),
    }
}

fn log_in(settings: &Settings) -> Result<Conn, Error> {
    let plain = OptsBuilder::new()
        .ip_or_hostname(Some(&settings.host))
        .tcp_port(settings.port)
        .socket(settings.socket.as_ref())
        // Or else the driver moves to whichever socket the server names, and drops TLS.
        .prefer_socket(false)
        .bind_address(settings.bind_address.map(|it| SocketAddr::new(it, 0)))
        .enable_cleartext_plugin(settings.allows_cleartext)
        .server_key_path(settings.server_key.as_ref().map(PathBuf::from))
        .user(Some(&settings.user))
        .pass(settings.password.as_ref())
        .db_name(Some(&settings.database));
    let mode = settings.ssl_mode;
    if mode == SslMode::Disabled || settings.socket.is_some() {
        return Conn::new(plain);
    }
    let identity = settings.identity.as_ref().map(|(certificate, key)| {
        ClientIdentity::new(PathBuf::from(certificate), PathBuf::from(key))
    });
    let tls = SslOpts::default()
        .with_root_cert_path(settings.authority.as_ref().map(PathBuf::from))
        .with_client_identity(identity)
        .with_danger_accept_invalid_certs(mode < SslMode::VerifyCa)
        .with_danger_skip_domain_validation(mode < SslMode::VerifyIdentity);
    match Conn::new(plain.clone().ssl_opts(tls)) {
        Err(Error::DriverError(DriverError::TlsNotSupported)) if mode == SslMode::Preferred => {
            Conn::new(plain)
        }
        outcome => outcome,
    }
}

/// What went wrong, without the driver's wrapping.
pub fn cause(error: &Error) -> String {
    match error {
        Error::MySqlError(error) => error.message.clone(),
        Error::DriverError(DriverError::CouldNotConnect(Some((_, cause, _)))) => cause.clone(),
        Error::DriverError(DriverError::TlsNotSupported) => {
            "the server does not support TLS".into()
        }
        Error::DriverError(DriverError::UnknownAuthPlugin(plugin)) if plugin != CLEARTEXT => {
            format!("the account logs in with the plugin {plugin}, which dlx does not have")
        }
        Error::DriverError(
            DriverError::UnknownAuthPlugin(_) | DriverError::CleartextPluginDisabled,
        ) => {
            format!(
                "the account logs in with the plugin {CLEARTEXT}, which needs ?enable-cleartext-plugin=1"
            )
        }
        Error::DriverError(DriverError::OldMysqlPasswordDisabled) => {
            "the account logs in with the plugin mysql_old_password, which is not safe".into()
        }
        Error::DriverError(error) => error.to_string(),
        Error::IoError(error) => error.to_string(),
        Error::CodecError(error) => error.to_string(),
        Error::TlsError(error) => error.to_string(),
        other => other.to_string(),
    }
}
