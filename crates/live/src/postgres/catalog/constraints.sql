-- Defaults, constraints and indexes. They stand apart from their tables because they may call a
-- function that needs the table. What a partition has from its parent is left to the parent's
-- statement, unless the parent's index is invalid and so left out itself.
SELECT 1, d.tableoid, d.oid,
       format('ALTER TABLE ONLY %s ALTER COLUMN %I SET DEFAULT ', r.name, a.attname)
       || pg_get_expr(d.adbin, d.adrelid)
FROM own_relation r
JOIN pg_attrdef d ON d.adrelid = r.oid
JOIN pg_attribute a ON a.attrelid = r.oid AND a.attnum = d.adnum
WHERE a.attgenerated = ''

UNION ALL
SELECT CASE WHEN c.contype = 'f' THEN 6 WHEN r.relispartition THEN 3 ELSE 2 END, c.tableoid, c.oid,
       -- Without ONLY, a primary key would make the columns of inheriting tables NOT NULL.
       format('ALTER TABLE %s%s ADD CONSTRAINT %I ',
              CASE WHEN r.relkind = 'r' AND c.contype NOT IN ('c', 'n') THEN 'ONLY ' END, r.name, c.conname)
       || pg_get_constraintdef(c.oid)
       -- A foreign key whose triggers do not fire says nothing about the rows.
       || CASE WHEN c.contype = 'f' AND c.convalidated
                AND c.oid IN (SELECT tgconstraint FROM pg_trigger WHERE tgenabled IN ('D', 'R')) THEN ' NOT VALID' ELSE '' END
FROM own_relation r
JOIN pg_constraint c ON c.conrelid = r.oid
LEFT JOIN pg_index own_index ON own_index.indexrelid = c.conindid
LEFT JOIN pg_constraint parent ON parent.oid = c.conparentid
LEFT JOIN pg_index parent_index ON parent_index.indexrelid = parent.conindid
WHERE CASE c.contype
    WHEN 'c' THEN c.conislocal
    WHEN 'n' THEN c.conislocal AND (c.connoinherit OR NOT c.convalidated)
    WHEN 'f' THEN c.conparentid = 0
    WHEN 't' THEN false
    ELSE own_index.indisvalid AND parent_index.indisvalid IS NOT TRUE
    END

UNION ALL
SELECT CASE WHEN r.relispartition THEN 5 ELSE 4 END, r.catalog, i.indexrelid,
       -- The server prints ON ONLY for a partitioned table, even if every partition has the index.
       CASE WHEN r.relkind = 'p'
            THEN replace(pg_get_indexdef(i.indexrelid), ' ON ONLY ' || r.name || ' USING ', ' ON ' || r.name || ' USING ')
            ELSE pg_get_indexdef(i.indexrelid)
       END
FROM own_relation r
JOIN pg_index i ON i.indrelid = r.oid
LEFT JOIN pg_inherits link ON link.inhrelid = i.indexrelid
LEFT JOIN pg_index parent_index ON parent_index.indexrelid = link.inhparent
WHERE i.indisvalid AND i.indisready AND parent_index.indisvalid IS NOT TRUE
  AND (r.catalog, i.indexrelid) NOT IN (TABLE implied)
