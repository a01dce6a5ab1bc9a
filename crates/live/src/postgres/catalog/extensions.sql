-- Notes in the setting dlx.named the objects of extensions that the user's objects name, and those
-- that these need in turn. They are written out like the user's own, which a dump does not do.
WITH RECURSIVE
-- An overload of a built-in would be taken for the only function of its name.
overload AS (
    SELECT tableoid, oid FROM pg_proc WHERE oid >= 16384 AND proname IN (SELECT proname FROM pg_proc WHERE oid < 16384)
),
need (catalog, id, other_catalog, other, is_part) AS (
    SELECT classid, objid, refclassid, refobjid, deptype = 'i' OR deptype = 'a' AND classid <> 'pg_class'::regclass
    FROM pg_depend
    WHERE objid >= 16384 AND refobjid >= 16384
      AND refclassid IN ('pg_class'::regclass, 'pg_type'::regclass, 'pg_proc'::regclass)
      AND (refclassid, refobjid) NOT IN (TABLE overload)
      -- The functions of base types and of operator classes are of no interest.
      AND classid NOT IN ('pg_amproc'::regclass, 'pg_amop'::regclass)
      AND (classid, refclassid) <> ('pg_type'::regclass, 'pg_proc'::regclass)
),
member (catalog, id) AS (
    SELECT classid, objid FROM pg_depend WHERE deptype = 'e' AND objid >= 16384
),
-- With their rules, constraints and row types.
packaged (catalog, id) AS (
    TABLE member
    UNION
    SELECT d.classid, d.objid FROM packaged JOIN pg_depend d ON (d.refclassid, d.refobjid) = (catalog, id)
    WHERE d.deptype = 'i' OR d.deptype = 'a' AND d.classid <> 'pg_class'::regclass
),
-- The server does not track what a body names.
word (text, is_called) AS (
    SELECT DISTINCT found[1]::name, found[2] IS NOT NULL
    FROM pg_proc p, regexp_matches(lower(prosrc), '(\w+)"?(\s*\()?', 'g') AS found
    WHERE EXISTS (TABLE member) AND p.oid >= 16384 AND (p.tableoid, p.oid) NOT IN (TABLE member)
),
named (catalog, id) AS (
    SELECT other_catalog, other FROM need
    WHERE (catalog, id) NOT IN (TABLE packaged) AND (other_catalog, other) IN (TABLE packaged)
    UNION SELECT tableoid, oid FROM pg_class WHERE (tableoid, oid) IN (TABLE member) AND lower(relname) IN (SELECT text FROM word)
    UNION SELECT tableoid, oid FROM pg_type WHERE (tableoid, oid) IN (TABLE member) AND lower(typname) IN (SELECT text FROM word)
    UNION SELECT tableoid, oid FROM pg_proc WHERE (tableoid, oid) IN (TABLE member) AND lower(proname) IN (SELECT text FROM word WHERE is_called)
        AND (tableoid, oid) NOT IN (TABLE overload)
    UNION
    SELECT other_catalog, other FROM named
    JOIN (SELECT catalog, id, other_catalog, other FROM need
          UNION ALL SELECT other_catalog, other, catalog, id FROM need WHERE is_part) AS step USING (catalog, id)
)
SELECT set_config('dlx.named', ARRAY(SELECT catalog || '.' || id FROM (TABLE named INTERSECT TABLE member) AS wanted)::text, true)
