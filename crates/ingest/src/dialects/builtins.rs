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

/// Whether a bare word that names no column is one that the database supplies.
pub fn is_system_value(dialect: Dialect, name: &str) -> bool {
    match dialect {
        Dialect::Postgres => lists(
            "ctid xmin xmax cmin cmax tableoid current_role current_schema current_catalog system_user",
            name,
        ),
        Dialect::Sqlite => lists("rowid oid _rowid_ docid rank", name),
        Dialect::Mysql => {
            name.starts_with('@')
                || lists(
                    "_rowid current_user current_role utc_date utc_time utc_timestamp row_start row_end",
                    name,
                )
        }
        Dialect::Tsql => {
            name.starts_with(['@', '$'])
                || lists(
                    "current_user session_user system_user user identitycol rowguidcol",
                    name,
                )
        }
        Dialect::Oracle | Dialect::Snowflake => {
            name.starts_with("metadata$")
                || lists(
                    "rownum rowid level sysdate systimestamp user uid nextval currval dbtimezone sessiontimezone \
             ora_rowscn connect_by_isleaf connect_by_iscycle column_value object_value object_id current_user true false",
                    name,
                )
        }
        // sqlparser reads `ARRAY<STRING>[]` as comparisons of names.
        Dialect::Bigquery => {
            name.starts_with(['@', '_'])
                || lists(
                    "current_datetime array string bytes bool int64 float64 numeric date datetime timestamp json",
                    name,
                )
        }
        _ => lists("rowid current_user current_schema", name),
    }
}

/// Whether a procedure that the schema lacks is one of the database's own.
pub fn is_system_procedure(dialect: Dialect, parts: &[String]) -> bool {
    let prefixes: &[&str] = match dialect {
        Dialect::Tsql => &["sp_", "xp_"],
        Dialect::Oracle => &[
            "dbms_",
            "utl_",
            "apex_",
            "owa_",
            "htp",
            "ctx_",
            "raise_application_error",
        ],
        _ => &["pg_", "system$"],
    };
    parts.iter().any(|part| {
        lists("sys msdb mysql bq", part) || prefixes.iter().any(|it| part.starts_with(it))
    })
}

/// Whether a relation belongs to the database's own catalog.
pub fn is_system_relation(dialect: Dialect, schema: Option<&str>, name: &str) -> bool {
    match dialect {
        Dialect::Postgres => schema.map_or(name.starts_with("pg_"), |it| {
            lists("pg_catalog information_schema", it)
        }),
        Dialect::Sqlite => name.starts_with("sqlite_") || name.starts_with("pragma_"),
        _ if schema.is_some_and(|it| it.split('.').any(|part| part == "information_schema")) => {
            true
        }
        Dialect::Mysql => schema.is_some_and(|it| lists("mysql performance_schema sys", it)),
        Dialect::Tsql => {
            let is_own = |it: &str| {
                it.split('.')
                    .any(|part| lists("sys master msdb tempdb", part))
            };
            schema.is_some_and(is_own)
                || name.starts_with("sys") && schema.is_none_or(|it| it == "dbo")
        }
        Dialect::Oracle => {
            let prefixes = [
                "all_", "user_", "dba_", "cdb_", "nls_", "v$", "gv$", "session_",
            ];
            schema.map_or(prefixes.iter().any(|it| name.starts_with(it)), |it| {
                lists("sys system", it)
            })
        }
        Dialect::Snowflake => schema.is_some_and(|it| it.starts_with("snowflake.")),
        Dialect::Bigquery => false,
        _ => name.starts_with("duckdb_") || name.starts_with("pg_"),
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
