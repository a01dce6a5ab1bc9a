//! The respellings that belong to one dialect.

use sqlparser::tokenizer::Token;

use super::marker;
use super::respell::{Site, respelled};
use crate::parse::cursor::{Cursor, is_any};

const TABLE_HINTS: &str = "NOLOCK READUNCOMMITTED READCOMMITTED READCOMMITTEDLOCK REPEATABLEREAD SERIALIZABLE \
    HOLDLOCK UPDLOCK XLOCK ROWLOCK PAGLOCK TABLOCK TABLOCKX READPAST NOWAIT NOEXPAND FORCESEEK FORCESCAN \
    SNAPSHOT INDEX KEEPIDENTITY";

impl Site<'_, '_> {
    pub(super) fn postgres(&mut self) -> Option<()> {
        let rest = self.rest;
        let starts_argument = matches!(self.previous, Token::LParen | Token::Comma);
        match (self.previous, rest.peek(), rest.peek_nth(1)) {
            (Token::RParen, Token::Period, Token::Mul) => {
                self.put(2, ".");
                self.out.name(marker::ALL_FIELDS);
                Some(())
            }
            (_, Token::Word(_), _) => match () {
                () if rest.at("VARIADIC") && starts_argument => self.put(1, ""),
                () if rest.at("SYMMETRIC") && self.follows("BETWEEN") => self.put(1, ""),
                () if rest.at("GROUP BY DISTINCT") => self.put(3, "GROUP BY"),
                () if rest.at("ISNULL") && self.follows_operand() => self.put(1, "IS NULL"),
                () if rest.at("OVERLAPS") && *self.previous == Token::RParen => self.put(1, "+"),
                () if rest.at_any("NFC NFD NFKC NFKD") && is_any(self.caller, "normalize") => {
                    self.as_string()
                }
                () if rest.at("NAME")
                    && starts_argument
                    && is_any(self.caller, "xmlelement xmlpi") =>
                {
                    self.put(2, "NULL")
                }
                () => self.xml_labels(),
            },
            _ => None,
        }
    }

    /// Nothing is claimed of the XML functions, so only the columns in them matter.
    fn xml_labels(&mut self) -> Option<()> {
        let rest = self.rest;
        match () {
            () if rest.at_any("DOCUMENT CONTENT")
                && *self.previous == Token::LParen
                && is_any(self.caller, "xmlparse xmlserialize") =>
            {
                self.put(1, "")
            }
            () if rest.at("AS") && is_any(self.caller, "xmlattributes xmlforest xmlcolattval") => {
                self.put(2, "")
            }
            () if rest.at("AS") && is_any(self.caller, "xmlserialize") => self.drop_until(""),
            () => None,
        }
    }

    pub(super) fn sqlite(&mut self) -> Option<()> {
        let rest = self.rest;
        let is_special = |nth| rest.nth_is(nth, "NOT NULL TRUE FALSE DISTINCT");
        let precedes_pattern =
            matches!(rest.peek_nth(1), Token::SingleQuotedString(_)) || self.follows("NOT");
        match () {
            () if rest.at("IS NOT") && !is_special(2) => self.put(2, "IS DISTINCT FROM"),
            () if rest.at("IS") && !is_special(1) => self.put(1, "IS NOT DISTINCT FROM"),
            () if rest.at("ISNULL") => self.put(1, "IS NULL"),
            () if rest.at("NOT NULL") && self.follows_operand() && !self.follows("IS") => {
                self.put(2, "IS NOT NULL")
            }
            // REGEXP takes the same operands, and no FD is claimed through it.
            () if rest.at_any("GLOB MATCH")
                && (self.follows_operand() || precedes_pattern && self.follows("NOT")) =>
            {
                self.put(1, "REGEXP")
            }
            () if rest.at("UNSIGNED BIG INT") => self.put(3, "BIGINT"),
            () if rest.at("AS NOT MATERIALIZED") => self.put(3, "AS"),
            () if rest.at("AS MATERIALIZED") && *rest.peek_nth(2) == Token::LParen => {
                self.put(2, "AS")
            }
            () if rest.at("CROSS JOIN") => self.put(2, "JOIN"),
            () if rest.at("LEFT RIGHT") || rest.at("RIGHT LEFT") => self.put(2, "FULL"),
            () if rest.at("NOT INDEXED") => self.put(2, ""),
            () => None,
        }
    }

    pub(super) fn mysql(&mut self) -> Option<()> {
        let rest = self.rest;
        match rest.peek() {
            Token::ExclamationMark => self.blur("", "+"),
            _ if rest.at("XOR") => self.blur("OR", "OR"),
            _ if rest.at("BINARY")
                && !(self.follows_operand()
                    || self.follows("AS")
                    || is_any(self.caller, "CONVERT") && *self.previous == Token::Comma) =>
            {
                self.blur("", "+")
            }
            Token::Comma if is_any(self.caller, "FROM JOIN") => self.put(1, "CROSS JOIN"),
            Token::StringConcat => self.put(1, "OR"),
            Token::Assignment => self.put(1, "+"),
            _ if rest.at("LOCK IN SHARE MODE") => self.drop_until("UNION"),
            _ if rest.at("PROCEDURE ANALYSE") => self.drop_until(""),
            _ if rest.at("MOD") && self.follows_operand() => {
                self.put(1, "");
                self.out.token(Token::Mod);
                Some(())
            }
            _ if rest.at("SOUNDS LIKE") => self.put(2, "REGEXP"),
            _ if rest.at("FROM DUAL") => self.put(2, ""),
            _ if rest.at_any("ASC DESC") && rest.nth_is(1, "HAVING WITH ORDER") => self.put(1, ""),
            _ if (rest.at("CHARSET") || rest.at("CHARACTER SET"))
                && is_any(self.caller, "CAST CONVERT")
                && self.follows_operand() =>
            {
                self.drop_until("")
            }
            _ if rest.at_any("SQL_NO_CACHE SQL_CACHE") => self.put(1, ""),
            _ if self.is_call("VALUES VALUE")
                && !matches!(self.previous, Token::EOF)
                && *rest.peek_nth(3) == Token::RParen
                && matches!(rest.peek_nth(2), Token::Word(_)) =>
            {
                self.put(2, "excluded .");
                self.out.copy(self.rest.take(1));
                self.put(1, "")
            }
            _ => None,
        }
    }

    pub(super) fn tsql(&mut self) -> Option<()> {
        let rest = self.rest;
        let has_hints =
            |nth| *rest.peek_nth(nth) == Token::LParen && rest.nth_is(nth + 1, TABLE_HINTS);
        let starts_item = self.follows("SELECT DISTINCT") || *self.previous == Token::Comma;
        match (rest.peek(), rest.peek_nth(1)) {
            (
                Token::Plus
                | Token::Minus
                | Token::Div
                | Token::Mod
                | Token::Pipe
                | Token::Ampersand
                | Token::Caret
                | Token::Mul,
                Token::Eq,
            ) => {
                let variable = self.previous.clone();
                self.put(2, "=");
                self.out.token(variable).words("+");
                Some(())
            }
            (Token::ExclamationMark, Token::Lt | Token::Gt) => self.put(1, ""),
            (Token::SingleQuotedString(alias) | Token::NationalStringLiteral(alias), Token::Eq)
                if starts_item
                    && !matches!(self.caller, Token::Word(it) if it.value.eq_ignore_ascii_case("iif")) =>
            {
                self.out.name(alias);
                self.put(1, "")
            }
            (Token::Word(_), Token::DoubleColon) => self.put(2, ""),
            (Token::DoubleColon, _) => self.put(1, ""),
            _ if rest.at("WITH") && has_hints(1) => self.drop_with_operand(1),
            _ if has_hints(0) => self.drop_with_operand(0),
            _ if rest.at_any("NOLOCK HOLDLOCK") => self.put(1, ""),
            _ if self.is_call("OPTION") => self.drop_with_operand(1),
            _ if rest.at_any("HASH LOOP MERGE REMOTE") && rest.nth_is(1, "JOIN") => self.put(1, ""),
            _ if rest.at("WITH XMLNAMESPACES") => {
                self.drop_with_operand(2);
                let has_more = self.rest.eat_token(&Token::Comma);
                self.put(0, if has_more { "WITH" } else { "" })
            }
            _ if rest.at("FOR XML") || rest.at("FOR JSON") => {
                self.out.words("FOR XML AUTO");
                self.drop_until("")
            }
            // ALL keeps the groups that WHERE has emptied.
            _ if rest.at("GROUP BY ALL") => self.put(3, "GROUP BY ROLLUP ( NULL ) ,"),
            _ if rest.at("WITH ROLLUP") || rest.at("WITH CUBE") => self.put(2, ", ROLLUP ( NULL )"),
            _ if rest.at("TOP") => {
                self.put(1, "TOP");
                let start = self.rest;
                self.rest.skip();
                self.out.copy(start.up_to(&self.rest));
                Some(())
            }
            _ => None,
        }
    }

    /// Oracle lets HAVING come first.
    fn group_before_having(&mut self) -> Option<()> {
        let ends = |it: &Cursor<'_>| {
            *it.peek() == Token::RParen || it.at_any("ORDER UNION INTERSECT MINUS FETCH")
        };
        let mut rest = self.rest;
        let having = rest.take_until(|it| ends(it) || it.at("GROUP BY"));
        rest.at("GROUP BY").then_some(())?;
        self.out.tokens = [respelled(rest.take_until(ends)), respelled(having)].concat();
        self.rest = rest;
        Some(())
    }

    pub(super) fn oracle(&mut self) -> Option<()> {
        let rest = self.rest;
        match (rest.peek(), rest.peek_nth(1)) {
            (Token::Caret | Token::Tilde | Token::ExclamationMark, Token::Eq)
            | (Token::Lt, Token::Gt) => {
                self.out.token(Token::Neq);
                self.put(2, "")
            }
            (Token::Lt | Token::Gt, Token::Eq) => {
                self.out.copy(self.rest.take(1));
                self.put(1, "")
            }
            _ if rest.at_any("PRIOR CONNECT_BY_ROOT") => self.blur("", "+"),
            _ if rest.at_any("DAY YEAR") && *self.previous == Token::RParen && { rest }
                .take(5)
                .has("TO") =>
            {
                self.rest.skip_past("TO");
                self.put(1, "");
                _ = self.rest.group();
                Some(())
            }
            _ if rest.at("VERSIONS BETWEEN") => self.history(1),
            _ if rest.at("HAVING") => self.group_before_having(),
            _ if rest.at("SELECT UNIQUE") => self.put(2, "SELECT DISTINCT"),
            _ if rest.at("ORDER SIBLINGS") => self.put(2, "ORDER"),
            _ if rest.at("AS OF") && rest.nth_is(2, "TIMESTAMP SCN") => self.history(0),
            _ if rest.at("MULTISET") && rest.nth_is(1, "UNION INTERSECT EXCEPT") => {
                self.put(2 + usize::from(rest.nth_is(2, "ALL DISTINCT")), "+")
            }
            _ if rest.at("MEMBER OF") || rest.at("SUBMULTISET OF") => self.put(2, "LIKE"),
            _ if rest.at("IS EMPTY") => self.put(2, "IS JSON"),
            _ if rest.at("IS NOT EMPTY") => self.put(3, "IS JSON"),
            _ if rest.at("AT LOCAL") => {
                self.put(1, "");
                self.blur("+", "")
            }
            _ if self.is_call("MULTISET CURSOR") => self.put(1, "ARRAY"),
            _ if self.is_call("PARTITION SUBPARTITION SAMPLE") && self.follows_operand() => {
                self.drop_with_operand(1);
                self.history(0)
            }
            _ if rest.at("WITH READ ONLY") || rest.at("WITH CHECK OPTION") => self.drop_until(""),
            _ if *self.previous == Token::LParen
                && is_any(self.caller, "xmlelement")
                && matches!(rest.peek(), Token::Word(_)) =>
            {
                self.put(1 + usize::from(rest.at("NAME")), "NULL")
            }
            _ => self.xml_labels(),
        }
    }
}
