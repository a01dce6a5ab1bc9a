-- dialect: mysql
-- A stored column keeps the value that it had in its writer's time zone.
CREATE TABLE hit (ts timestamp NOT NULL, d date AS (date(ts)) STORED, n int, twice int AS (n * 2) STORED);
-- fails hit: ts -> d
-- holds hit: n -> twice
-- Under utf8mb4_roman_ci, i is j.
CREATE TABLE tagged (a int PRIMARY KEY);
CREATE VIEW roman AS SELECT 'i' AS k, a FROM tagged UNION ALL SELECT 'j', a FROM tagged;
-- nokey roman: k, a
-- MariaDB makes only one copy of a column NULL in a subtotal.
CREATE VIEW copied AS SELECT a, a AS again, count(*) AS n FROM tagged GROUP BY a WITH ROLLUP;
-- fails copied: a -> again; again -> a
