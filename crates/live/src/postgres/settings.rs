//! Where and how to connect, by libpq's rules.

use std::path::PathBuf;
use std::time::Duration;

use dlx_syntax::Diagnostic;
use postgres::Config;
use postgres::config::ChannelBinding;

use super::hosts::{Host, Role, TARGETS, hosts};
use super::parameters;
use super::tls::Tls;
use crate::Environment;
use crate::parameters::Parameters;
use crate::url::address;

const CHANNEL_BINDINGS: [(&str, ChannelBinding); 3] = [
    ("disable", ChannelBinding::Disable),
    ("prefer", ChannelBinding::Prefer),
    ("require", ChannelBinding::Require),
];

const LOGINS: [&str; 7] = [
    "scram-sha-256",
    "password",
    "md5",
    "gss",
    "sspi",
    "oauth",
    "none",
];

/// Variables that libpq makes settings of the session.
const SESSION_DEFAULTS: [(&str, &str); 3] = [
    ("PGDATESTYLE", "datestyle"),
    ("PGTZ", "timezone"),
    ("PGGEQO", "geqo"),
];

pub struct Settings {
    pub hosts: Vec<Host>,
    pub shuffles_hosts: bool,
    pub roles: &'static [Option<Role>],
    pub user: String,
    pub password: Option<String>,
    pub passfile: Option<PathBuf>,
    pub database: String,
    pub tls: Tls,
    /// What the driver is told for every host.
    pub common: Config,
    /// Whether it is `require_auth` that insists on channel binding.
    pub requires_scram: bool,
    pub session_defaults: Vec<(&'static str, String)>,
    pub patience: Duration,
}

impl Settings {
    pub fn new(url: &str, environment: Environment<'_>) -> Result<Self, Diagnostic> {
        let parameters = parameters::gather(url, environment)?;
        let home = environment("HOME").map(PathBuf::from);
        let user = parameters.user()?;
        let passfile = parameters.get("passfile").map(PathBuf::from);
        let shuffles = parameters.choice(
            "load_balance_hosts",
            &[("disable", false), ("random", true)],
        )?;
        let requires_scram = requires_scram(&parameters)?;
        let session_default = |(variable, setting)| {
            let value = environment(variable).filter(|it| !it.eq_ignore_ascii_case("default"));
            Some((setting, value?))
        };
        Ok(Self {
            hosts: hosts(&parameters)?,
            shuffles_hosts: shuffles == Some(true),
            roles: parameters
                .choice("target_session_attrs", &TARGETS)?
                .unwrap_or(&[None]),
            password: parameters.text("password"),
            passfile: passfile.or(home.as_ref().map(|it| it.join(".pgpass"))),
            database: parameters.text("dbname").unwrap_or(user.clone()),
            user,
            tls: Tls::new(&parameters, home.as_deref())?,
            common: common(&parameters, requires_scram)?,
            requires_scram,
            session_defaults: SESSION_DEFAULTS
                .into_iter()
                .filter_map(session_default)
                .collect(),
            patience: parameters.patience()?,
        })
    }

    pub fn name(&self) -> String {
        self.name_at(&self.hosts)
    }

    pub fn name_at(&self, hosts: &[Host]) -> String {
        let Self { user, database, .. } = self;
        let place = |host: &Host| {
            let name = host
                .address
                .map_or(host.name.replace('/', "%2F"), |it| it.to_string());
            address(&name, host.port)
        };
        match hosts {
            [host] if host.is_socket() => format!(
                "postgres://{user}@:{}/{database}?host={}",
                host.port, host.name
            ),
            _ => format!(
                "postgres://{user}@{}/{database}",
                Vec::from_iter(hosts.iter().map(place)).join(",")
            ),
        }
    }
}

/// The driver answers whichever login the server asks for, unless it must bind the channel, which
/// only SCRAM can. So that is how `require_auth` is enforced.
fn requires_scram(parameters: &Parameters) -> Result<bool, Diagnostic> {
    let Some(list) = parameters.get("require_auth") else {
        return Ok(false);
    };
    let is_negated = list.starts_with('!');
    let prefix = if is_negated { "!" } else { "" };
    let methods = list
        .split(',')
        .map(|it| it.strip_prefix(prefix).filter(|it| LOGINS.contains(it)));
    let Some(methods) = methods.collect::<Option<Vec<_>>>() else {
        let wanted = format!("a list of {}, with ! before all or none", LOGINS.join(", "));
        return Err(parameters.invalid("require_auth", &wanted));
    };
    let allows = |method| methods.contains(&method) != is_negated;
    if ["scram-sha-256", "password", "md5", "none"]
        .into_iter()
        .all(allows)
    {
        Ok(false)
    } else if allows("scram-sha-256")
        && parameters.choice("channel_binding", &CHANNEL_BINDINGS)? != Some(ChannelBinding::Disable)
    {
        Ok(true)
    } else {
        Err(parameters.refused(
            "require_auth",
            "dlx can insist only on scram-sha-256, and only by channel binding",
        ))
    }
}

fn common(parameters: &Parameters, requires_scram: bool) -> Result<Config, Diagnostic> {
    let mut config = Config::new();
    let binding = parameters.choice("channel_binding", &CHANNEL_BINDINGS)?;
    config.channel_binding(match requires_scram {
        true => ChannelBinding::Require,
        false => binding.unwrap_or(ChannelBinding::Prefer),
    });
    let name = parameters
        .get("application_name")
        .or(parameters.get("fallback_application_name"));
    config.application_name(name.unwrap_or("dlx"));
    if let Some(options) = parameters.get("options") {
        config.options(options);
    }
    config.keepalives(parameters.parsed::<i32>("keepalives", "1 or 0")? != Some(0));
    // Zero leaves it to the system.
    let positive = |name| {
        Ok::<_, Diagnostic>(
            parameters
                .parsed::<u32>(name, "a whole number")?
                .filter(|&it| it > 0),
        )
    };
    if let Some(seconds) = positive("keepalives_idle")? {
        config.keepalives_idle(Duration::from_secs(seconds.into()));
    }
    if let Some(seconds) = positive("keepalives_interval")? {
        config.keepalives_interval(Duration::from_secs(seconds.into()));
    }
    if let Some(count) = positive("keepalives_count")? {
        config.keepalives_retries(count);
    }
    if let Some(milliseconds) = positive("tcp_user_timeout")? {
        config.tcp_user_timeout(Duration::from_millis(milliseconds.into()));
    }
    Ok(config)
}

#[cfg(test)]
mod tests {
    use super::super::hosts::default_host;
    use super::super::tls::{Roots, SslMode};
    use super::*;

    fn settings(url: &str, variables: &[(&str, &str)]) -> Result<Settings, String> {
        let find = |name: &str| Some(variables.iter().find(|it| it.0 == name)?.1.to_owned());
        Settings::new(url, &find).map_err(|it| it.message)
    }

    /// The name of what would be reached, or the error.
    fn outcome(url: &str, variables: &[(&str, &str)]) -> String {
        settings(url, variables).map_or_else(|error| error, |it| it.name())
    }

    #[test]
    fn the_manual_has_every_parameter() {
        crate::parameters::tests::assert_documented(parameters::KNOWN, "PostgreSQL");
    }

    #[test]
    fn the_url_wins_over_variables_and_they_over_defaults() {
        let variables = [
            ("PGHOST", "::1"),
            ("PGPORT", "6"),
            ("PGUSER", "v"),
            ("PGDATABASE", "e"),
        ];
        for (url, name) in [
            ("postgres://u:pw@h:1/d", "postgres://u@h:1/d"),
            ("postgres://", "postgres://v@[::1]:6/e"),
            ("postgres://a:1,b/d", "postgres://v@a:1,b:5432/d"),
            ("postgres://?host=a,/b", "postgres://v@a:6,%2Fb:6/e"),
            (
                "postgres://h?hostaddr=127.0.0.9",
                "postgres://v@127.0.0.9:6/e",
            ),
        ] {
            assert_eq!(outcome(url, &variables), name);
        }
        assert_eq!(outcome("postgres://u@h", &[]), "postgres://u@h:5432/u");
        let bare = settings("postgres://u@", &[("HOME", "/nowhere")]).unwrap();
        assert_eq!(bare.hosts[0].name, default_host());
        assert_eq!(bare.passfile, Some("/nowhere/.pgpass".into()));
        assert_eq!(bare.patience, Duration::from_secs(5));
    }

    #[test]
    fn a_service_stands_between_the_url_and_variables() {
        let folder = tempfile::tempdir().unwrap();
        let own = "[a]\r\n # note\n host=h\nport=1\nport=2\n[bad]\nhost = h\n[gss]\ngssencmode=require\n[dir]\nldap://x/y";
        std::fs::write(folder.path().join(".pg_service.conf"), own).unwrap();
        std::fs::write(
            folder.path().join("pg_service.conf"),
            "[a]\ndbname=no\n[b]\nhost=i\ndbname=d",
        )
        .unwrap();
        let home = folder.path().to_str().unwrap();
        let variables = [
            ("HOME", home),
            ("PGSYSCONFDIR", home),
            ("PGSERVICE", "a"),
            ("PGPORT", "6"),
        ];
        for (query, end) in [
            ("", "u@h:1/u"),
            ("port=3", "u@h:3/u"),
            ("service=b", "u@i:6/d"),
            ("service=c", "defines the service `c`"),
            (
                "service=bad",
                "conf:7: this is no `parameter=value` that a service can have",
            ),
            ("service=gss", "conf:9: dlx has no GSSAPI encryption"),
            (
                "service=dir",
                "conf:11: dlx does not look services up by LDAP",
            ),
        ] {
            let outcome = outcome(&format!("postgres://u@?{query}"), &variables);
            assert!(outcome.ends_with(end), "{outcome}");
        }
        let missing = outcome("postgres://?service=a", &[("PGSERVICEFILE", "/nowhere")]);
        assert!(missing.starts_with("cannot read the service file /nowhere"));
    }

    #[test]
    fn what_cannot_be_honoured_is_named() {
        for (variable, value) in [
            ("PGGSSENCMODE", "require"),
            ("PGREQUIREAUTH", "md5"),
            ("PGREQUIREAUTH", "!md5,none"),
            ("PGREQUIREPEER", "postgres"),
            ("PGMINPROTOCOLVERSION", "3.2"),
            ("PGSSLMAXPROTOCOLVERSION", "TLSv1.1"),
            ("PGSSLNEGOTIATION", "direct"),
            ("PGHOST", "@abstract"),
            ("PGHOSTADDR", "name"),
            ("PGPORT", "1,2"),
            ("PGTARGETSESSIONATTRS", "leader"),
        ] {
            let outcome = outcome("postgres://u@", &[(variable, value)]);
            assert!(outcome.contains(variable), "{outcome}");
        }
    }

    #[test]
    fn certificates_are_checked_where_libpq_checks_them() {
        let trust = |query: &str, variables: &[_]| {
            let tls = settings(&format!("postgres://u@h?{query}"), variables)
                .ok()?
                .tls;
            Some((tls.mode, tls.roots))
        };
        assert_eq!(trust("", &[]), Some((SslMode::Prefer, Roots::Unchecked)));
        assert_eq!(
            trust("sslmode=require&sslrootcert=ca", &[]),
            Some((SslMode::Require, Roots::File("ca".into())))
        );
        assert_eq!(
            trust("sslrootcert=system", &[]),
            Some((SslMode::VerifyFull, Roots::System))
        );
        assert_eq!(trust("sslmode=verify-ca", &[]), None);
        assert_eq!(trust("sslmode=require&sslrootcert=system", &[]), None);
        for (query, variables, mode) in [
            ("", [("PGREQUIRESSL", "1")], SslMode::Require),
            ("sslmode=allow", [("PGREQUIRESSL", "1")], SslMode::Allow),
            ("ssl=true", [("PGSSLMODE", "disable")], SslMode::Require),
            (
                "requiressl=1&sslmode=verify-full",
                [("", "")],
                SslMode::VerifyFull,
            ),
        ] {
            assert_eq!(trust(query, &variables).unwrap().0, mode);
        }
    }
}
