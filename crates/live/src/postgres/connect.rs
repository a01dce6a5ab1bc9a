//! Opening a connection: to the first host that fits, with or without TLS as `sslmode` allows.

use std::error::Error as _;
use std::sync::Arc;

use dlx_syntax::Diagnostic;
use postgres::config::{ChannelBinding, SslMode as Encryption, SslNegotiation};
use postgres::error::SqlState;
use postgres::{Client, Config, Error, NoTls, SimpleQueryMessage};

use super::hosts::{Host, Role};
use super::passfile;
use super::settings::Settings;
use super::tls::SslMode;
use crate::errors::cannot_connect;
use crate::watchdog;

enum Failure {
    /// The host is away or in another role, so the next one is tried.
    Unavailable(Diagnostic),
    Final(Diagnostic),
}

pub fn connect(
    settings: &Arc<Settings>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Client, Diagnostic> {
    let mut hosts = settings.hosts.clone();
    if settings.shuffles_hosts {
        fastrand::shuffle(&mut hosts);
    }
    let mut errors = Vec::new();
    for &role in settings.roles {
        errors.clear();
        for host in &hosts {
            let name = settings.name_at(std::slice::from_ref(host));
            let (patience, settings, host) = (settings.patience, settings.clone(), host.clone());
            match watchdog::run(&name, patience, move |_| {
                Ok(attempt(&settings, &host, role))
            }) {
                Ok(Ok((client, more))) => {
                    warnings.extend(more);
                    return Ok(client);
                }
                Ok(Err(Failure::Final(error))) => return Err(error),
                Ok(Err(Failure::Unavailable(error))) | Err(error) => errors.push(error),
            }
        }
    }
    let messages = Vec::from_iter(errors.iter().map(|it| it.message.as_str()));
    let mut error = Diagnostic::error(messages.join("; "));
    error.help = errors.into_iter().find_map(|it| it.help);
    Err(error)
}

fn attempt(
    settings: &Settings,
    host: &Host,
    role: Option<Role>,
) -> Result<(Client, Vec<Diagnostic>), Failure> {
    let name = settings.name_at(std::slice::from_ref(host));
    let refused = |cause: String| Failure::Final(cannot_connect(&name, cause));
    let password = match &settings.password {
        Some(password) => Ok(Some(password.clone())),
        None => passfile::password(settings, host),
    };
    let config = config(
        settings,
        host,
        password.as_ref().ok().and_then(Option::as_deref),
    );
    let (mut warnings, mut is_identified, tls) = (Vec::new(), false, &settings.tls);
    let plain = || config.clone().ssl_mode(Encryption::Disable).connect(NoTls);
    let outcome = if host.is_socket() || tls.mode == SslMode::Disable {
        plain()
    } else {
        let binds = config.get_channel_binding() == ChannelBinding::Require;
        let (connector, offer) = tls.connector(binds, &mut warnings).map_err(refused)?;
        let negotiation = match tls.is_direct {
            true => SslNegotiation::Direct,
            false => SslNegotiation::Postgres,
        };
        let secure = |mode| {
            config
                .clone()
                .ssl_negotiation(negotiation)
                .ssl_mode(mode)
                .connect(connector.clone())
        };
        let outcome = match tls.mode {
            _ if binds || tls.must_identify => secure(Encryption::Require),
            SslMode::Allow => or_retry(plain(), || secure(Encryption::Require)),
            SslMode::Prefer => or_retry(secure(Encryption::Prefer), plain),
            _ => secure(Encryption::Require),
        };
        is_identified = offer.is_taken();
        outcome
    };
    warnings.extend(password.err().map(Diagnostic::warning));
    let mut client = outcome.map_err(|error| failure(settings, &name, &error, &warnings))?;
    if tls.must_identify && !is_identified {
        return Err(refused(
            "sslcertmode is require, but no client certificate was asked for and sent".into(),
        ));
    }
    for (setting, value) in &settings.session_defaults {
        let value = value.replace('\\', r"\\").replace('\'', "''");
        let statement = format!("SELECT pg_catalog.set_config('{setting}', E'{value}', false)");
        client
            .batch_execute(&statement)
            .map_err(|it| refused(cause(&it)))?;
    }
    if let Some((condition, otherwise)) = role {
        let answer = client
            .simple_query(&format!("SELECT WHERE {condition}"))
            .map_err(|it| refused(cause(&it)))?;
        if !answer
            .iter()
            .any(|it| matches!(it, SimpleQueryMessage::Row(_)))
        {
            let cause = format!("{otherwise}, against target_session_attrs");
            return Err(Failure::Unavailable(cannot_connect(&name, cause)));
        }
    }
    Ok((client, warnings))
}

fn config(settings: &Settings, host: &Host, password: Option<&str>) -> Config {
    let mut config = settings.common.clone();
    config
        .host(&host.name)
        .port(host.port)
        .user(&settings.user)
        .dbname(&settings.database);
    if let Some(address) = host.address {
        config.hostaddr(address);
    }
    if let Some(password) = password {
        config.password(password);
    }
    config
}

/// The driver's errors have no kinds, only words.
fn failure(settings: &Settings, name: &str, error: &Error, warnings: &[Diagnostic]) -> Failure {
    const LOGINS: &str = "dlx logs in by password, certificate or peer";
    let words = cause(error);
    let says = |part: &str| error.code().is_none() && words.contains(part);
    let (cause, help) = if says("password missing") {
        (
            "the server asks for a password",
            Some("set PGPASSWORD, or put the password in ~/.pgpass or in the URL"),
        )
    } else if says("unsupported authentication method") {
        (
            "the server asks for a GSSAPI, Kerberos or SSPI login",
            Some(LOGINS),
        )
    } else if says("unsupported SASL mechanism") {
        (
            "the server asks for OAuth, or another SASL login than SCRAM",
            Some(LOGINS),
        )
    } else if settings.requires_scram && (says("channel binding") || says("does not support TLS")) {
        (
            &*words,
            Some(
                "to honour require_auth, dlx insists on SCRAM with channel binding, which needs TLS",
            ),
        )
    } else {
        (&*words, None)
    };
    let mut diagnostic = cannot_connect(name, cause);
    diagnostic.help = warnings
        .last()
        .map(|it| it.message.as_str())
        .or(help)
        .map(str::to_owned);
    let is_away = error.to_string().starts_with("error connecting")
        || error.code() == Some(&SqlState::CANNOT_CONNECT_NOW);
    match is_away {
        true => Failure::Unavailable(diagnostic),
        false => Failure::Final(diagnostic),
    }
}

/// Tries the other way if the handshake failed, or `pg_hba.conf` has no line for this one.
fn or_retry(
    first: Result<Client, Error>,
    second: impl FnOnce() -> Result<Client, Error>,
) -> Result<Client, Error> {
    let is_wrong_way = |error: &Error| {
        error.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION)
            || error.to_string().contains("TLS handshake")
    };
    match first {
        Err(first) if is_wrong_way(&first) => {
            second().map_err(|second| if is_wrong_way(&second) { first } else { second })
        }
        outcome => outcome,
    }
}

/// The server's own words, or the driver's followed by their causes.
pub fn cause(error: &Error) -> String {
    if let Some(refusal) = error.as_db_error() {
        return refusal.message().to_owned();
    }
    let causes = std::iter::successors(error.source(), |&it| it.source());
    let text = causes.fold(error.to_string(), |text, it| format!("{text}: {it}"));
    text.replace("error connecting to server: ", "")
}
