//! What must be known of built-in functions to tell a query's structure: which ones aggregate,
//! and what they return. Which of them are deterministic is data of the prelude.

use crate::Dialect;

const POSTGRES_AGGREGATES: &str = "any_value array_agg avg bit_and bit_or bit_xor bool_and bool_or \
    corr count covar_pop covar_samp every json_agg json_agg_strict json_arrayagg json_object_agg \
    json_objectagg jsonb_agg jsonb_agg_strict jsonb_object_agg max min mode percentile_cont \
    percentile_disc range_agg range_intersect_agg regr_avgx regr_avgy regr_count regr_intercept \
    regr_r2 regr_slope regr_sxx regr_sxy regr_syy stddev stddev_pop stddev_samp string_agg sum \
    var_pop var_samp variance xmlagg";
const SQLITE_AGGREGATES: &str = "avg count group_concat json_group_array json_group_object \
    jsonb_group_array jsonb_group_object median percentile string_agg sum total";

const MYSQL_AGGREGATES: &str = "avg bit_and bit_or bit_xor count group_concat json_arrayagg \
    json_objectagg max min st_collect std stddev stddev_pop stddev_samp sum var_pop var_samp variance";
const TSQL_AGGREGATES: &str = "approx_count_distinct avg checksum_agg count count_big json_arrayagg \
    json_objectagg max min product stdev stdevp string_agg sum var varp";
/// Oracle's and the warehouses', beyond PostgreSQL's.
const MORE_AGGREGATES: &str = "arbitrary arg_max arg_min argmax argmin array_concat_agg array_union_agg \
    array_unique_agg arrayagg bit_and_agg bit_or_agg bit_xor_agg bitand_agg bitor_agg bitxor_agg \
    booland_agg boolor_agg boolxor_agg checksum collect count_if count_star countif entropy favg first \
    fsum geomean group_concat hash_agg histogram hll json_group_array json_group_object kurtosis last \
    list listagg logical_and logical_or mad max_by mean median min_by object_agg product quantile \
    quantile_cont quantile_disc skew skewness sys_xmlagg variance_pop variance_samp wm_concat";

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

pub fn is_aggregate(dialect: Dialect, name: &str, arguments: usize) -> bool {
    match dialect {
        Dialect::Postgres => lists(POSTGRES_AGGREGATES, name),
        Dialect::Mysql => lists(MYSQL_AGGREGATES, name),
        Dialect::Tsql => lists(TSQL_AGGREGATES, name),
        Dialect::Sqlite => {
            lists(SQLITE_AGGREGATES, name) || lists("min max", name) && arguments == 1
        }
        _ => {
            lists(POSTGRES_AGGREGATES, name)
                || lists(MORE_AGGREGATES, name)
                || name.starts_with("approx_")
                || name.starts_with("stats_")
        }
    }
}

pub fn is_system_value(dialect: Dialect, name: &str) -> bool {
    dialect.system().has_value(name)
}

pub fn is_system_procedure(dialect: Dialect, parts: &[String]) -> bool {
    dialect.system().has_procedure(parts)
}

pub fn is_system_relation(dialect: Dialect, schema: Option<&str>, name: &str) -> bool {
    dialect.system().has_relation(schema, name)
}

/// The columns of a function in FROM. An empty name stands for the function's alias.
pub fn table_function_columns(dialect: Dialect, name: &str) -> Option<&'static str> {
    Some(match (dialect, name) {
        (Dialect::Sqlite, "json_each" | "json_tree") => {
            "key value type atom id parent fullkey path"
        }
        (Dialect::Sqlite, "generate_series") => "value",
        (Dialect::Sqlite, _) => return None,
        (Dialect::Tsql, "string_split" | "generate_series") => "value",
        (Dialect::Tsql, "openjson") => "key value type",
        (Dialect::Tsql, "containstable" | "freetexttable") => "key rank",
        (Dialect::Snowflake, "flatten") => "seq key path index value this",
        (Dialect::Snowflake, "split_to_table" | "strtok_split_to_table") => "seq index value",
        (Dialect::Duckdb, "range" | "generate_series" | "unnest") => "",
        _ if dialect != Dialect::Postgres => return None,
        (_, "aclexplode") => "grantor grantee privilege_type is_grantable",
        (_, "pg_options_to_table") => "option_name option_value",
        (_, "json_each" | "jsonb_each" | "json_each_text" | "jsonb_each_text" | "each") => {
            "key value"
        }
        _ if name.contains("_array_elements") && name.starts_with("json") => "value",
        _ if lists(
            "unnest generate_series generate_subscripts skeys svals json_object_keys jsonb_object_keys \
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
    } else if lists(
        "min max coalesce nullif greatest least abs first_value last_value lag lead",
        name,
    ) {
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
