WITH relations AS MATERIALIZED (
  SELECT c.oid, relname::text AS owner, relkind
  FROM pg_depend d JOIN pg_class c ON c.oid = objid AND classid = 'pg_class'::regclass
  WHERE refclassid = 'pg_namespace'::regclass AND refobjid = current_schema()::regnamespace AND relkind IN ('r', 'p', 'v')
),
columns AS MATERIALIZED (
  SELECT r.*, attname::text, attnum, attnotnull FROM relations r,
    LATERAL (SELECT * FROM pg_attribute WHERE attrelid = r.oid AND attnum > 0 AND NOT attisdropped OFFSET 0) a
),
indexes AS MATERIALIZED (
  SELECT r.*, i.*, indexrelid::regclass::text AS name FROM relations r JOIN pg_index i ON indrelid = r.oid
)
SELECT CASE relkind WHEN 'v' THEN 'view' WHEN 'p' THEN 'partitioned' ELSE 'table' END, owner, '', '', 0 FROM relations
UNION ALL SELECT 'column', owner, '', attname, attnum FROM columns
UNION ALL SELECT 'not null', owner, '', attname, 0 FROM columns WHERE attnotnull
UNION ALL SELECT 'index', owner, name, '', 0 FROM indexes
UNION ALL SELECT 'unique', owner, name, '', 0 FROM indexes WHERE indisunique
UNION ALL SELECT 'constraint', owner, conname::text, '', 0 FROM relations r JOIN pg_constraint ON conrelid = r.oid
UNION ALL SELECT 'key', i.owner, name, attname, 0 FROM indexes i JOIN columns c USING (oid)
  WHERE indisunique AND indpred IS NULL AND indexprs IS NULL AND attnum = ANY ((indkey::int2[])[0:indnkeyatts - 1])
ORDER BY 5, 1, 2, 3, 4
