//! Constructs that sqlparser rejects or misreads, put in words that it takes. A respelling keeps
//! the columns and tables that are mentioned, and never lets more be claimed than the original would.

use sqlparser::tokenizer::Token;

use super::{Builder, keywords, marker, table_functions};
use crate::Dialect::*;
use crate::parse::cursor::{Cursor, Placed, is_any};
use crate::parse::tokenize::string_of;

const DATE_FUNCTIONS: &str = "DATEADD DATEDIFF DATEDIFF_BIG DATEPART DATENAME DATETRUNC DATE_BUCKET DATE_TRUNC \
    DATE_PART TIMEADD TIMEDIFF TIMESTAMPADD TIMESTAMPDIFF IDENTITY";

pub fn respelled(cursor: Cursor<'_>) -> Vec<Placed> {
    let mut tokens: Vec<Placed> = Vec::with_capacity(cursor.tokens.len());
    // The token before each open parenthesis.
    let mut callers = Vec::new();
    let mut rest = cursor;
    while !rest.is_done() {
        let previous = tokens.last().map_or(&Token::EOF, |last| &last.token.token);
        let mut site = Site {
            previous,
            caller: callers.last().unwrap_or(&Token::EOF),
            rest,
            out: Builder::at(&rest),
        };
        let is_plain = matches!(rest.peek(), Token::Word(word) if word.quote_style.is_some() || *previous == Token::Period)
            && *previous != Token::LParen;
        if !is_plain && site.respell().is_some() {
            rest = site.rest;
            let made = site.out.tokens;
            tokens.extend(made);
            continue;
        }
        let name = keywords::as_name(previous, &rest).map(|name| Placed::made(name, rest.span()));
        match rest.peek() {
            Token::LParen if rest.nth_is(1, "SELECT WITH VALUES") => callers.push(Token::EOF),
            Token::LParen => callers.push(previous.clone()),
            Token::RParen => _ = callers.pop(),
            _ => {}
        }
        tokens.push(name.unwrap_or_else(|| rest.tokens[0].clone()));
        rest.take(1);
    }
    match cursor.dialect {
        Tsql | Oracle => bracket_nested_joins(tokens),
        _ => tokens,
    }
}

/// `a JOIN b JOIN c ON x ON y` is `a JOIN (b JOIN c ON x) ON y`.
fn bracket_nested_joins(tokens: Vec<Placed>) -> Vec<Placed> {
    let mut out: Vec<Placed> = Vec::with_capacity(tokens.len());
    // For each open parenthesis, where the right side of each join that still lacks its ON starts.
    let mut levels = vec![(Vec::new(), 0)];
    for placed in tokens {
        let (token, depth) = (&placed.token.token, levels.len());
        let Some((waiting, last_join)) = levels.last_mut() else {
            break;
        };
        if is_any(token, "JOIN APPLY") {
            let needs_no_condition = is_any(token, "APPLY")
                || out
                    .iter()
                    .rev()
                    .take(3)
                    .any(|it| is_any(&it.token.token, "CROSS NATURAL"));
            *last_join = out.len() + 1;
            waiting.extend((!needs_no_condition).then_some(*last_join));
        } else if is_any(token, "ON USING")
            && let Some(start) = waiting.pop().filter(|start| start < last_join)
        {
            out.insert(start, Placed::made(Token::LParen, placed.span));
            out.push(Placed::made(Token::RParen, placed.span));
        } else if *token == Token::LParen {
            levels.push((Vec::new(), 0));
        } else if *token == Token::RParen && depth > 1 {
            levels.pop();
        }
        out.push(placed);
    }
    out
}

/// A place in a query. A method that respells it moves `rest` on, and writes to `out`.
pub struct Site<'a, 'b> {
    pub previous: &'b Token,
    /// The token before the innermost open parenthesis, unless that holds a query.
    pub caller: &'b Token,
    pub rest: Cursor<'a>,
    pub out: Builder,
}

impl Site<'_, '_> {
    fn respell(&mut self) -> Option<()> {
        let own = match self.rest.dialect {
            Postgres => self.postgres(),
            Sqlite => self.sqlite(),
            Mysql => self.mysql(),
            Tsql => self.tsql(),
            Oracle => self.oracle(),
            _ => None,
        };
        own.or_else(|| self.common())
    }

    /// Drops `count` tokens, and puts a phrase in their place.
    pub(super) fn put(&mut self, count: usize, phrase: &str) -> Option<()> {
        self.rest.take(count);
        self.out.words(phrase);
        Some(())
    }

    /// Drops an operator whose precedence sqlparser has wrong. An unknown operand, between the
    /// two phrases, keeps anything from being claimed of the result.
    pub(super) fn blur(&mut self, before: &str, after: &str) -> Option<()> {
        self.put(1, before);
        self.out.name(marker::MAYBE).words("( )").words(after);
        Some(())
    }

    /// Drops `count` tokens, and the token or group after them.
    pub(super) fn drop_with_operand(&mut self, count: usize) -> Option<()> {
        self.rest.take(count);
        self.rest.skip();
        Some(())
    }

    /// Drops the rest of a query or of a list's item, or as much as comes before one of the words.
    pub(super) fn drop_until(&mut self, words: &str) -> Option<()> {
        self.rest.take(1);
        self.rest
            .take_until(|it| *it.peek() == Token::RParen || it.at_any(words));
        Some(())
    }

    pub(super) fn follows(&self, words: &str) -> bool {
        is_any(self.previous, words)
    }

    pub(super) fn follows_operand(&self) -> bool {
        let is_name = matches!(self.previous, Token::Word(_))
            && !self.follows("SELECT FROM WHERE AND OR NOT ON BY WHEN THEN ELSE AS JOIN DISTINCT LIKE REGEXP RLIKE BETWEEN HAVING CASE XOR");
        is_name
            || matches!(self.previous, Token::RParen | Token::Number(..))
            || string_of(self.previous).is_some()
    }

    pub(super) fn is_call(&self, names: &str) -> bool {
        self.rest.at_any(names) && *self.rest.peek_nth(1) == Token::LParen
    }

    /// The unit in `DATEADD(day, …)` and its kin is a bare word, but no column.
    fn is_date_part(&self) -> bool {
        let Token::Word(caller) = self.caller else {
            return false;
        };
        let (is_first, next) = (*self.previous == Token::LParen, self.rest.peek_nth(1));
        let takes_unit = match self.rest.dialect {
            Bigquery => {
                *self.previous == Token::Comma
                    && matches!(next, Token::RParen | Token::LParen)
                    && (is_any(self.caller, "LAST_DAY")
                        || ["_TRUNC", "_DIFF"]
                            .iter()
                            .any(|it| caller.value.to_ascii_uppercase().ends_with(it)))
            }
            Mysql => is_first && is_any(self.caller, "TIMESTAMPADD TIMESTAMPDIFF GET_FORMAT"),
            Tsql | Snowflake => is_first && is_any(self.caller, DATE_FUNCTIONS),
            _ => false,
        };
        takes_unit && *next != Token::Period && !self.rest.at_variable()
    }

    fn common(&mut self) -> Option<()> {
        let rest = self.rest;
        let exclusions = [
            "EXCLUDE TIES",
            "EXCLUDE GROUP",
            "EXCLUDE CURRENT ROW",
            "EXCLUDE NO OTHERS",
        ];
        if !matches!(rest.peek(), Token::Word(_)) {
            return None;
        }
        match () {
            // Nothing is claimed of a window with a frame of its own.
            () if rest.at("EXCLUDE") && exclusions.iter().any(|it| rest.at(it)) => {
                self.drop_until("")
            }
            () if rest.at("FOR")
                && (rest.nth_is(1, "UPDATE SHARE")
                    || rest.at("FOR NO KEY")
                    || rest.at("FOR KEY SHARE")
                    || rest.at("FOR READ ONLY")) =>
            {
                self.drop_until("LIMIT UNION ORDER")
            }
            () if rest.at("NEXT VALUE FOR") || rest.at("PREVIOUS VALUE FOR") => {
                self.put(3, "nextval ( )");
                _ = self.rest.path();
                Some(())
            }
            () if rest.at("FETCH")
                && rest.nth_is(1, "FIRST NEXT")
                && !rest.nth_is(2, "ROW ROWS")
                && !(matches!(rest.peek_nth(2), Token::Number(..))
                    && rest.nth_is(3, "ROW ROWS PERCENT")) =>
            {
                self.put(2, "FETCH FIRST");
                self.rest.take_until(|it| it.at_any("ROW ROWS PERCENT"));
                self.out.token(Token::Placeholder("?".to_owned()));
                Some(())
            }
            () if rest.at("FROM")
                && rest.nth_is(1, "FIRST LAST")
                && rest.nth_is(2, "OVER IGNORE RESPECT") =>
            {
                self.put(2, "")
            }
            () if self.is_date_part() => self.as_string(),
            () if rest.at("FOR SYSTEM_TIME") && matches!(rest.dialect, Tsql | Mysql) => {
                self.history(2)
            }
            () if self.follows_operand()
                && rest.at_any("SEARCH CYCLE")
                && *self.previous == Token::RParen =>
            {
                self.search_clause()
            }
            () => table_functions::respell(&mut self.out, &mut self.rest),
        }
    }

    /// A table's past rows need not keep to its keys.
    pub(super) fn history(&mut self, count: usize) -> Option<()> {
        self.put(count, "(");
        self.out.name(marker::HISTORY).words(")");
        while self.rest.eat("AS OF")
            || self.rest.eat("CONTAINED IN")
            || self.rest.eat_any("BETWEEN AND FROM TO")
        {
            self.rest.eat_any("TIMESTAMP SCN TRANSACTION");
            self.skip_operand();
            while self.rest.eat_token(&Token::Minus)
                || self.rest.eat_token(&Token::Plus)
                || self.rest.eat_token(&Token::Div)
            {
                self.skip_operand();
            }
        }
        self.rest.eat("ALL");
        Some(())
    }

    fn skip_operand(&mut self) {
        let has_unit = self.rest.eat("INTERVAL");
        self.rest.skip();
        if self.rest.at_group() || has_unit {
            self.rest.skip();
        }
    }

    /// SEARCH and CYCLE add columns to a recursive CTE. An empty CTE after it carries their names.
    fn search_clause(&mut self) -> Option<()> {
        let mut ahead = self.rest;
        let mut added = Vec::new();
        while ahead.eat_any("SEARCH CYCLE") {
            ahead.take_until(|it| it.at_any("SET RESTRICT SELECT FROM"));
            if ahead.eat("SET") {
                added.push(ahead.identifier().ok()?);
            } else if !ahead.eat("RESTRICT") {
                return None;
            }
            while ahead.eat_any("TO DEFAULT") {
                ahead.skip();
            }
            if ahead.eat("USING") {
                added.push(ahead.identifier().ok()?);
            }
        }
        self.rest = ahead;
        self.out
            .words(",")
            .name(marker::ADDED_COLUMNS)
            .words("(")
            .name(marker::ADDED_COLUMNS);
        added
            .iter()
            .for_each(|name| _ = self.out.words(",").name(name));
        self.out.words(") AS ( SELECT NULL )");
        Some(())
    }

    pub(super) fn as_string(&mut self) -> Option<()> {
        let word = self.rest.take(1).text();
        self.out.token(Token::SingleQuotedString(word));
        if self.rest.at_group() {
            self.rest.skip();
        }
        Some(())
    }
}
