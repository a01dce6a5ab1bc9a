//! The tables in which FTS and R*Tree tables keep their data. SQLite tells them by their names
//! alone, but a name that a table's options leave unused may well be the user's.

/// The ends of the names of the tables that a statement's module has made.
pub fn suffixes(statement: &str) -> Vec<&'static str> {
    let statement = statement.to_ascii_lowercase();
    let bare = statement.replace(['"', '\'', '`', '[', ']'], " ");
    let words = Vec::from_iter(
        bare.replace(['(', ')'], " , ")
            .replace(',', " , ")
            .replace('=', " = ")
            .split_whitespace()
            .map(str::to_owned),
    );
    let module = words
        .windows(2)
        .find(|it| it[0] == "using")
        .map_or("", |it| &it[1]);
    let option = |name: &str| {
        words
            .windows(4)
            .find(|it| it[..3] == [",", name, "="])
            .map(|it| it[3].as_str())
    };
    let has_content = option("content").is_none() || option("contentless_unindexed") == Some("1");
    let tables: &[_] = match module {
        "fts3" => &[("content", true), ("segments", true), ("segdir", true)],
        "fts4" => &[
            ("content", has_content),
            ("segments", true),
            ("segdir", true),
            ("stat", true),
            ("docsize", option("matchinfo").is_none()),
        ],
        "fts5" => &[
            ("content", has_content),
            ("data", true),
            ("idx", true),
            ("config", true),
            ("docsize", option("columnsize") != Some("0")),
        ],
        "rtree" | "rtree_i32" | "geopoly" => &[("node", true), ("parent", true), ("rowid", true)],
        _ => &[],
    };
    tables.iter().filter(|it| it.1).map(|it| it.0).collect()
}
