//! How a script falls into statements, and what a session keeps between them.

/// What hides a semicolon.
pub struct Quoting {
    /// The opening marks.
    pub names: &'static str,
    pub strings: &'static str,
    /// Whether a backslash in a string escapes the next character.
    pub has_escapes: bool,
    /// `E'a\'b'`
    pub has_escape_strings: bool,
    /// `$tag$a$tag$`
    pub has_dollar_quotes: bool,
    /// `'''a'''`
    pub has_triple_quotes: bool,
    /// `q'[a]'`
    pub has_alternative_quotes: bool,
    /// Besides `--`.
    pub line_comments: &'static [&'static str],
    pub dashes_need_blank: bool,
    pub nests_comments: bool,
    /// Whether the server runs what stands in `/*!50001 … */`.
    pub has_version_comments: bool,
    /// The marks that may start a word, and those that may stand inside one.
    pub word_starts: &'static str,
    pub word_insides: &'static str,
}

impl Quoting {
    pub const BASE: Self = Self {
        names: "\"",
        strings: "'",
        has_escapes: false,
        has_escape_strings: false,
        has_dollar_quotes: false,
        has_triple_quotes: false,
        has_alternative_quotes: false,
        line_comments: &[],
        dashes_need_blank: false,
        nests_comments: false,
        has_version_comments: false,
        word_starts: "",
        word_insides: "$",
    };
}

/// The program that scripts are written for, and whose commands they may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Client {
    /// One without commands.
    Plain,
    Psql,
    Mysql,
    DotCommands,
    Sqlcmd,
    SqlPlus,
    SnowSql,
}

/// Where procedural code may stand outside a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blocks {
    None,
    /// In a routine's BEGIN ATOMIC. Any other is in a string, as that of DO is.
    Atomic,
    InTriggers,
    /// In BEGIN … END, in a body or in the script.
    Compound,
    /// As `Compound`, and IF or a loop needs no block around it.
    CompoundOrControl,
    /// Anywhere. The client sends whole batches.
    Batches,
    /// In a body or a block that runs up to a line with a slash.
    UpToSlash,
}

impl Blocks {
    /// Whether the script itself has variables and control statements.
    pub fn stand_in_scripts(self) -> bool {
        !matches!(self, Self::None | Self::Atomic | Self::InTriggers)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transactions {
    /// ROLLBACK does not undo DDL.
    WithoutDdl,
    Flat,
    /// Each BEGIN needs its COMMIT, and only the outermost counts.
    Counted,
}

pub struct Session {
    pub client: Client,
    pub blocks: Blocks,
    pub transactions: Transactions,
    /// Whether a caught error undoes the statements before it in its block.
    pub handlers_roll_back: bool,
    /// The phrases before a string that is run as SQL.
    pub dynamic_sql: &'static [&'static str],
    pub select_into_creates: bool,
    /// Whether SET with a bare name gives a variable its value, and is no setting.
    pub set_assigns: bool,
    /// The system tables in which an UPDATE or DELETE changes the schema.
    pub writable_catalogs: &'static str,
    /// The setting by which `x = NULL` means `x IS NULL`, and whether it must be on for that.
    pub null_equality: Option<(&'static str, bool)>,
    /// The settings that say which value a literal stands for.
    pub literal_settings: &'static str,
    /// The settings that give later tables their collation.
    pub collation_settings: &'static str,
    /// The words that make a harmless setting change what queries mean.
    pub doubtful_values: &'static str,
    /// Whether a setting of the database or of a role holds in later sessions.
    pub inherits_settings: bool,
}

impl Session {
    pub const BASE: Self = Self {
        client: Client::Plain,
        blocks: Blocks::None,
        transactions: Transactions::WithoutDdl,
        handlers_roll_back: false,
        dynamic_sql: &["EXECUTE IMMEDIATE"],
        select_into_creates: false,
        set_assigns: false,
        writable_catalogs: "",
        null_equality: None,
        literal_settings: "timezone time time_zone",
        collation_settings: "",
        doubtful_values: "",
        inherits_settings: false,
    };
}
