//! Encryption and certificates. Accounts that the server admits only one way show which was used.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::servers::{Kind, READER, Server, small_database};
use crate::support::{ask, dlx, run, tables};

/// The same server at an address that its certificate does not have.
fn elsewhere(url: &str) -> String {
    url.replace("@127.0.0.1", "@127.0.0.2")
}

#[test]
fn postgres_encrypts_as_sslmode_says() {
    let Some(server) = Server::find(Kind::Postgres) else {
        return;
    };
    let database = small_database(&server, "tls_modes");
    database.add_account("only_tls", "pw", "");
    database.add_account("never_tls", "pw", "");
    for (query, may_encrypt, may_not_encrypt) in [
        ("", true, true),
        ("?sslmode=disable", false, true),
        ("?sslmode=allow", true, true),
        ("?sslmode=prefer", true, true),
        ("?sslmode=require", true, false),
        ("?sslmode=require&channel_binding=require", true, false),
    ] {
        for (account, works) in [
            ("only_tls:pw", may_encrypt),
            ("never_tls:pw", may_not_encrypt),
        ] {
            let outcome = tables(&(database.url_for(account) + query));
            match works {
                true => assert_eq!(outcome.quiet(), "t\n"),
                false => outcome.assert_refused("pg_hba.conf rejects"),
            }
        }
    }
    let url = database.url_for("only_tls:pw");
    ask(&url, "base(T, _)", &[("PGSSLMODE", "disable")]).assert_refused("no encryption");
}

#[test]
fn mysql_encrypts_as_ssl_mode_says() {
    let Some(server) = Server::find(Kind::Mysql) else {
        return;
    };
    let database = small_database(&server, "tls_modes");
    database.add_account("only_tls", "pw", READER);
    database.run("ALTER USER only_tls REQUIRE SSL;").quiet();
    let url = database.url_for("only_tls:pw");
    for query in ["", "?ssl-mode=PREFERRED", "?ssl-mode=required"] {
        assert_eq!(tables(&format!("{url}{query}")).quiet(), "t\n");
    }
    tables(&format!("{url}?ssl-mode=DISABLED")).assert_refused("Access denied");
    assert_eq!(
        tables(&(database.url() + "?ssl-mode=DISABLED")).quiet(),
        "t\n"
    );
}

#[test]
fn certificates_are_checked_for_their_authority_and_their_host() {
    for server in Server::both() {
        let database = small_database(&server, "tls_checks");
        let (authority_only, full, roots) = match server.kind {
            Kind::Postgres => ("sslmode=verify-ca", "sslmode=verify-full", "sslrootcert"),
            Kind::Mysql => ("ssl-mode=VERIFY_CA", "ssl-mode=VERIFY_IDENTITY", "ssl-ca"),
        };
        let url =
            |mode, file| format!("{}?{mode}&{roots}={}/{file}", database.url(), server.folder);
        assert_eq!(tables(&url(full, "ca.crt")).quiet(), "t\n");
        assert_eq!(
            tables(&elsewhere(&url(authority_only, "ca.crt"))).quiet(),
            "t\n"
        );
        tables(&elsewhere(&url(full, "ca.crt"))).assert_refused("not valid for name");
        for mode in [authority_only, full] {
            tables(&url(mode, "other-ca.crt")).assert_refused("UnknownIssuer");
            tables(&url(mode, "missing.crt")).assert_refused("missing.crt");
        }
        tables(&format!("{}?{full}", database.url())).assert_refused("UnknownIssuer");
    }
}

#[test]
fn a_client_certificate_stands_in_for_a_password() {
    for server in Server::both() {
        let database = small_database(&server, "tls_client");
        database.add_account("by_certificate", "", READER);
        let prefix = match server.kind {
            Kind::Postgres => "sslmode=require&ssl",
            Kind::Mysql => {
                database
                    .run("ALTER USER by_certificate REQUIRE X509;")
                    .quiet();
                "ssl-"
            }
        };
        let (url, folder) = (database.url_for("by_certificate"), &server.folder);
        let files = format!("{prefix}cert={folder}/client.crt&{prefix}key={folder}/client.key");
        assert_eq!(tables(&format!("{url}?{files}")).quiet(), "t\n");
        tables(&url).assert_refused("cannot connect");
    }
}

#[test]
fn postgres_honours_each_demand_on_tls() {
    let Some(server) = Server::find(Kind::Postgres) else {
        return;
    };
    let database = small_database(&server, "tls_demands");
    let (folder, lists) = (&server.folder, tempfile::tempdir().unwrap());
    fs::copy(
        format!("{folder}/server.crl"),
        lists.path().join("0123abcd.r0"),
    )
    .unwrap();
    let checked = format!("sslmode=verify-ca&sslrootcert={folder}/ca.crt");
    let identity = format!("sslcert={folder}/client.crt&sslkey={folder}/client.key");
    for (query, refusal) in [
        (format!("{checked}&sslcrl={folder}/none.crl"), ""),
        (format!("{checked}&sslcrl={folder}/server.crl"), "Revoked"),
        (
            format!("{checked}&sslcrldir={}", lists.path().display()),
            "Revoked",
        ),
        (
            format!("{checked}&sslcrl={folder}/ca.crt"),
            "holds no revocation list",
        ),
        (format!("sslcertmode=require&{identity}"), ""),
        ("sslcertmode=require".into(), "no client certificate"),
        ("require_auth=scram-sha-256".into(), ""),
        (
            "require_auth=!password&sslmode=disable".into(),
            "to honour require_auth",
        ),
        (
            "sslmode=verify-full&sslrootcert=FOLDER/ca.crt&host=127.0.0.1&hostaddr=127.0.0.2"
                .replace("FOLDER", folder),
            "",
        ),
    ] {
        let outcome = tables(&format!("{}?{query}", database.url()));
        match refusal {
            "" => assert_eq!(outcome.quiet(), "t\n"),
            _ => outcome.assert_refused(refusal),
        }
    }
    database
        .run("CREATE VIEW tls AS SELECT version FROM pg_stat_ssl WHERE pid = pg_backend_pid()")
        .quiet();
    for (query, version) in [
        ("ssl_max_protocol_version=TLSv1.2", "TLSv1.2\n"),
        ("ssl_min_protocol_version=TLSv1.3", "TLSv1.3\n"),
    ] {
        let url = format!("{}?{query}", database.url());
        run(
            &mut dlx(&["sql", "--target=postgres", "--into", &url, "p.dl=-"]),
            ".input tls used(V) :- tls(V).",
        )
        .quiet();
        assert_eq!(database.run("TABLE dlx.used").quiet(), version);
    }
}

#[test]
fn postgres_finds_its_files_in_the_home_folder() {
    let Some(server) = Server::find(Kind::Postgres) else {
        return;
    };
    let (database, home) = (
        small_database(&server, "tls_home"),
        tempfile::tempdir().unwrap(),
    );
    let own = home.path().join(".postgresql");
    fs::create_dir(&own).unwrap();
    let put = |from, to| _ = fs::copy(format!("{}/{from}", server.folder), own.join(to)).unwrap();
    let with = |query: &str| {
        let variables = [("HOME", home.path().to_str().unwrap())];
        ask(
            &format!("{}?{query}", database.url()),
            "base(T, _)",
            &variables,
        )
    };
    put("other-ca.crt", "root.crt");
    with("sslmode=require").assert_refused("UnknownIssuer");
    with("channel_binding=require").assert_refused("UnknownIssuer");
    put("ca.crt", "root.crt");
    put("client.crt", "postgresql.crt");
    put("client.key", "postgresql.key");
    assert_eq!(with("sslcertmode=require").quiet(), "t\n");
    fs::set_permissions(own.join("postgresql.key"), Permissions::from_mode(0o644)).unwrap();
    with("sslcertmode=require").assert_refused("no client certificate");
    assert_eq!(with("sslcertmode=disable").quiet(), "t\n");
    put("server.crl", "root.crl");
    with("sslmode=require").assert_refused("Revoked");
}

#[test]
fn postgres_can_start_with_the_handshake() {
    if let Some(server) = Server::postgres_from(17) {
        let database = small_database(&server, "tls_direct");
        assert_eq!(
            tables(&(database.url() + "?sslmode=require&sslnegotiation=direct")).quiet(),
            "t\n"
        );
    }
}
