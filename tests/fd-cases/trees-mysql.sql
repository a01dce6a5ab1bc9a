-- dialect: mysql
-- A stored column keeps the value that it had in its writer's time zone.
CREATE TABLE hit (ts timestamp NOT NULL, d date AS (date(ts)) STORED, n int, twice int AS (n * 2) STORED);
-- fails hit: ts -> d
-- holds hit: n -> twice
