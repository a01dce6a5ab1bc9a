//! The commands of psql, sqlite3, mysql, sqlcmd and SQL*Plus. Each takes the rest of its line.

use std::rc::Rc;

use super::{Piece, Role, Script};
use crate::dialects::ddl::Client::*;
use crate::script::scanner::{Lexeme, Lexer, is_keyword, is_listed, is_word_char};

const SQL_PLUS: &str = "REM REMARK PRO PROMPT SET SPOOL SPO DEFINE DEF UNDEFINE UNDEF COLUMN COL CONNECT \
    CONN DISCONNECT WHENEVER SHOW SHO EXIT QUIT PAUSE ACC ACCEPT VARIABLE VAR PRINT EXEC EXECUTE HOST \
    CLEAR TTITLE BTITLE BREAK COMPUTE DESCRIBE DESC TIMING START RUN";
const SQLCMD: &str = "SETVAR R ON CONNECT OUT ERROR EXIT QUIT RESET LISTVAR XML";
/// The commands after a mark that neither run statements nor change them. `*` is any text.
const HARMLESS: &str = "set unset setvar define echo qecho warn print p pset x a t H h C f o out output once \
    timing timer encoding c connect conninfo restrict unrestrict if elif else endif copy g G gx gset gdesc \
    r reset crosstabview watch prompt password setenv getenv cd d* l* s* z W w n u bind* errverbose q quit \
    exit on error xml header* mode width nullvalue import tables index* bail changes eqp explain fullschema \
    backup cd binary excel maxrows maxwidth variables options ? - .";

impl<'a> Script<'a> {
    pub(super) fn is_command(&self, lexeme: &Lexeme<'_>, has_begun: bool) -> bool {
        let starts_line = || self.lexer.starts_line(lexeme.range.start);
        let next = || self.lexer.peek();
        match (self.client(), lexeme.text) {
            (Psql, "\\") => true,
            (Mysql, "\\") => self
                .lexer
                .rest()
                .starts_with(|c: char| c != 'N' && !c.is_whitespace()),
            (DotCommands, ".") | (SqlPlus, "@" | "!") | (SnowSql, "!") => !has_begun,
            (SqlPlus, "/") => starts_line() && self.lexer.ends_line(),
            (SqlPlus, _) => !has_begun && lexeme.is(SQL_PLUS),
            (Mysql, _) if has_begun => {
                lexeme.is("DELIMITER") && starts_line() && self.has_one_argument()
            }
            (Mysql, _) => lexeme
                .is("DELIMITER SOURCE SYSTEM TEE NOTEE WARNINGS NOWARNING CHARSET HELP EXIT QUIT"),
            (Sqlcmd, ":") => starts_line() && next().is_some_and(|it| it.is(SQLCMD)),
            (Sqlcmd, "!") => starts_line() && self.lexer.rest().starts_with('!'),
            (Sqlcmd, _) => lexeme.is("GO") && starts_line() && self.ends_batch(),
            _ => false,
        }
    }

    /// What a command makes of the statement before it. `None` if that is thrown away.
    pub(super) fn sent_as(&self, command: &Lexeme<'_>) -> Option<Role> {
        let name = self.lexer.peek().filter(|_| command.text == "\\");
        match (self.client(), name.map(|it| it.text)) {
            (Psql, Some("gexec")) => Some(Role::Generator),
            (Psql, Some("r" | "reset" | "gdesc")) | (Mysql, Some("c")) => None,
            _ => Some(Role::Statement),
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
        if self.client() == Sqlcmd && first.is("GO") {
            let count = self
                .lexer
                .rest()
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
            self.lexer.at += self.lexer.rest().len() - count.len();
            return None;
        }
        let after_first = self.lexer.at;
        let mut line = self.lexer.finish_line().trim_end();
        // After `\\`, psql goes on with SQL.
        if let Some((own, _)) = line.split_once(" \\\\ ").filter(|_| self.client() == Psql) {
            (line, self.lexer.at) = (own, after_first + own.len() + 3);
        }
        let mut last = line;
        let mut end = after_first + line.len();
        while self.client() == SqlPlus && last.ends_with(" -") && !first.is("REM REMARK") {
            end = self.lexer.at;
            last = self.lexer.finish_line().trim_end();
            end += last.len();
        }
        let (name, argument) = match first.text {
            "\\" | "." | ":" | "!" => split_word(line),
            word => (word, line.trim_start()),
        };
        let is = |names| is_keyword(name, names);
        match self.client() {
            Psql if is("if") => self.open_ifs += 1,
            Psql if is("endif") => self.open_ifs = self.open_ifs.saturating_sub(1),
            Psql if is("copy") && line.to_ascii_lowercase().contains("from stdin") => {
                self.lexer.at = after_first;
                self.skip_data();
            }
            Psql | DotCommands if is("q quit exit") => self.has_quit = self.open_ifs == 0,
            Mysql if is("DELIMITER d") => {
                let delimiter = split_word(argument).0.trim_matches(['\'', '"']);
                self.lexer.delimiter = Some(delimiter).filter(|it| !matches!(*it, "" | ";"));
            }
            Psql if name == "c" || is("connect") => {
                let database = Some(split_word(argument).0).filter(|it| !matches!(*it, "" | "-"));
                Rc::make_mut(&mut self.settings).database = database.map(str::to_owned);
            }
            Psql if is("set") => self.define(argument),
            Sqlcmd | SqlPlus if is("SETVAR DEFINE DEF") => self.define(argument),
            SqlPlus if is("EXEC EXECUTE") => return Some(self.piece(after_first..end, Role::Code)),
            _ => {}
        }
        let includes = match self.client() {
            Psql => "i ir include include_relative",
            Mysql => "SOURCE .",
            Sqlcmd => "r",
            SqlPlus => "@ START",
            DotCommands => "read restore",
            SnowSql | Plain => "source load",
        };
        let is_shell = is("! SYSTEM SHELL HOST") || first.text == "!" && self.client() != SnowSql;
        let is_marked = matches!(first.text, "\\" | "." | ":" | "!");
        let role = if is(includes) {
            Role::Include
        } else if is_shell {
            let has = |it: Lexeme<'_>| it.is("psql mysql mariadb sqlite3 duckdb sqlcmd sqlplus");
            let mut words = Lexer::new(line, self.dialect);
            words.any(has).then_some(Role::Unreadable(
                "a command of the shell may change the schema",
            ))?
        } else if is_marked
            && !is("gexec")
            && !is_listed(name.trim_end_matches([';', '+']), HARMLESS)
        {
            Role::Unreadable("this command of the client is not known")
        } else {
            return None;
        };
        Some(self.piece(first.range.start..end, role))
    }

    fn define(&mut self, definition: &str) {
        let value = definition.trim_start_matches(is_word_char);
        let name = &definition[..definition.len() - value.len()];
        let value = value.trim_start_matches([' ', '\t', '=']);
        let value = match value.strip_prefix(['"', '\'']) {
            Some(quoted) => quoted.split(&value[..1]).next().unwrap_or(quoted),
            None => split_word(value).0.trim_end_matches(';'),
        };
        if name == "AUTOCOMMIT" {
            Rc::make_mut(&mut self.settings).begins_transactions = is_keyword(value, "off false 0");
        }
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
