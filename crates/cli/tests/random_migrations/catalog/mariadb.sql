SELECT kind, owner, name, part FROM (
  SELECT IF(table_type = 'VIEW', 'view', 'table') AS kind, table_name AS owner, '' AS name, '' AS part, 0 AS place
    FROM information_schema.tables WHERE table_schema = database()
  UNION ALL SELECT 'column', table_name, '', column_name, ordinal_position
    FROM information_schema.columns WHERE table_schema = database()
  UNION ALL SELECT 'not null', table_name, '', column_name, 0
    FROM information_schema.columns WHERE table_schema = database() AND is_nullable = 'NO'
  UNION ALL SELECT 'index', table_name, lower(index_name), '', 0
    FROM information_schema.statistics WHERE table_schema = database() AND seq_in_index = 1
  UNION ALL SELECT 'key', table_name, lower(index_name), column_name, 0
    FROM information_schema.statistics WHERE table_schema = database() AND NOT non_unique
  UNION ALL SELECT 'constraint', table_name, lower(constraint_name), '', 0
    FROM information_schema.table_constraints WHERE table_schema = database()
) AS catalog
ORDER BY place, kind, owner, name, part
