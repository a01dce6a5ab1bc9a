//! Each way to log in works, or is named. Stand-ins for servers ask for those that ours cannot.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};

use crate::servers::{Kind, READER, Server, small_database};
use crate::support::{ask, tables};

/// A server that has this talk with each client.
fn stand_in(talk: impl Fn(&mut TcpStream) -> std::io::Result<()> + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            _ = talk(&mut client);
            _ = client.read(&mut [0; 4096]);
        }
    });
    address
}

/// A PostgreSQL without TLS, which asks for the login of some number.
fn postgres_asking(method: u32, details: &'static [u8]) -> SocketAddr {
    stand_in(move |client| {
        const TLS_REQUEST_BYTES: usize = 8;
        while client.read(&mut [0; 4096])? == TLS_REQUEST_BYTES {
            client.write_all(b"N")?;
        }
        let length = 8 + details.len() as u32;
        client.write_all(
            &[
                b"R",
                &length.to_be_bytes()[..],
                &method.to_be_bytes(),
                details,
            ]
            .concat(),
        )
    })
}

/// A MySQL without TLS, which switches to a plugin and then answers each packet with the next reply.
fn mysql_asking(plugin: &'static str, replies: &'static [&'static [u8]]) -> SocketAddr {
    // Version, id, nonce, the capabilities of protocol 4.1 with plugins, and the rest of the nonce.
    const GREETING: &[u8] = b"\x0a8.4.0\0\x01\0\0\0abcdefgh\0\x08\x82\x2d\x02\0\x08\0\x15\0\0\0\0\0\0\0\0\0\0ijklmnopqrst\0mysql_native_password\0";
    let switch = [b"\xfe", plugin.as_bytes(), b"\0", &[b'n'; 32]].concat();
    stand_in(move |client| {
        for (nth, packet) in (0..).zip([GREETING, &switch].iter().chain(replies)) {
            if nth > 0 {
                _ = client.read(&mut [0; 4096])?;
            }
            client.write_all(&[&[packet.len() as u8, 0, 0, 2 * nth], *packet].concat())?;
        }
        Ok(())
    })
}

#[test]
fn postgres_names_the_login_that_it_lacks() {
    for (method, details, name) in [
        (7, &b""[..], "GSSAPI"),
        (9, b"", "SSPI"),
        (10, b"OAUTHBEARER\0\0", "OAuth"),
    ] {
        tables(&format!(
            "postgres://u:pw@{}/d",
            postgres_asking(method, details)
        ))
        .assert_refused(name);
    }
}

#[test]
fn postgres_sends_no_password_in_clear_against_a_variable() {
    let url = format!("postgres://u:pw@{}/d", postgres_asking(3, b""));
    for (variable, value, cause) in [
        ("PGREQUIRESSL", "1", "does not support TLS"),
        ("PGCHANNELBINDING", "require", "does not support TLS"),
        ("PGSSLCERTMODE", "require", "does not support TLS"),
        ("PGREQUIREAUTH", "!password", "to honour require_auth"),
        ("PGGSSENCMODE", "require", "cannot honour PGGSSENCMODE"),
    ] {
        ask(&url, "base(T, _)", &[(variable, value)]).assert_refused(cause);
    }
}

#[test]
fn mysql_names_the_plugin_that_fails() {
    const SALT: &[&[u8]] = &[b"\x01P\0eighteen byte salt"];
    const BAD_KEY: &[&[u8]] = &[b"\x01\x04", b"\x01no key"];
    for (plugin, account, replies) in [
        ("dialog", "u:pw", &[][..]),
        ("auth_gssapi_client", "u:pw", &[]),
        ("authentication_ldap_sasl_client", "u:pw", &[]),
        ("sha256_password", "u:pw", &[]),
        ("mysql_clear_password", "u:pw", &[]),
        ("mysql_old_password", "u:pw", &[]),
        ("parsec", "u", SALT),
        ("caching_sha2_password", "u:pw", BAD_KEY),
    ] {
        let outcome = tables(&format!(
            "mysql://{account}@{}/d",
            mysql_asking(plugin, replies)
        ));
        outcome.assert_refused(plugin);
        assert!(!outcome.stderr.contains("panicked"), "{outcome:?}");
    }
}

#[test]
fn mysql_answers_the_plugins_that_it_has() {
    const DENIED: &[u8] = b"\xff\x15\x04#28000the answer came";
    for (plugin, replies) in [
        ("parsec", &[b"\x01P\0eighteen byte salt", DENIED][..]),
        ("caching_sha2_password", &[DENIED]),
        ("mysql_clear_password", &[DENIED]),
    ] {
        let url = format!(
            "mysql://u:pw@{}/d?enable-cleartext-plugin=1",
            mysql_asking(plugin, replies)
        );
        tables(&url).assert_refused("the answer came");
    }
}

#[test]
fn mariadb_lets_in_by_ed25519() {
    let Some(server) = Server::find(Kind::Mysql) else {
        return;
    };
    let database = small_database(&server, "by_ed25519");
    database.add_account("curved", "", READER);
    database.run("INSTALL SONAME 'auth_ed25519'; ALTER USER curved IDENTIFIED VIA ed25519 USING PASSWORD('pw');").quiet();
    // The driver misreads one nonce in 256.
    assert!((0..4).any(|_| tables(&database.url_for("curved:pw")).stdout == "t\n"));
    tables(&database.url_for("curved:wrong")).assert_refused("Access denied");
    tables(&database.url_for("curved")).assert_refused("cannot connect");
}
