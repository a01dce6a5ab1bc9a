//! The names under which constructs that sqlparser's tree lacks reach the binder. No script can
//! mean them, as they hold a character that no input has.

/// The field of `(row).*`.
pub const ALL_FIELDS: &str = "\0*";
/// A function of words that may or may not be columns. Its value is unknown.
pub const MAYBE: &str = "\0maybe";
/// A function that stands for an expression that could not be parsed.
pub const UNREAD: &str = "\0unread";
/// An operator or condition that was parsed, and whose value is unknown. The first argument is a
/// string that says what was there, and the others are its operands.
pub const OPERATION: &str = "\0operation";
/// The last PARTITION BY or ORDER BY item of a window whose frame leaves rows out. Its argument is
/// 'current_row', 'group' or 'ties'.
pub const EXCLUDE: &str = "\0exclude";

/// The whole condition of a FULL JOIN that pairs rows by their position.
pub const POSITIONAL: &str = "\0positional";
/// The last name in the USING of an ASOF join. The column before it is merged, but is not equal on
/// the two sides, and not every pair that matches is kept.
pub const NEAREST: &str = "\0nearest";

/// A table function whose first argument is a list of the names of its columns.
pub const COLUMNS: &str = "\0columns";
/// A table function that puts the columns of its arguments side by side.
pub const ROWS_FROM: &str = "\0rows from";
/// A table function that reads files. Its columns are unknown.
pub const FILES: &str = "\0files";
/// A table function that reads the table whose name its argument has at run time.
pub const NAMED_TABLE: &str = "\0named table";
/// The only argument of a table whose past rows are read.
pub const HISTORY: &str = "\0history";

/// A CTE whose other columns are added to the one before it.
pub const ADDED_COLUMNS: &str = "\0added";
/// The alias in `… BY NAME SELECT * FROM (right side) AS alias`, where only the columns that both
/// sides have are kept.
pub const SHARED_COLUMNS: &str = "\0shared";
/// The same, where only the columns of the left side are kept.
pub const LEFT_COLUMNS: &str = "\0left";
