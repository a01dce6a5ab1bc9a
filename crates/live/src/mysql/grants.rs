//! The server does not even list the objects on which an account has no privilege, so only the
//! account's grants can tell that some may be missing.

use dlx_syntax::Diagnostic;

use super::session::Session;

/// Each kind of object, and the privileges on a whole database of which one lists them all.
const NEEDS: [(&str, &[&str]); 4] = [
    ("tables", &["SELECT", "REFERENCES", "INSERT", "UPDATE"]),
    (
        "routines",
        &[
            "EXECUTE",
            "ALTER ROUTINE",
            "CREATE ROUTINE",
            "SHOW_ROUTINE",
            "SHOW CREATE ROUTINE",
        ],
    ),
    ("triggers", &["TRIGGER"]),
    ("events", &["EVENT"]),
];

pub fn warning(
    session: &mut Session<'_>,
    database: &str,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let Ok(rows) = session.ask("SHOW GRANTS")? else {
        return Ok(None);
    };
    let grants: Vec<_> = rows.iter().map(|row| row.field(0)).collect();
    let hidden = hidden_kinds(&grants, database);
    Ok((!hidden.is_empty()).then(|| {
        let (name, kinds) = (&session.name, hidden.join(", "));
        Diagnostic::warning(format!(
            "{name} may have objects that this account cannot list: {kinds}"
        ))
        .help("grant it SELECT, SHOW VIEW, EXECUTE, TRIGGER and EVENT on the database")
    }))
}

fn hidden_kinds(grants: &[&str], database: &str) -> Vec<&'static str> {
    let mut held = Vec::new();
    for (privileges, scope) in grants.iter().filter_map(|grant| parse(grant)) {
        let pattern = scope
            .strip_prefix('`')
            .and_then(|it| it.strip_suffix("`.*"));
        let covers =
            |pattern: &str| is_like(database.as_bytes(), pattern.replace("``", "`").as_bytes());
        if scope == "*.*" || pattern.is_some_and(covers) {
            held.extend(privileges.split(',').map(str::trim));
        }
        // Whoever may read the table of routines sees them all.
        if privileges.contains("SELECT") && ["*.*", "`mysql`.*", "`mysql`.`proc`"].contains(&scope)
        {
            held.push("SHOW_ROUTINE");
        }
    }
    // MySQL 8 can except one database from a global grant.
    let exception = format!(" ON {}.* FROM ", super::quoted(database));
    let revoked = grants
        .iter()
        .filter_map(|it| it.strip_prefix("REVOKE ")?.split_once(&exception));
    let revoked = Vec::from_iter(revoked.flat_map(|it| it.0.split(',').map(str::trim)));
    let is_held = |privilege: &&str| {
        (held.contains(privilege) || held.contains(&"ALL PRIVILEGES"))
            && !revoked.contains(privilege)
    };
    let lacking = NEEDS.iter().filter(|(_, any)| !any.iter().any(is_held));
    lacking.map(|(kind, _)| *kind).collect()
}

/// The privileges and the scope of `GRANT privileges ON scope TO account`.
fn parse(grant: &str) -> Option<(&str, &str)> {
    let (privileges, rest) = grant.strip_prefix("GRANT ")?.split_once(" ON ")?;
    Some((privileges, rest.split_once(" TO ")?.0))
}

/// A grant names databases by a pattern, as LIKE has them.
fn is_like(name: &[u8], pattern: &[u8]) -> bool {
    match pattern {
        [] => name.is_empty(),
        [b'%', rest @ ..] => (0..=name.len()).any(|at| is_like(&name[at..], rest)),
        [b'_', rest @ ..] => !name.is_empty() && is_like(&name[1..], rest),
        [b'\\', first, rest @ ..] | [first, rest @ ..] => {
            name.first() == Some(first) && is_like(&name[1..], rest)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::hidden_kinds;

    #[test]
    fn only_grants_on_the_whole_database_count() {
        let grants = [
            "GRANT USAGE ON *.* TO `u`@`%`",
            "GRANT `role` TO `u`@`%`",
            r"GRANT SELECT, EVENT ON `my\_%`.* TO `u`@`%`",
            "GRANT TRIGGER ON `my_db`.`t` TO `u`@`%`",
            "GRANT ALL PRIVILEGES ON `other`.* TO `u`@`%`",
        ];
        assert_eq!(hidden_kinds(&grants, "my_db"), ["routines", "triggers"]);
        assert_eq!(hidden_kinds(&grants, "myxdb").len(), 4);
        assert_eq!(hidden_kinds(&grants, "other"), [""; 0]);
        let partial = [
            "GRANT ALL PRIVILEGES ON *.* TO `u`@`%`",
            "REVOKE EVENT, TRIGGER ON `d`.* FROM `u`@`%`",
        ];
        assert_eq!(hidden_kinds(&partial, "d"), ["triggers", "events"]);
    }
}
