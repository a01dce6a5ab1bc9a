//! The password file, whose lines are `host:port:database:user:password`.

use std::path::Path;

use super::Settings;
use super::hosts::Host;

/// The file's password for a host. It is an error if others may read the file.
pub fn password(settings: &Settings, host: &Host) -> Result<Option<String>, String> {
    let Some(file) = settings.passfile.as_deref().filter(|it| it.is_file()) else {
        return Ok(None);
    };
    let ignored = |cause: &str| format!("the password file {} is ignored: {cause}", file.display());
    if is_shared(file) {
        return Err(ignored("others have access to it, so chmod it to 600"));
    }
    let bytes = std::fs::read(file).map_err(|error| ignored(&error.to_string()))?;
    let (text, port) = (String::from_utf8_lossy(&bytes), host.port.to_string());
    let find = |host| find(&text, [host, &port, &settings.database, &settings.user]);
    let by_socket = || host.is_socket().then(|| find("localhost")).flatten();
    Ok(find(&host.name).or_else(by_socket))
}

#[cfg(unix)]
fn is_shared(file: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    file.metadata()
        .is_ok_and(|it| it.permissions().mode() & 0o077 != 0)
}

#[cfg(not(unix))]
fn is_shared(_: &Path) -> bool {
    false
}

fn find(text: &str, wanted: [&str; 4]) -> Option<String> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.map(fields).find_map(|fields| {
        let matches = |(field, wanted): (&String, &str)| field == "*" || field == wanted;
        let password = fields.get(wanted.len())?;
        fields
            .iter()
            .zip(wanted)
            .all(matches)
            .then(|| password.clone())
    })
}

fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field) = (Vec::new(), String::new());
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        match character {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.push(characters.next().unwrap_or('\\')),
            _ => field.push(character),
        }
    }
    fields.push(field);
    fields
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_matching_line_counts() {
        let text = "#h:1:d:u:comment\nh:1:d\nh:2:*:u:other\r\n\\:\\:1:*:*:u:a\\:b\\\\\n*:*:*:u:any";
        let find = |host, port, user| super::find(text, [host, port, "d", user]);
        assert_eq!(find("h", "2", "u").as_deref(), Some("other"));
        assert_eq!(find("::1", "1", "u").as_deref(), Some("a:b\\"));
        assert_eq!(find("h", "1", "u").as_deref(), Some("any"));
        assert_eq!(find("h", "1", "v"), None);
    }
}
