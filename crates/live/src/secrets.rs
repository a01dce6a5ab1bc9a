//! Keeping passwords out of text that is shown or saved.

const HIDDEN: &str = "***";
const SECRETS: [&str; 9] = [
    "password=",
    "passwd=",
    "pwd=",
    "password1=",
    "password2=",
    "password3=",
    "client_secret=",
    "client_key=",
    "server_key=",
];

/// The text with `***` for whatever may be the password of a URL or a connection string.
///
/// The URL may be malformed, so where the password's end is in doubt, more is hidden.
pub fn hide_passwords(text: &str) -> String {
    let lines = text.split('\n').map(|line| {
        let hidden = split_before_urls(line).into_iter().map(hide_in_one);
        hidden.collect::<String>()
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// Where the value of a `password=` parameter, or of another secret one, starts.
pub fn password_parameter(text: &str) -> Option<usize> {
    let lower = text.to_ascii_lowercase();
    let ends = SECRETS.map(|key| Some(lower.find(key)? + key.len()));
    ends.into_iter().flatten().min()
}

/// Cuts a line before each word that holds a URL.
fn split_before_urls(line: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut at) = (Vec::new(), 0, 0);
    for word in line.split_inclusive(char::is_whitespace) {
        if word.contains("://") {
            pieces.push(&line[start..at]);
            start = at;
        }
        at += word.len();
    }
    pieces.push(&line[start..]);
    pieces
}

fn hide_in_one(text: &str) -> String {
    let end = text.trim_end().len();
    let parameter = password_parameter(text);
    let (kept, tail) = match (userinfo_password(text), parameter) {
        (Some((start, at)), None) => (start, text[at..].to_owned()),
        (Some((start, at)), Some(value)) if at < value => (
            start,
            format!("{}{HIDDEN}{}", &text[at..value], &text[end..]),
        ),
        (Some((start, _)), Some(value)) => (start.min(value), text[end..].to_owned()),
        (None, Some(value)) => (value, text[end..].to_owned()),
        (None, None) => return text.to_owned(),
    };
    format!("{}{HIDDEN}{tail}", &text[..kept])
}

/// From after the colon that follows a user's name, to the last `@`.
fn userinfo_password(text: &str) -> Option<(usize, usize)> {
    let at = text.rfind('@')?;
    let user = match text[..at].find("://") {
        Some(scheme_end) => scheme_end + "://".len(),
        None => start_of_word_with_colon(&text[..at])?,
    };
    let colon = user + text[user..at].find(':')?;
    let ends_name = |c: char| c.is_whitespace() || matches!(c, '\'' | '"' | '(');
    (!text[user..colon].contains(ends_name)).then_some((colon + 1, at))
}

/// Where `user:password` may start in a text that has no scheme.
fn start_of_word_with_colon(text: &str) -> Option<usize> {
    let starts = text.match_indices([' ', '\t']).map(|(at, _)| at + 1);
    std::iter::once(0).chain(starts).find(|&start| {
        let word = text[start..].split([' ', '\t']).next().unwrap_or_default();
        word.find(':').is_some_and(|colon| colon > 0)
    })
}

#[cfg(test)]
mod tests {
    use super::hide_passwords;

    #[test]
    fn passwords_are_hidden_however_they_are_written() {
        for (text, hidden) in [
            ("postgres://u:pw@h/db", "postgres://u:***@h/db"),
            ("x://u:p@w/#?: 'é@h:1/db", "x://u:***@h:1/db"),
            ("mysql://:pw@h", "mysql://:***@h"),
            ("mysql://h/db?PASSWORD=p&w", "mysql://h/db?PASSWORD=***"),
            ("mysql://h/db?password=p:w@x", "mysql://h/db?password=***"),
            ("mysql://h:1/db?password=p@w", "mysql://h:***"),
            ("a://u:pw@h?password=pw", "a://u:***@h?password=***"),
            ("a://h?scram_client_key=k", "a://h?scram_client_key=***"),
            ("host=h password=pw", "host=h password=***"),
            ("u:pw@tcp(h)/db", "u:***@tcp(h)/db"),
            (
                ":load a://u:pw@h 'b://v:pw@i' x.dl",
                ":load a://u:***@h 'b://v:***@i' x.dl",
            ),
        ] {
            assert_eq!(hide_passwords(text), hidden);
        }
    }

    #[test]
    fn other_text_is_left_alone() {
        for text in [
            "postgres://u@h:5432/db",
            ":load deploy/users@v1.sql",
            "p('http://a', X) :- q('a@b').\nr(X):-s('c@d').",
        ] {
            assert_eq!(hide_passwords(text), text);
        }
    }
}
