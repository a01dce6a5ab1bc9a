//! Comments that say whether a statement runs: Liquibase's changesets, and MySQL's version comments.

use super::scanner::{Lexeme, is_keyword};
use super::{Certainty, Script};

/// MariaDB skips the comments for MySQL from 5.7 on, and MySQL those for MariaDB.
const FIRST_DIVIDED_VERSION: u32 = 50_700;
/// Without one of these, a version comment cannot bear on a key.
const WEIGHTY: &str =
    "CREATE ALTER DROP RENAME UNIQUE PRIMARY KEY INDEX NULL SERIAL AUTO_INCREMENT COLLATE ENGINE";

/// The attributes of the last `--changeset` line among some comments.
pub fn changeset(comments: &str) -> Option<&str> {
    if comments.len() < "--changeset".len() {
        return None;
    }
    comments.lines().rev().find_map(|line| {
        let text = line.trim_start().strip_prefix("--")?.trim_start();
        let (word, attributes) = text.split_once(' ')?;
        (is_keyword(word, "changeset") && attributes.contains(':')).then_some(attributes)
    })
}

impl<'a> Script<'a> {
    pub(super) fn begin_changeset(&mut self, attributes: &'a str) {
        (self.is_optional, self.end_line) = (false, None);
        let named = attributes.split_whitespace().skip(1);
        for (name, value) in named.filter_map(|it| it.split_once(':')) {
            let value = value.trim_matches('"');
            let is_own =
                |name: &str| name == "all" || crate::Dialect::named(name) == Some(self.dialect);
            match &*name.to_ascii_lowercase() {
                "enddelimiter" if !matches!(value, "" | ";") => self.end_line = Some(value),
                "dbms" => self.is_optional |= !value.split(',').any(is_own),
                "context" | "contexts" | "contextfilter" => self.is_optional = true,
                "failonerror" => self.is_optional |= is_keyword(value, "false"),
                "ignore" => self.is_optional |= is_keyword(value, "true"),
                _ => {}
            }
        }
    }

    pub(super) fn is_end_line(&self, lexeme: &Lexeme<'_>) -> bool {
        self.end_line.is_some_and(|end| {
            let mut line = self.lexer.clone();
            line.at = lexeme.range.start;
            line.starts_line(line.at) && line.finish_line().trim_end() == end
        })
    }

    /// What a version comment that opens in `gap`, and whose code starts at `start`, says of its statement.
    pub(super) fn version_certainty(&self, gap: &str, start: usize, has_begun: bool) -> Certainty {
        let opening = gap.trim_end().rsplit_once("/*").map(|it| it.1);
        let is_divided = opening.is_some_and(|it| match it.strip_prefix('!') {
            Some(version) => version
                .parse()
                .is_ok_and(|it: u32| it >= FIRST_DIVIDED_VERSION),
            None => it.starts_with("M!") && !it.ends_with("*/"),
        });
        if !is_divided || !self.dialect.ddl().quoting.has_version_comments {
            return Certainty::Runs;
        }
        let mut code = self.lexer.clone();
        code.at = start;
        let end = start + code.rest().find("*/").unwrap_or(0);
        match code
            .take_while(|it| it.range.end <= end)
            .any(|it| it.is(WEIGHTY))
        {
            true if has_begun => Certainty::Varies,
            true => Certainty::MayRun,
            false => Certainty::Runs,
        }
    }
}
