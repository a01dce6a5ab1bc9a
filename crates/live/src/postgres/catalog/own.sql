-- The objects that a user defined, and those of extensions that they name. It precedes each query
-- of definitions. Those use only columns that every version from 12 on has.
WITH user_schema AS (
    SELECT oid FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
),
named AS (
    SELECT unnest(current_setting('dlx.named')::text[])
),
-- Any other member of an extension, or what another object's statement makes, such as a range's
-- constructor. A partitioned table's key columns are recorded as parts of that table.
implied AS (
    SELECT classid, objid FROM pg_depend
    WHERE objsubid = 0 AND (deptype = 'i' OR deptype = 'e' AND classid || '.' || objid NOT IN (TABLE named))
),
own_relation AS (
    SELECT c.tableoid AS catalog, c.oid, c.oid::regclass::text AS name, c.relkind,
           c.relpersistence, c.relispartition, c.relpartbound, c.reloptions,
           c.relrowsecurity, c.relforcerowsecurity
    FROM pg_class c
    WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm', 'S')
      AND c.relnamespace IN (TABLE user_schema)
      AND (c.tableoid, c.oid) NOT IN (TABLE implied)
),
-- The words that put a trigger or a rule in a state.
switch (state, words) AS (
    VALUES ('O'::"char", 'ENABLE'), ('D', 'DISABLE'), ('R', 'ENABLE REPLICA'), ('A', 'ENABLE ALWAYS')
),
collate_clause AS (
    SELECT oid, format(' COLLATE %s.%I', collnamespace::regnamespace, collname) AS clause
    FROM pg_collation
)
