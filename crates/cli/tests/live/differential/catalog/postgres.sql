-- base, derived, attr, references, foreign_key_action, trigger, fires, func, view reads, view calls, view uses_column
WITH prefix AS (
    SELECT oid, CASE nspname WHEN 'public' THEN '' ELSE nspname || '.' END AS text
    FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
),
relation AS (
    SELECT c.oid, prefix.text || relname AS name, relkind IN ('v', 'm') AS is_view
    FROM pg_class c JOIN prefix ON prefix.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'f', 'v', 'm')
      AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = c.tableoid AND objid = c.oid AND deptype = 'e')
),
routine AS (
    SELECT p.oid, prefix.text || proname AS name, pronargs
    FROM pg_proc p JOIN prefix ON prefix.oid = pronamespace
    WHERE NOT EXISTS (SELECT FROM pg_depend WHERE classid = p.tableoid AND objid = p.oid AND deptype IN ('e', 'i'))
),
attribute AS (
    SELECT r.*, attnum, attname, row_number() OVER (PARTITION BY r.oid ORDER BY attnum) AS position
    FROM relation r JOIN pg_attribute ON attrelid = r.oid AND attnum > 0 AND NOT attisdropped
),
-- A key to a partitioned table has a copy for each partition, which is no key of its own.
foreign_key AS (
    SELECT child.name AS child, parent.name AS parent, confdeltype, confupdtype,
           EXISTS (SELECT FROM pg_constraint o WHERE o.oid = k.conparentid AND o.confrelid <> k.confrelid) AS is_copy
    FROM pg_constraint k JOIN relation child ON child.oid = conrelid JOIN relation parent ON parent.oid = confrelid
    WHERE contype = 'f'
),
user_trigger AS (
    SELECT r.name, tgname, tgtype, tgenabled FROM pg_trigger JOIN relation r ON r.oid = tgrelid
    WHERE NOT tgisinternal
),
view_need AS (
    SELECT v.name, d.refclassid, d.refobjid, d.refobjsubid
    FROM relation v
    JOIN pg_rewrite w ON w.ev_class = v.oid AND w.rulename = '_RETURN'
    JOIN pg_depend d ON d.classid = w.tableoid AND d.objid = w.oid AND d.refobjid <> v.oid
)
SELECT concat_ws(E'\t', VARIADIC fact) FROM (
    SELECT ARRAY[CASE WHEN is_view THEN 'derived' ELSE 'base' END, name,
                 (SELECT count(*) FROM pg_attribute WHERE attrelid = r.oid AND attnum > 0 AND NOT attisdropped)::text]
    FROM relation r
    UNION SELECT ARRAY['attr', name, position::text, attname::text] FROM attribute
    UNION SELECT ARRAY['references', child, parent] FROM foreign_key
    UNION SELECT ARRAY['foreign_key_action', child, parent, event,
                       CASE action WHEN 'c' THEN 'cascade' WHEN 'n' THEN 'set_null' WHEN 'd' THEN 'set_default'
                                   WHEN 'r' THEN 'restrict' ELSE 'no_action' END]
    FROM foreign_key, LATERAL (VALUES ('delete', confdeltype), ('update', confupdtype)) AS on_event (event, action)
    WHERE NOT is_copy
    UNION SELECT ARRAY['trigger', name, tgname::text] FROM user_trigger
    UNION SELECT ARRAY['fires', name, tgname::text,
                       CASE WHEN tgtype & 2 <> 0 THEN 'before' WHEN tgtype & 64 <> 0 THEN 'instead_of' ELSE 'after' END, event]
    FROM user_trigger
    JOIN (VALUES (4, 'insert'), (8, 'delete'), (16, 'update'), (32, 'truncate')) AS flag (mask, event) ON tgtype & mask <> 0
    WHERE tgenabled <> 'D'
    UNION SELECT ARRAY['func', name, pronargs::text] FROM routine
    UNION SELECT ARRAY['view reads', v.name, r.name]
    FROM view_need v JOIN relation r ON refclassid = 'pg_class'::regclass AND refobjid = r.oid
    UNION SELECT ARRAY['view calls', v.name, f.name]
    FROM view_need v JOIN routine f ON refclassid = 'pg_proc'::regclass AND refobjid = f.oid
    UNION SELECT ARRAY['view uses_column', v.name, a.name, attname::text]
    FROM view_need v JOIN attribute a ON refclassid = 'pg_class'::regclass AND refobjid = a.oid AND refobjsubid = attnum
) AS facts (fact);
