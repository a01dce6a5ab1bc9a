//! The hosts to try, and the roles that `target_session_attrs` can ask of them.

use std::net::IpAddr;
use std::path::Path;

use dlx_syntax::Diagnostic;

use crate::parameters::Parameters;

/// A condition on a server in SQL, and what is said of one that fails it.
pub type Role = (&'static str, &'static str);

const WRITABLE: Role = (
    "pg_catalog.current_setting('transaction_read_only') = 'off'",
    "the session is read-only",
);
const READ_ONLY: Role = (
    "pg_catalog.current_setting('transaction_read_only') = 'on'",
    "the session is not read-only",
);
const PRIMARY: Role = (
    "NOT pg_catalog.pg_is_in_recovery()",
    "the server is a standby",
);
const STANDBY: Role = ("pg_catalog.pg_is_in_recovery()", "the server is no standby");

/// All hosts are tried for one role, and then for the next.
pub const TARGETS: [(&str, &[Option<Role>]); 6] = [
    ("any", &[None]),
    ("read-write", &[Some(WRITABLE)]),
    ("read-only", &[Some(READ_ONLY)]),
    ("primary", &[Some(PRIMARY)]),
    ("standby", &[Some(STANDBY)]),
    ("prefer-standby", &[Some(STANDBY), None]),
];

#[derive(Clone)]
pub struct Host {
    /// A name, an address, or the folder of a Unix socket.
    pub name: String,
    /// Where to go instead. The name is still that of the certificate and the password file.
    pub address: Option<IpAddr>,
    pub port: u16,
}

impl Host {
    pub fn is_socket(&self) -> bool {
        self.address.is_none() && self.name.starts_with('/')
    }
}

/// Debian's and Red Hat's folder for sockets, or else PostgreSQL's own.
pub fn default_host() -> &'static str {
    const PACKAGED: &str = "/var/run/postgresql";
    match cfg!(unix) {
        true if Path::new(PACKAGED).is_dir() => PACKAGED,
        true => "/tmp",
        false => "localhost",
    }
}

pub fn hosts(parameters: &Parameters) -> Result<Vec<Host>, Diagnostic> {
    let [names, addresses, ports] = ["host", "hostaddr", "port"].map(|name| {
        Vec::from_iter(
            parameters
                .get(name)
                .into_iter()
                .flat_map(|it| it.split(','))
                .map(str::trim),
        )
    });
    let count = names.len().max(addresses.len()).max(1);
    if !names.is_empty() && !addresses.is_empty() && names.len() != addresses.len() {
        return Err(parameters.invalid("hostaddr", "a list of one address for each host"));
    }
    if ports.len() > 1 && ports.len() != count {
        return Err(parameters.invalid("port", "one port, or a list of one for each host"));
    }
    let host = |at: usize| {
        let [name, address, port] = [
            names.get(at),
            addresses.get(at),
            ports.get(at).or(ports.first()),
        ]
        .map(|item| item.copied().filter(|it| !it.is_empty()));
        let name = name.filter(|it| address.is_none() || !it.starts_with('/'));
        let host = Host {
            name: name.or(address).unwrap_or(default_host()).to_owned(),
            address: address
                .map(str::parse)
                .transpose()
                .map_err(|_| parameters.invalid("hostaddr", "an IP address"))?,
            port: port
                .map_or(Ok(5432), str::parse)
                .map_err(|_| parameters.invalid("port", "a number up to 65535"))?,
        };
        if host.name.starts_with('@') {
            return Err(parameters.refused("host", "dlx cannot reach an abstract socket"));
        }
        if host.is_socket() && parameters.get("requirepeer").is_some() {
            return Err(parameters.refused("requirepeer", "dlx cannot tell who is behind a socket"));
        }
        Ok(host)
    };
    (0..count).map(host).collect()
}
