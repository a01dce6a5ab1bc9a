WITH tables AS (SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'),
columns AS (SELECT t.name AS owner, c.* FROM tables t, pragma_table_xinfo(t.name) c),
indexes AS (SELECT t.name AS owner, i.* FROM tables t, pragma_index_list(t.name) i),
rowids AS (
  SELECT owner, name FROM columns c
  WHERE pk AND NOT EXISTS (SELECT 1 FROM indexes i WHERE i.owner = c.owner AND origin = 'pk')
)
SELECT type, name, '', '', 0 FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite%'
UNION ALL SELECT 'column', owner, '', name, cid FROM columns
UNION ALL SELECT 'not null', owner, '', name, 0 FROM columns WHERE "notnull"
UNION ALL SELECT 'not null', owner, '', name, 0 FROM rowids
UNION ALL SELECT 'key', owner, 'rowid', name, 0 FROM rowids
UNION ALL SELECT 'index', owner, name, '', 0 FROM indexes WHERE origin = 'c'
UNION ALL SELECT 'unique', owner, name, '', 0 FROM indexes WHERE "unique"
UNION ALL SELECT 'key', owner, i.name, c.name, 0 FROM indexes i, pragma_index_info(i.name) c
  WHERE "unique" AND NOT partial AND NOT EXISTS (SELECT 1 FROM pragma_index_info(i.name) WHERE cid < 0)
ORDER BY 5, 1, 2, 3, 4
