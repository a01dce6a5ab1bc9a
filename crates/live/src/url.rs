//! Connection URLs. They are not quite the web's: a host may be empty or a folder, and `#` is an
//! ordinary character. Any part of a malformed one may be a password, so no error repeats a value.

use dlx_syntax::{Diagnostic, nearest_name};
use percent_encoding::percent_decode_str;

use crate::parameters::{Known, Origin, Parameters, Treatment, spelling};
use crate::secrets::password_parameter;

/// Whether an input is a URL of any scheme, as opposed to a path.
pub fn is_url(input: &str) -> bool {
    input.contains("://")
}

/// The scheme, if it looks like one and so is safe to repeat.
pub fn scheme(url: &str) -> Option<&str> {
    let (scheme, _) = url.split_once("://")?;
    let name = scheme.strip_prefix("jdbc:").unwrap_or(scheme);
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    (!name.is_empty() && name.chars().all(is_allowed)).then_some(scheme)
}

impl Parameters {
    /// A URL's parameters. Its other parts count as `user`, `password`, `host`, `port` and `dbname`.
    pub fn of_url(url: &str, known: &'static [Known]) -> Result<Self, Diagnostic> {
        let (scheme, rest) = url.split_once("://").unwrap_or_default();
        let mut parameters = Self::new(scheme, known);
        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
        if path.contains('@') {
            return Err(parameters.malformed("it has an `@` after its host"));
        }
        parameters.read_authority(authority)?;
        parameters.decode("dbname", path)?;
        parameters.read_query(query)?;
        Ok(parameters)
    }

    /// Several hosts give a list of hosts and one of ports.
    fn read_authority(&mut self, authority: &str) -> Result<(), Diagnostic> {
        let (account, addresses) = authority.rsplit_once('@').unwrap_or(("", authority));
        let (user, password) = account.split_once(':').unwrap_or((account, ""));
        let (hosts, ports): (Vec<_>, Vec<_>) = addresses.split(',').map(host_and_port).unzip();
        // Checked now, since a `port` parameter would hide that this is half a password.
        if ports
            .iter()
            .any(|it| !it.is_empty() && it.parse::<u16>().is_err())
        {
            return Err(self.malformed("its port is not a number up to 65535"));
        }
        self.decode("user", user)?;
        self.decode("password", password)?;
        self.decode("host", &hosts.join(","))?;
        self.decode("port", &ports.join(","))
    }

    fn read_query(&mut self, query: &str) -> Result<(), Diagnostic> {
        let mut follows_password = false;
        for pair in query.split('&').filter(|it| !it.is_empty()) {
            let Some((name, value)) = pair.split_once('=') else {
                return Err(self.malformed("a parameter has no `=`"));
            };
            match self
                .known
                .iter()
                .find(|it| spelling(it.0) == spelling(name))
            {
                Some(&(name, ..)) => self.decode(name, value)?,
                None if follows_password || query.contains('@') || name.contains(':') => {
                    return Err(self.malformed("it has an unknown parameter"));
                }
                None => return Err(self.unknown(name)),
            }
            follows_password |= password_parameter(pair).is_some();
        }
        Ok(())
    }

    fn decode(&mut self, name: &'static str, encoded: &str) -> Result<(), Diagnostic> {
        let value = percent_decode_str(encoded).decode_utf8().ok();
        let Some(value) = value.filter(|it| !it.contains('\0')) else {
            return Err(self.malformed(&format!("its {name} is not UTF-8 text")));
        };
        let holds_password = password_parameter(&value).is_some()
            || name == "user" && value.contains(':')
            || name == "host" && value.contains('@');
        if name != "password" && holds_password {
            return Err(self.malformed(&format!("its {name} runs into another part")));
        }
        if !value.is_empty() {
            self.set(name, &value, Origin::Url);
        }
        Ok(())
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let honoured = self.known.iter().filter(|it| it.2 == Treatment::Honoured);
        let help = match nearest_name(name, self.known.iter().map(|it| it.0)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!(
                "the parameters are {}",
                Vec::from_iter(honoured.map(|it| it.0)).join(", ")
            ),
        };
        let scheme = &self.scheme;
        Diagnostic::error(format!("a {scheme}:// URL has no parameter `{name}`")).help(help)
    }

    fn malformed(&self, cause: &str) -> Diagnostic {
        let scheme = &self.scheme;
        Diagnostic::error(format!("the {scheme}:// URL is malformed: {cause}")).help(format!(
            "write {scheme}://user:password@host:port/database?name=value, \
             with %40 for @, %2F for /, %3F for ?, %26 for & and %25 for % inside a part"
        ))
    }
}

fn host_and_port(address: &str) -> (&str, &str) {
    match address.strip_prefix('[').and_then(|it| it.split_once(']')) {
        Some((ipv6, rest)) => (ipv6, rest.strip_prefix(':').unwrap_or(rest)),
        None => address.split_once(':').unwrap_or((address, "")),
    }
}

/// A host and a port as a URL has them.
pub fn address(host: &str, port: u16) -> String {
    match host.contains(':') {
        true => format!("[{host}]:{port}"),
        false => format!("{host}:{port}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(url: &str) -> Result<Parameters, Diagnostic> {
        const KNOWN: &[Known] = &[
            ("user", "USER", Treatment::Honoured),
            ("password", "", Treatment::Honoured),
            ("port", "", Treatment::Honoured),
        ];
        let mut parameters = Parameters::of_url(url, KNOWN)?;
        parameters.complete(&|_| Some("ambient".to_owned()))?;
        Ok(parameters)
    }

    fn parts(url: &str) -> String {
        let parameters = parse(url).unwrap();
        let names = ["user", "password", "host", "port", "dbname"];
        names
            .map(|it| parameters.get(it).unwrap_or_default())
            .join("|")
    }

    #[test]
    fn parts_are_split_and_decoded() {
        assert_eq!(parts("x://u:p%2F%40+@h:1/d%20b"), "u|p/@+|h|1|d b");
        assert_eq!(parts("x://u:p@s#s:%@[::1]:2/d"), "u|p@s#s:%|::1|2|d");
        assert_eq!(parts("x://%2Ftmp/d"), "ambient||/tmp||d");
        assert_eq!(parts("x://u@h:1?user=a@b&port=2"), "a@b||h|2|");
        assert_eq!(parts("x://a:1,[::1],b:2"), "ambient||a,::1,b|1,,2|");
        assert_eq!(parts("x://"), "ambient||||");
    }

    #[test]
    fn errors_repeat_no_part_of_a_password() {
        for url in [
            "x://u:sec/ret@h/d",
            "x://u:12/secret@h/d",
            "x://u:12?secret=1@h/d",
            "x://u:a@sec/ret@h/d",
            "x://u:secret/d",
            "x://u:sec,ret/d",
            "x://u%3Asecret@h/d",
            "x://h/d?password=a&secret=1",
            "x://h/d?password=a&secret",
            "x://h/d&password=secret",
            "x://h/d?user=u;password=secret",
            "x://h/d?pasword=secret",
            "x://u:secret%FF@h/d",
        ] {
            let error = format!("{:?}", parse(url).err().expect(url));
            assert!(!error.contains("sec") && !error.contains("ret"), "{error}");
        }
    }
}
