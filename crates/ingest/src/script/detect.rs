//! Tells a script's dialect from the phrases that only some dialects have.

use std::collections::{HashMap, VecDeque};

use crate::Dialect::{self, *};
use crate::script::scanner::{Kind, Lexeme, Lexer};

/// A phrase counts this often at most, so that an oddly named column cannot outvote the rest.
const MOST_REPEATS: usize = 3;
const DECISIVE_LEAD: usize = 30;
/// How much of each file is looked at. The rest of a larger one is data.
pub const MOST_BYTES: usize = 1 << 20;
const LONGEST_PHRASE: usize = 5;

/// Phrases, with their weight and the dialects that have them. `^` is the start of a statement,
/// `¶` the start of a line, `_` any name, `0` a number, `@_` a variable, and a lone quote stands
/// for any text in such quotes.
const SIGNS: &[(usize, &[Dialect], &str)] = &[
    (
        4,
        &[Postgres],
        "PLPGSQL|PG_CATALOG|SEARCH_PATH|) INHERITS|FROM STDIN|_ BIGSERIAL|TIMESTAMPTZ|\
        BYTEA|: JSONB|_ JSONB|CREATE EXTENSION|CREATE DOMAIN|OWNER TO|EXECUTE FUNCTION|\
        EXECUTE PROCEDURE|RETURNS TRIGGER|RETURNS SETOF|PARTITION OF|REGCLASS|CREATE RULE _ AS ON|\
        CREATE POLICY|NULLS NOT DISTINCT|TABLE ONLY|¶ \\|DO $|TSVECTOR|CITEXT",
    ),
    (
        2,
        &[Postgres],
        "_ SERIAL|CHARACTER VARYING|WITHOUT TIME ZONE|IMMUTABLE",
    ),
    (2, &[Postgres, Duckdb, Snowflake], ": :|$|ILIKE"),
    (2, &[Postgres, Duckdb], "AS ENUM|DISTINCT ON|NEXTVAL ("),
    (
        2,
        &[Postgres, Oracle, Snowflake, Bigquery],
        "MATERIALIZED VIEW",
    ),
    (
        1,
        &[Postgres, Mysql, Tsql, Oracle, Snowflake, Bigquery, Duckdb],
        "CREATE SCHEMA|CREATE SEQUENCE|\
        CREATE TYPE|CREATE FUNCTION|CREATE PROCEDURE|ADD CONSTRAINT|ADD PRIMARY|ADD UNIQUE|ADD FOREIGN",
    ),
    (
        1,
        &[Postgres, Mysql, Oracle, Snowflake, Bigquery, Duckdb],
        "CREATE OR REPLACE",
    ),
    (
        4,
        &[Sqlite],
        "SQLITE_SEQUENCE|SQLITE_MASTER|SQLITE_SCHEMA|JULIANDAY (|WITHOUT ROWID|COLLATE NOCASE|\
        COLLATE RTRIM|COLLATE BINARY|VIRTUAL TABLE|) STRICT ;|RAISE (|KEY AUTOINCREMENT|DATETIME ( '|\
        ^ PRAGMA _ =|^ PRAGMA _ (|ON CONFLICT REPLACE|ON CONFLICT IGNORE|ON _ BEGIN",
    ),
    (
        2,
        &[Sqlite, Duckdb],
        "TABLE _ ( _ ,|STRFTIME (|INSERT OR|^ .",
    ),
    (
        1,
        &[Sqlite, Mysql, Snowflake, Bigquery, Duckdb],
        "IFNULL (|VIEW IF NOT",
    ),
    (
        1,
        &[Sqlite, Mysql],
        "_ INT ( 0|_ TINYINT ( 0|TRIGGER IF NOT|GROUP_CONCAT (|ROW BEGIN",
    ),
    (1, &[Sqlite, Mysql, Oracle, Duckdb], "_ BLOB"),
    (
        1,
        &[Sqlite, Mysql, Tsql, Snowflake, Bigquery, Duckdb],
        "_ DATETIME",
    ),
    (2, &[Sqlite, Tsql], "TABLE [|VIEW [|INDEX ["),
    (
        1,
        &[Sqlite],
        "EXISTS [|[ INTEGER|[ TEXT|BEGIN TRANSACTION ;",
    ),
    (2, &[Sqlite, Mysql, Bigquery], "`"),
    (
        1,
        &[Mysql],
        "TABLE `|VIEW `|EXISTS `|_ INT ( 0|_ TINYINT ( 0",
    ),
    (
        4,
        &[Mysql],
        "AUTO_INCREMENT|ENGINE =|INNODB|MYISAM|¶ DELIMITER|DEFAULT CHARSET|CHARSET =|\
        DEFINER =|ALGORITHM =|SQL_MODE|FOREIGN_KEY_CHECKS|UNIQUE KEY|, KEY _ (|, KEY (|, INDEX (|\
        FULLTEXT KEY|ON DUPLICATE KEY|UPDATE CURRENT_TIMESTAMP|READS SQL DATA|SQL SECURITY|\
        SIGNAL SQLSTATE|HANDLER FOR|ROW SET|SET NEW .|RENAME TABLE|DROP FOREIGN KEY|ADD KEY|ADD INDEX|\
        CHANGE COLUMN|SEPARATOR '|LOCK TABLES|UTF8MB4|CREATE EVENT _ ON SCHEDULE|) DETERMINISTIC|\
        ROW INSERT|ROW UPDATE|ROW DELETE|END WHILE",
    ),
    (
        2,
        &[Mysql],
        "INT UNSIGNED|BIGINT UNSIGNED|) UNSIGNED|TINYINT UNSIGNED|SMALLINT UNSIGNED|\
        _ MEDIUMTEXT|_ LONGTEXT|_ TINYTEXT|_ MEDIUMINT|_ LONGBLOB|MODIFY COLUMN|\
        , INDEX _ (|WITH ROLLUP|DETERMINISTIC RETURN|DETERMINISTIC BEGIN|TABLE _ CHANGE|INT AFTER _|) AFTER _ ;|( IN _ _",
    ),
    (2, &[Mysql, Duckdb], "_ ENUM ("),
    (2, &[Mysql, Snowflake], "COMMENT '|COMMENT ="),
    (1, &[Mysql, Tsql, Snowflake, Duckdb], "^ USE"),
    (
        4,
        &[Tsql],
        "¶ GO|DBO .|DBO ] .|NONCLUSTERED|KEY CLUSTERED|CLUSTERED INDEX|UNIQUEIDENTIFIER|DATETIME2|\
        ( MAX )|SET NOCOUNT|ANSI_NULLS|QUOTED_IDENTIFIER|: SETVAR|OBJECT_ID (|DECLARE @_|CREATE OR ALTER|\
        CREATE PROC|SP_EXECUTESQL|SP_RENAME|SCHEMABINDING|RAISERROR|BEGIN TRY|FROM INSERTED|JOIN INSERTED|\
        FROM DELETED|NOLOCK|NEWID (|SYSOBJECTS|PROCEDURE _ @_|( @_ _|ON _ AFTER|ON _ INSTEAD OF|WITH NOCHECK",
    ),
    (
        2,
        &[Tsql, Snowflake],
        "IDENTITY ( 0|GETDATE (|SELECT TOP|DATEADD (",
    ),
    (2, &[Tsql, Oracle], "CROSS APPLY|OUTER APPLY"),
    (
        1,
        &[Tsql],
        "TABLE [|_ NVARCHAR|ISNULL (|INT IDENTITY|AS BEGIN",
    ),
    (
        4,
        &[Oracle],
        "VARCHAR2|NVARCHAR2|^ REM|^ PROMPT|SYSTIMESTAMP|PACKAGE BODY|REPLACE PACKAGE|\
        CREATE PACKAGE|AUTONOMOUS_TRANSACTION|: NEW .|: OLD .|RAISE_APPLICATION_ERROR|DBMS_OUTPUT|\
        ROWNUM|( + )|EDITIONABLE|PCTFREE|SET DEFINE|SET SERVEROUTPUT|WHENEVER SQLERROR|PLS_INTEGER|\
        SYS_REFCURSOR|CASCADE CONSTRAINTS|IS BEGIN|RETURN _ IS|RETURN _ AS|WITH READ ONLY|FORCE VIEW|\
        BULK COLLECT|NULL ENABLE|NOCACHE|CURRENT_SCHEMA =|_ ( _ IN _",
    ),
    (
        2,
        &[Oracle, Snowflake],
        "_ NUMBER (|_ NUMBER ,|_ NUMBER NOT|_ NUMBER PRIMARY|_ NUMBER )|SYSDATE|NVL (|\
        CONNECT BY|. NEXTVAL|LISTAGG (|EXECUTE IMMEDIATE",
    ),
    (1, &[Oracle, Mysql, Snowflake], "FROM DUAL"),
    (1, &[Oracle, Sqlite], "_ CLOB"),
    (
        4,
        &[Snowflake],
        "TIMESTAMP_NTZ|TIMESTAMP_LTZ|TIMESTAMP_TZ|_ VARIANT|TRANSIENT TABLE|SECURE VIEW|\
        LATERAL FLATTEN|USE WAREHOUSE|USE SCHEMA|USE DATABASE|USE ROLE|COPY GRANTS|DYNAMIC TABLE|IFF (|\
        16777216|CLUSTER BY (|NUMBER AUTOINCREMENT|) AUTOINCREMENT",
    ),
    (
        4,
        &[Bigquery],
        "_ INT64|_ FLOAT64|_ BIGNUMERIC|STRUCT <|ARRAY <|OPTIONS ( DESCRIPTION|SAFE_CAST (|\
        * EXCEPT (|SAFE_DIVIDE (|`.`|TABLE FUNCTION",
    ),
    (
        2,
        &[Snowflake, Bigquery, Duckdb],
        "QUALIFY|GROUP BY ALL|_ STRING ,|REPLACE TABLE",
    ),
    (
        2,
        &[Duckdb, Snowflake],
        "* EXCLUDE|BY NAME SELECT|ASOF JOIN",
    ),
    (
        4,
        &[Duckdb],
        "_ HUGEINT|_ UBIGINT|_ UINTEGER|CREATE MACRO|REPLACE MACRO|READ_PARQUET|READ_CSV|\
        READ_CSV_AUTO|READ_JSON|^ INSTALL _ ;|_ STRUCT (|POSITIONAL JOIN|AS FROM",
    ),
];

struct Sign {
    phrase: Vec<&'static str>,
    weight: usize,
    dialects: &'static [Dialect],
    seen: usize,
}

/// The dialect that a comment such as `-- dialect: sqlite` on a script's first line names.
pub fn stated(text: &str) -> Option<Dialect> {
    let name = text.lines().next()?.strip_prefix("-- dialect:")?;
    Dialect::named(name.trim())
}

/// The dialect that a script states, or else the one with the most signs.
pub fn detect<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> Dialect {
    if let Some(dialect) = texts.clone().find_map(stated) {
        return dialect;
    }
    let mut tally = Tally::new();
    for text in texts {
        tally.read(text);
    }
    tally.leader
}

struct Tally {
    /// By the last word of their phrase.
    signs: HashMap<&'static str, Vec<Sign>>,
    scores: Vec<usize>,
    leader: Dialect,
    has_begun: bool,
    is_decided: bool,
}

impl Tally {
    fn new() -> Self {
        let mut signs = HashMap::<_, Vec<_>>::new();
        for &(weight, dialects, phrases) in SIGNS {
            for phrase in phrases.split('|') {
                let phrase: Vec<_> = phrase.split(' ').collect();
                signs
                    .entry(phrase[phrase.len() - 1])
                    .or_default()
                    .push(Sign {
                        phrase,
                        weight,
                        dialects,
                        seen: 0,
                    });
            }
        }
        Self {
            signs,
            scores: vec![0; Dialect::ALL.len()],
            leader: Postgres,
            has_begun: false,
            is_decided: false,
        }
    }

    fn read(&mut self, text: &str) {
        if text.contains("/*!40") || text.starts_with("-- MySQL dump") {
            self.vote(&[Mysql], 8);
        }
        // The first comment often says what the script is for.
        let heading = text
            .lines()
            .take(3)
            .filter(|line| line.starts_with("--"))
            .flat_map(|line| line.split(|c: char| !c.is_alphabetic()));
        if !std::mem::replace(&mut self.has_begun, true)
            && let Some(named) = heading.filter_map(Dialect::named).next()
        {
            self.vote(&[named], 4);
        }
        let mut lexer = Lexer::new(text, self.leader);
        let mut recent = VecDeque::from([Seen::mark(";", true)]);
        // The likeliest dialect so far says where quotes and comments end.
        while !self.is_decided
            && lexer.at < MOST_BYTES
            && let Some(lexeme) = lexer.next_in_any_dialect(self.leader)
        {
            let starts_line = lexer.starts_line(lexeme.range.start);
            if lexeme.text == "/" && starts_line && lexer.ends_line() {
                self.vote(&[Oracle], 2);
                recent.push_back(Seen::mark(";", true));
                continue;
            }
            recent.push_back(Seen::new(&lexeme, starts_line));
            if recent.len() > LONGEST_PHRASE + 1 {
                recent.pop_front();
            }
            self.count(recent.make_contiguous());
            if lexeme.is("STDIN") {
                return;
            } else if starts_line
                && (lexeme.is("REM PROMPT GO") || matches!(lexeme.text, "#" | "\\"))
            {
                lexer.finish_line();
                recent.push_back(Seen::mark(";", true));
            }
        }
    }

    fn count(&mut self, recent: &[Seen]) {
        let last = &recent[recent.len() - 1];
        let mut votes = Vec::new();
        for key in [&*last.text, last.class] {
            for sign in self.signs.get_mut(key).into_iter().flatten() {
                if sign.seen < MOST_REPEATS && ends_with(recent, &sign.phrase) {
                    sign.seen += 1;
                    votes.push((sign.dialects, sign.weight));
                }
            }
        }
        votes
            .into_iter()
            .for_each(|(dialects, weight)| self.vote(dialects, weight));
    }

    fn vote(&mut self, dialects: &[Dialect], weight: usize) {
        for (score, dialect) in self.scores.iter_mut().zip(Dialect::ALL) {
            *score += weight * usize::from(dialects.contains(dialect));
        }
        let mut ranked: Vec<_> = self.scores.iter().zip(Dialect::ALL).collect();
        ranked.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
        self.leader = *ranked[0].1;
        self.is_decided = ranked[0].0 - ranked[1].0 >= DECISIVE_LEAD;
    }
}

/// A lexeme as phrases see it.
struct Seen {
    text: String,
    class: &'static str,
    starts_line: bool,
}

impl Seen {
    fn mark(text: &str, starts_line: bool) -> Self {
        Self {
            text: text.to_owned(),
            class: "",
            starts_line,
        }
    }

    fn new(lexeme: &Lexeme<'_>, starts_line: bool) -> Self {
        let text = lexeme.text;
        let first = text.chars().next().unwrap_or_default();
        let (text, class) = match (lexeme.kind, first) {
            (Kind::Word, '0'..='9') => (text.to_owned(), "0"),
            (Kind::Word, '@') => (String::new(), "@_"),
            (Kind::Word, _) if lexeme.is("SELECT AS BY AND OR ON WHERE FROM") => {
                (text.to_ascii_uppercase(), "")
            }
            (Kind::Word, _) => (text.to_ascii_uppercase(), "_"),
            (Kind::Quoted, '`') if text.contains('.') => ("`.`".to_owned(), "_"),
            (Kind::Quoted, '[') if text.eq_ignore_ascii_case("[dbo]") => ("DBO".to_owned(), "_"),
            (Kind::Quoted, '`' | '"' | '[') => (first.to_string(), "_"),
            _ => (first.to_string(), ""),
        };
        Self {
            text,
            class,
            starts_line,
        }
    }
}

fn ends_with(recent: &[Seen], phrase: &[&str]) -> bool {
    let mut at = recent.len();
    phrase.iter().rev().all(|&part| match part {
        "¶" => recent[at].starts_line,
        _ if at == 0 => false,
        "^" => recent[at - 1].text == ";",
        _ => {
            at -= 1;
            recent[at].text == part || recent[at].class == part
        }
    })
}
