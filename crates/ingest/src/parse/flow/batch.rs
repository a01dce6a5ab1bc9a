//! T-SQL, where semicolons are optional: a statement ends where a reserved word starts another.

use sqlparser::tokenizer::Token;

use super::{Arm, Flow, MAX_DEPTH};
use crate::parse::cursor::{Cursor, is_any};
use crate::parse::tokenize::string_of;

const STARTS: &str = "SELECT INSERT UPDATE DELETE MERGE WITH SET DECLARE IF ELSE WHILE BEGIN END RETURN EXEC \
    EXECUTE PRINT RAISERROR THROW CREATE ALTER DROP TRUNCATE OPEN CLOSE FETCH DEALLOCATE COMMIT ROLLBACK \
    SAVE GOTO BREAK CONTINUE WAITFOR USE GRANT DENY REVOKE DBCC BULK BACKUP RESTORE CHECKPOINT KILL \
    RECONFIGURE REVERT SETUSER ENABLE DISABLE UPDATETEXT WRITETEXT READTEXT SEND";
const DML: &str = "SELECT INSERT UPDATE DELETE MERGE";
const DROPPED_KINDS: &str = "TABLE VIEW PROC PROCEDURE FUNCTION TRIGGER INDEX TYPE SCHEMA SYNONYM SEQUENCE \
    DATABASE USER LOGIN ROLE STATISTICS DEFAULT RULE ASSEMBLY FULLTEXT XML PARTITION SECURITY AGGREGATE";

pub fn read(mut cursor: Cursor<'_>) -> Vec<Flow<'_>> {
    let mut flows = Vec::new();
    while !cursor.is_done() {
        statement(&mut cursor, &mut flows, 0);
    }
    flows
}

fn statement<'a>(cursor: &mut Cursor<'a>, flows: &mut Vec<Flow<'a>>, depth: usize) {
    while cursor.eat_token(&Token::SemiColon) || at_label(cursor) && !cursor.take(2).is_done() {}
    let branch = |cursor: &mut Cursor<'a>| {
        let mut body = Vec::new();
        statement(cursor, &mut body, depth + 1);
        while cursor.eat_token(&Token::SemiColon) {}
        body
    };
    if cursor.is_done() || depth > 0 && at_end(cursor) {
    } else if depth > MAX_DEPTH {
        flows.push(Flow::Statement(take_plain(cursor)));
    } else if at_block(cursor) {
        cursor.take(1);
        if cursor.eat("ATOMIC WITH") {
            cursor.skip();
        }
        cursor.eat("TRY");
        let guarded = block(cursor, depth);
        let covers = guarded.len();
        flows.extend(guarded);
        let mut ahead = *cursor;
        while ahead.eat_token(&Token::SemiColon) {}
        if ahead.eat("BEGIN CATCH") {
            *cursor = ahead;
            let (conditions, body) = (cursor.take(0), block(cursor, depth));
            flows.push(Flow::Handler {
                conditions,
                covers,
                body,
            });
        }
    } else if cursor.eat("IF") {
        let mut arms = vec![Arm {
            condition: take_plain(cursor),
            body: branch(cursor),
        }];
        while cursor.eat("ELSE IF") {
            arms.push(Arm {
                condition: take_plain(cursor),
                body: branch(cursor),
            });
        }
        if cursor.eat("ELSE") {
            arms.push(Arm {
                condition: cursor.take(0),
                body: branch(cursor),
            });
        }
        flows.push(Flow::Choice(arms));
    } else if cursor.eat("WHILE") {
        flows.push(Flow::Loop {
            head: take_plain(cursor),
            body: branch(cursor),
        });
    } else if at_module(cursor) {
        flows.push(Flow::Statement(take_module(cursor)));
    } else if cursor.at("DECLARE") {
        let mut declared = take_plain(cursor);
        declared.take(1);
        match declared.has("CURSOR") && declared.has("FOR") {
            true => flows.push(Flow::Declaration(declared)),
            false => flows.extend(declared.list().into_iter().map(Flow::Declaration)),
        }
    } else {
        flows.push(Flow::Statement(take_plain(cursor)));
    }
}

fn at_label(cursor: &Cursor<'_>) -> bool {
    matches!(
        (cursor.peek(), cursor.peek_nth(1)),
        (Token::Word(_), Token::Colon)
    )
}

fn at_end(cursor: &Cursor<'_>) -> bool {
    cursor.at("END") && !cursor.nth_is(1, "CONVERSATION")
}

fn at_block(cursor: &Cursor<'_>) -> bool {
    cursor.at("BEGIN") && !cursor.nth_is(1, "TRAN TRANSACTION DISTRIBUTED DIALOG CONVERSATION")
}

fn block<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Vec<Flow<'a>> {
    let mut flows = Vec::new();
    while !cursor.is_done() && !at_end(cursor) {
        statement(cursor, &mut flows, depth + 1);
    }
    cursor.take(1);
    cursor.eat_any("TRY CATCH");
    flows
}

fn at_module(cursor: &Cursor<'_>) -> bool {
    let kind = if cursor.at("CREATE OR ALTER") { 3 } else { 1 };
    cursor.at_any("CREATE ALTER") && cursor.nth_is(kind, "PROC PROCEDURE FUNCTION TRIGGER")
}

/// A routine or trigger takes the rest of its batch. In a script without GO, it ends before the next
/// one, or where DDL follows its block.
fn take_module<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    cursor.take(4);
    let ends = |it: &Cursor<'_>| at_module(it) || it.at("CREATE VIEW") || it.at("CREATE OR ALTER");
    let mut ahead = *cursor;
    ahead.take_until(|it| it.at_any("BEGIN IF WHILE") || ends(it));
    if at_block(&ahead) {
        statement(&mut ahead, &mut Vec::new(), 1);
        while ahead.eat_token(&Token::SemiColon) {}
        if ahead.at_any("CREATE ALTER") {
            *cursor = ahead;
            return start.up_to(cursor);
        }
    }
    cursor.take_until(ends);
    start.up_to(cursor)
}

/// What a statement has had so far, which says whether a reserved word still belongs to it.
struct Seen<'a> {
    start: Cursor<'a>,
    /// Its main verb, which may follow a WITH.
    verb: &'a Token,
    has_rows: bool,
    has_set: bool,
    has_grantee: bool,
    has_union: bool,
    has_top: bool,
    /// Whether it is a view or a cursor whose query starts with WITH.
    awaits_query: bool,
}

impl Seen<'_> {
    fn continues(&self, previous: &Token, word: &Cursor<'_>) -> bool {
        let (is, follows) = (
            |verbs| is_any(self.verb, verbs),
            |words| is_any(previous, words),
        );
        let awaits_rows = is("INSERT") && !self.has_rows;
        match () {
            () if is("GRANT DENY REVOKE") && !self.has_grantee => true,
            () if word.at_any(DML) && is("WITH") => true,
            () if word.at("CREATE") => {
                self.start.at("CREATE SCHEMA") && word.nth_is(1, "TABLE VIEW")
            }
            () if word.at("SEND") => !word.at("SEND ON CONVERSATION"),
            // Nothing else puts a subquery right after a value.
            () if word.at_group() => {
                let follows_value = matches!(previous, Token::Number(..) | Token::RParen)
                    || string_of(previous).is_some()
                    || previous.to_string().starts_with('@');
                !follows_value || awaits_rows || is("WITH") || self.has_top || self.awaits_query
            }
            () if word.at("SELECT") => {
                awaits_rows
                    || follows("UNION EXCEPT INTERSECT FOR AS")
                    || follows("ALL") && self.has_union
                    || self.awaits_query && !self.has_rows
            }
            () if word.at("UPDATE") && *word.peek_nth(1) == Token::LParen
                || word.at("MERGE JOIN") =>
            {
                true
            }
            () if word.at_any(DML) => {
                follows("THEN FOR BULK AFTER BEFORE")
                    || follows("ON") && word.nth_is(1, "CASCADE NO SET")
                    || is("ALTER") && word.nth_is(1, "RANGE")
            }
            () if word.at("SET") => {
                is("UPDATE") && !self.has_set
                    || follows("UPDATE DELETE") && !is("DECLARE DELETE")
                    || is("ALTER")
                        && (*word.peek_nth(1) == Token::LParen
                            || self.start.nth_is(1, "DATABASE") && !self.has_set)
            }
            () if word.at("WITH") => follows("AS FOR") || !starts_common_table(*word),
            () if word.at("IF") => {
                is("DROP ALTER") && word.nth_is(1, "EXISTS") && *word.peek_nth(2) != Token::LParen
            }
            () if word.at("DROP") => is("ALTER") && !word.nth_is(1, DROPPED_KINDS),
            () if word.at("ALTER") => {
                follows("OR")
                    || word.nth_is(1, "COLUMN")
                    || self.start.nth_is(1, "SECURITY") && word.nth_is(1, "FILTER BLOCK")
            }
            () if word.at_any("EXEC EXECUTE") => {
                awaits_rows || follows("WITH") || *previous == Token::Comma
            }
            () if word.at("FETCH") => follows("ROW ROWS"),
            () if word.at_any("ROLLBACK GRANT") => follows("WITH"),
            () if word.at_any("ENABLE DISABLE") => is("ALTER") || !word.nth_is(1, "TRIGGER"),
            () if word.at("THROW") => *previous == Token::Comma,
            () => false,
        }
    }
}

fn starts_common_table(mut cursor: Cursor<'_>) -> bool {
    let has_namespaces = cursor.nth_is(1, "XMLNAMESPACES");
    cursor.take(2);
    if cursor.at_group() {
        cursor.skip();
    }
    has_namespaces || cursor.eat("AS") && cursor.at_group()
}

/// Splits off a statement that holds no others, or a condition.
fn take_plain<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    let mut seen = Seen {
        start,
        verb: cursor.peek(),
        has_rows: false,
        has_set: false,
        has_grantee: false,
        has_union: false,
        has_top: false,
        awaits_query: false,
    };
    if cursor.at("UPDATE") && *cursor.peek_nth(1) == Token::LParen || cursor.at("UPDATE STATISTICS")
    {
        seen.has_set = true;
    }

    loop {
        cursor.skip();
        let previous = start.peek_nth(start.tokens.len() - cursor.tokens.len() - 1);

        let is_word = cursor.at_any(STARTS) && *previous != Token::Period
            || cursor.at_group() && cursor.nth_is(1, "SELECT");
        if cursor.is_done()
            || *cursor.peek() == Token::SemiColon
            || at_label(cursor)
            || is_word && !seen.continues(previous, cursor)
        {
            return start.up_to(cursor);
        }
        if is_any(seen.verb, "WITH") && cursor.at_any(DML) {
            seen.verb = cursor.peek();
        }
        seen.has_rows |= cursor.at_any("VALUES SELECT EXEC EXECUTE");
        seen.has_set |= cursor.at("SET");
        seen.has_union |= cursor.at("UNION");
        seen.has_top |= cursor.at("TOP");
        seen.awaits_query |= cursor.at("WITH") && is_any(previous, "AS FOR");
        seen.has_grantee |= cursor.at_any("TO FROM");
    }
}
