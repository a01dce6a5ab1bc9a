//! What must be known of built-in functions to tell a query's structure: which ones aggregate,
//! and what they return. Which of them are deterministic is data of the prelude.

use super::Dialect;

const POSTGRES_AGGREGATES: &str = "any_value array_agg avg bit_and bit_or bit_xor bool_and bool_or \
    corr count covar_pop covar_samp every json_agg json_agg_strict json_arrayagg json_object_agg \
    json_objectagg jsonb_agg jsonb_agg_strict jsonb_object_agg max min mode percentile_cont \
    percentile_disc range_agg range_intersect_agg regr_avgx regr_avgy regr_count regr_intercept \
    regr_r2 regr_slope regr_sxx regr_sxy regr_syy stddev stddev_pop stddev_samp string_agg sum \
    var_pop var_samp variance xmlagg";
const SQLITE_AGGREGATES: &str = "avg count group_concat json_group_array json_group_object \
    jsonb_group_array jsonb_group_object median percentile string_agg sum total";

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

pub fn is_aggregate(dialect: Dialect, name: &str, arguments: usize) -> bool {
    match dialect {
        Dialect::Postgres => lists(POSTGRES_AGGREGATES, name),
        Dialect::Sqlite => {
            lists(SQLITE_AGGREGATES, name) || lists("min max", name) && arguments == 1
        }
    }
}

/// Whether a bare word that names no column is one that the database supplies.
pub fn is_system_value(dialect: Dialect, name: &str) -> bool {
    match dialect {
        Dialect::Postgres => lists(
            "ctid xmin xmax cmin cmax tableoid current_role current_schema current_catalog system_user",
            name,
        ),
        Dialect::Sqlite => lists("rowid oid _rowid_", name),
    }
}

/// Whether a relation belongs to the database's own catalog.
pub fn is_system_relation(dialect: Dialect, schema: Option<&str>, name: &str) -> bool {
    match dialect {
        Dialect::Postgres => schema.map_or(name.starts_with("pg_"), |it| {
            lists("pg_catalog information_schema", it)
        }),
        Dialect::Sqlite => name.starts_with("sqlite_") || name.starts_with("pragma_"),
    }
}

/// The columns of a function in FROM. An empty name stands for the function's alias.
pub fn table_function_columns(dialect: Dialect, name: &str) -> Option<&'static str> {
    Some(match (dialect, name) {
        (Dialect::Sqlite, "json_each" | "json_tree") => {
            "key value type atom id parent fullkey path"
        }
        (Dialect::Sqlite, "generate_series") => "value",
        (Dialect::Sqlite, _) => return None,
        (_, "json_each" | "jsonb_each" | "json_each_text" | "jsonb_each_text" | "each") => {
            "key value"
        }
        _ if name.contains("_array_elements") && name.starts_with("json") => "value",
        _ if lists(
            "unnest generate_series generate_subscripts json_object_keys jsonb_object_keys \
             jsonb_path_query regexp_matches regexp_split_to_table string_to_table",
            name,
        ) =>
        {
            ""
        }
        _ => return None,
    })
}

/// The result type of a PostgreSQL function.
pub enum Returns {
    Named(&'static str),
    /// Text, if every argument's type is known: a collation would pass through.
    Text,
    /// The common type of its arguments.
    Argument,
    Unknown,
}

pub fn postgres_result(name: &str) -> Returns {
    if lists("count row_number rank dense_rank", name) {
        Returns::Named("int8")
    } else if lists("char_length strpos ntile", name) {
        Returns::Named("int4")
    } else if lists("min max coalesce nullif greatest least abs", name) {
        Returns::Argument
    } else if lists(
        "upper lower initcap btrim ltrim rtrim left right lpad rpad replace concat concat_ws \
         split_part md5 to_char format string_agg",
        name,
    ) {
        Returns::Text
    } else {
        Returns::Unknown
    }
}
