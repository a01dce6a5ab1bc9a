//! Splits a script into statements, leaving out client commands and COPY data.

use std::ops::Range;

use super::Dialect;
use super::lexer::{Kind, Lexeme, Lexer};

/// Client commands that bring in statements that we cannot see.
const UNFOLLOWED_COMMANDS: &str = "i ir include include_relative gexec read";

pub struct Piece {
    /// Without the semicolon.
    pub range: Range<usize>,
    /// Why it cannot be read, if that is plain already.
    pub problem: Option<&'static str>,
}

/// Each piece, and whether it stands between `\if` and `\endif`.
pub fn statements(text: &str, dialect: Dialect) -> impl Iterator<Item = (Piece, bool)> {
    let mut lexer = Lexer::new(text, dialect);
    let mut open_ifs = 0;
    std::iter::from_fn(move || {
        Some((
            next_piece(&mut lexer, dialect, &mut open_ifs)?,
            open_ifs > 0,
        ))
    })
}

/// What has been seen of the statement at hand.
#[derive(Default)]
struct Progress<'a> {
    /// Its first few lexemes, which say what kind of statement it is.
    opening: Vec<Lexeme<'a>>,
    last: Option<Lexeme<'a>>,
    parentheses: usize,
    /// Inside `BEGIN … END`, where semicolons do not end the statement.
    in_body: bool,
    reads_stdin: bool,
}

impl<'a> Progress<'a> {
    fn starts_with(&self, words: &str) -> bool {
        self.opening.first().is_some_and(|first| first.is(words))
    }

    fn creates(&self, kinds: &str) -> bool {
        let mut words = self.opening.iter().skip(1);
        let kind = words.find(|word| !word.is("OR REPLACE TEMP TEMPORARY"));
        self.starts_with("CREATE") && kind.is_some_and(|kind| kind.is(kinds))
    }

    fn follows(&self, word: &str) -> bool {
        self.last.as_ref().is_some_and(|last| last.is(word))
    }

    fn take(&mut self, lexeme: Lexeme<'a>, dialect: Dialect) {
        let is_field = self.last.as_ref().is_some_and(|last| last.text == ".");
        let opens_body = || match dialect {
            Dialect::Postgres => lexeme.is("ATOMIC") && self.follows("BEGIN"),
            Dialect::Sqlite => !self.in_body && lexeme.is("BEGIN") && self.creates("TRIGGER"),
        };
        match lexeme.text {
            "(" => self.parentheses += 1,
            ")" => self.parentheses = self.parentheses.saturating_sub(1),
            _ if lexeme.kind != Kind::Word || is_field => {}
            _ if opens_body() => self.in_body = true,
            // A body's END follows a semicolon; any other is a CASE's, or a column's name.
            _ if self.in_body && lexeme.is("END") => {
                let ends_body = self.last.as_ref().is_some_and(|last| last.text == ";");
                self.in_body = !ends_body && !self.follows("ATOMIC");
            }
            _ => self.reads_stdin |= self.starts_with("COPY") && lexeme.is("STDIN"),
        }
        if self.opening.len() < 5 {
            self.opening.push(lexeme.clone());
        }
        self.last = Some(lexeme);
    }

    fn ends_at_semicolon(&self) -> bool {
        !self.in_body && (self.parentheses == 0 || !self.creates("RULE"))
    }

    /// `CREATE` is reserved, so at the start of a line it shows a forgotten semicolon, or a
    /// forgotten `END`. Only these statements can contain the word.
    fn may_contain_create(&self) -> bool {
        self.starts_with("GRANT REVOKE EXPLAIN")
            || self.creates("SCHEMA")
            || self.follows("GRANT REVOKE AS")
    }

    fn piece(&self, problem: Option<&'static str>) -> Option<Piece> {
        let range = self.opening.first()?.range.start..self.last.as_ref()?.range.end;
        Some(Piece { range, problem })
    }
}

fn next_piece(lexer: &mut Lexer<'_>, dialect: Dialect, open_ifs: &mut usize) -> Option<Piece> {
    let mut progress = Progress::default();
    while let Some(lexeme) = lexer.next() {
        let (start, has_begun) = (lexeme.range.start, progress.last.is_some());
        let is_command = match dialect {
            Dialect::Postgres => lexeme.text == "\\",
            Dialect::Sqlite => lexeme.text == "." && !has_begun,
        };
        if has_begun
            && (is_command
                || lexeme.is("CREATE")
                    && lexer.starts_line(start)
                    && !progress.may_contain_create())
        {
            lexer.at = start;
            break;
        } else if is_command {
            if let Some(piece) = client_command(lexer, start, open_ifs) {
                return Some(piece);
            }
        } else if lexeme.kind == Kind::Unclosed {
            let range = start..start + 1;
            let problem =
                Some("this quote or comment is never closed, and hides the rest of the file");
            return Some(Piece { range, problem });
        } else if lexeme.text != ";" || !progress.ends_at_semicolon() {
            progress.take(lexeme, dialect);
        } else if has_begun {
            break;
        }
    }
    let lacks_end = progress.reads_stdin && !skip_data(lexer);
    progress.piece(
        lacks_end.then_some("its data has no closing `\\.` line, and hides the rest of the file"),
    )
}

/// Skips a psql or sqlite3 command, and gives a piece if it hides statements.
fn client_command(lexer: &mut Lexer<'_>, start: usize, open_ifs: &mut usize) -> Option<Piece> {
    let after_mark = lexer.at;
    let line = lexer.finish_line().trim_end();
    let name = line.split_whitespace().next()?;
    *open_ifs =
        (*open_ifs + usize::from(name == "if")).saturating_sub(usize::from(name == "endif"));
    if name == "copy" && line.to_ascii_lowercase().contains("from stdin") {
        lexer.at = after_mark;
        skip_data(lexer);
    }
    UNFOLLOWED_COMMANDS
        .split(' ')
        .any(|it| it == name)
        .then(|| Piece {
            range: start..after_mark + line.len(),
            problem: Some("client commands that bring in statements are not followed"),
        })
}

/// Skips the rest of the line and the COPY data after it, and gives whether the data has an end.
fn skip_data(lexer: &mut Lexer<'_>) -> bool {
    lexer.finish_line();
    while !lexer.rest().is_empty() {
        if lexer.finish_line().trim_end() == "\\." {
            return true;
        }
    }
    false
}
