-- dialect: duckdb
CREATE TABLE doc (id int PRIMARY KEY, g int NOT NULL, x int, body text NOT NULL);

-- JSON's null becomes NULL when it is cast.
CREATE VIEW parsed AS SELECT body::JSON::int AS n, id::text AS label FROM doc;
-- nullable parsed: n
-- filled parsed: label

-- The first value that is not NULL may lie beyond the frames of the first rows.
CREATE VIEW firsts AS SELECT g, first_value(x) OVER (PARTITION BY g ORDER BY id) AS plain,
  first_value(x IGNORE NULLS) OVER (PARTITION BY g ORDER BY id) AS found FROM doc;
-- holds firsts: g -> plain
-- fails firsts: g -> found

-- An ORDER BY among the arguments ranks rows that are peers in the window.
CREATE VIEW ranked AS SELECT g, rank(ORDER BY x) OVER (PARTITION BY g) AS place FROM doc;
-- fails ranked: g -> place
