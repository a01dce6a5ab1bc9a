//! All that may be skipped, because it changes nothing that facts describe. Anything else that is
//! not understood withdraws the claims that it could touch.
//!
//! A list of patterns has commas between them. A pattern is a row of these:
//!
//! | Part | Matches |
//! |---|---|
//! | `CACHE`, `CACHE/NOCACHE`, `STATS_*` | a word, one of several, any that starts so |
//! | `_` | a name with its qualifiers, a literal or a group |
//! | `=`, `()`, `#` | the sign; a group; a number, with its unit |
//! | `[x]` | `x`, or nothing |
//! | `...` | all that is left |

pub struct Harmless {
    /// First words. Such a statement is not even tokenized.
    pub statements: &'static str,
    /// The first words of kinds of object, after CREATE, ALTER or DROP.
    pub objects: &'static str,
    /// Words between CREATE and the kind of object.
    pub modifiers: &'static str,
    /// Names of settings, in which `*` is any text.
    pub settings: &'static str,
    /// Patterns that may follow a table, an index or a constraint, or be an action of ALTER TABLE.
    pub storage: &'static str,
    /// Patterns that may follow a column's type.
    pub attributes: &'static str,
    /// Patterns of whole elements in a table's list.
    pub elements: &'static str,
    /// Patterns that may stand between the name of a view and its query, besides `storage`.
    pub view_options: &'static str,
    /// Patterns of actions of ALTER TABLE.
    pub actions: &'static str,
    /// Patterns of what may follow ALTER COLUMN and its name.
    pub column_actions: &'static str,
}

impl Harmless {
    pub const NOTHING: Self = Self {
        statements: "",
        objects: "",
        modifiers: "",
        settings: "",
        storage: "",
        attributes: "",
        elements: "",
        view_options: "",
        actions: "",
        column_actions: "",
    };
}

/// What is harmless in any dialect that has it.
pub const HARMLESS: Harmless = Harmless {
    statements: "INSERT UPDATE DELETE MERGE TRUNCATE COPY VALUES TABLE GRANT REVOKE DENY COMMENT \
        ANALYZE ANALYSE VACUUM REINDEX REFRESH EXPLAIN SHOW LOCK UNLOCK CHECKPOINT LOAD DEALLOCATE \
        FETCH CLOSE OPTIMIZE DESCRIBE DESC INSTALL UNINSTALL KILL EXPORT",
    objects: "ROLE USER GROUP DATABASE TABLESPACE LANGUAGE SERVER STATISTICS SYSTEM RESOURCE LOGIN \
        CREDENTIAL SECRET SHARE MODEL LIBRARY PROFILE CONNECTION CATALOG DEFAULT",
    modifiers: "GLOBAL LOCAL PUBLIC",
    settings: "role authorization transaction constraints names application_name query_tag *timeout*",
    storage: "COMMENT [=] _, TABLESPACE [=] _, ON COMMIT PRESERVE/DELETE ROWS, ON COMMIT DROP",
    attributes: "COMMENT _",
    elements: "PERIOD FOR ...",
    view_options: "",
    actions: "OWNER TO _, SET TABLESPACE _, ADD/DROP PERIOD ...",
    column_actions: "COMMENT _, RESTART ..., DROP IDENTITY ...",
};
