//! The commands of psql, sqlite3, mysql, sqlcmd and SQL*Plus. Each takes the rest of its line.

use std::rc::Rc;

use super::{Piece, Script};
use crate::Dialect::*;
use crate::script::scanner::{Lexeme, is_keyword, is_word_char};

const SQL_PLUS: &str = "REM REMARK PRO PROMPT SET SPOOL SPO DEFINE DEF UNDEFINE UNDEF COLUMN COL CONNECT \
    CONN DISCONNECT WHENEVER SHOW SHO EXIT QUIT PAUSE ACC ACCEPT VARIABLE VAR PRINT EXEC EXECUTE HOST \
    CLEAR TTITLE BTITLE BREAK COMPUTE DESCRIBE DESC TIMING START RUN";
const SQLCMD: &str = "SETVAR R ON CONNECT OUT ERROR EXIT QUIT RESET LISTVAR XML";

impl<'a> Script<'a> {
    pub(super) fn is_command(&self, lexeme: &Lexeme<'_>, has_begun: bool) -> bool {
        let starts_line = || self.lexer.starts_line(lexeme.range.start);
        let next = || self.lexer.peek();
        match (self.dialect, lexeme.text) {
            (Postgres, "\\") => true,
            (Mysql, "\\") => self
                .lexer
                .rest()
                .starts_with(|c: char| c != 'N' && !c.is_whitespace()),
            (Sqlite | Duckdb, ".") | (Oracle, "@" | "!") | (Snowflake, "!") => !has_begun,
            (Oracle, "/") => starts_line() && self.lexer.ends_line(),
            (Oracle, _) => !has_begun && lexeme.is(SQL_PLUS),
            (Mysql, _) if has_begun => {
                lexeme.is("DELIMITER") && starts_line() && self.has_one_argument()
            }
            (Mysql, _) => lexeme
                .is("DELIMITER SOURCE SYSTEM TEE NOTEE WARNINGS NOWARNING CHARSET HELP EXIT QUIT"),
            (Tsql, ":") => starts_line() && next().is_some_and(|it| it.is(SQLCMD)),
            (Tsql, "!") => starts_line() && self.lexer.rest().starts_with('!'),
            (Tsql, _) => lexeme.is("GO") && starts_line() && self.ends_batch(),
            _ => false,
        }
    }

    /// Tells `DELIMITER ;` from a column of that name.
    fn has_one_argument(&self) -> bool {
        let argument = self.lexer.clone().finish_line().trim();
        !argument.is_empty() && !argument.contains(|c| is_word_char(c) || c == ',')
    }

    /// After GO there may be a count, and some tools take a semicolon.
    fn ends_batch(&self) -> bool {
        let mut after = self.lexer.clone();
        let rest = after
            .rest()
            .trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, ' ' | '\t' | ';'));
        after.at += after.rest().len() - rest.len();
        after.ends_line() || rest.starts_with("/*")
    }

    /// Carries out a command, and gives a piece if it hides statements.
    pub(super) fn command(&mut self, first: &Lexeme<'a>) -> Option<Piece> {
        if self.dialect == Tsql && first.is("GO") {
            let count = self
                .lexer
                .rest()
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
            self.lexer.at += self.lexer.rest().len() - count.len();
            return None;
        }
        let after_first = self.lexer.at;
        let line = self.lexer.finish_line().trim_end();
        let mut last = line;
        while self.dialect == Oracle && last.ends_with(" -") && !first.is("REM REMARK") {
            last = self.lexer.finish_line().trim_end();
        }
        let (name, argument) = match first.text {
            "\\" | "." | ":" | "!" => split_word(line),
            word => (word, line.trim_start()),
        };
        let is = |names| is_keyword(name, names);
        match self.dialect {
            Postgres if is("if") => self.open_ifs += 1,
            Postgres if is("endif") => self.open_ifs = self.open_ifs.saturating_sub(1),
            Postgres if is("copy") && line.to_ascii_lowercase().contains("from stdin") => {
                self.lexer.at = after_first;
                self.skip_data();
            }
            Mysql if is("DELIMITER d") => {
                let delimiter = split_word(argument).0.trim_matches(['\'', '"']);
                self.lexer.delimiter = Some(delimiter).filter(|it| !matches!(*it, "" | ";"));
            }
            Postgres if is("set") => self.define(argument),
            Tsql | Oracle if is("SETVAR DEFINE DEF") => self.define(argument),
            _ => {}
        }
        let includes = match self.dialect {
            Postgres => "i ir include include_relative gexec",
            Mysql => "SOURCE .",
            Tsql => "r",
            Oracle => "@ START",
            _ => "read source load",
        };
        let problem = "client commands that bring in statements are not followed";
        (is(includes) && (name != "load" || self.dialect == Snowflake))
            .then(|| self.piece(first.range.start..after_first + line.len(), Some(problem)))
    }

    fn define(&mut self, definition: &str) {
        let value = definition.trim_start_matches(is_word_char);
        let name = &definition[..definition.len() - value.len()];
        let value = value.trim_start_matches([' ', '\t', '=']);
        let value = match value.strip_prefix(['"', '\'']) {
            Some(quoted) => quoted.split(&value[..1]).next().unwrap_or(quoted),
            None => split_word(value).0.trim_end_matches(';'),
        };
        // A value that is itself a variable comes from the command line, and is not known.
        if !value.starts_with(['&', ':', '`', '$']) {
            Rc::make_mut(&mut self.settings)
                .variables
                .insert(name.to_lowercase(), value.to_owned());
        }
    }
}

fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}
