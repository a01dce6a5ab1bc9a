-- dialect: postgres
-- Claims that depend on one part of an expression.

-- A running count starts at 1 only if its frame holds the row itself.
CREATE TABLE entry (id int PRIMARY KEY, g int NOT NULL, x int, a int NOT NULL, b int NOT NULL);
CREATE VIEW first_counted AS SELECT id, n FROM
  (SELECT id, count(*) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING) AS n FROM entry) e WHERE n <= 1;
-- holds first_counted: -> n
CREATE VIEW without_own_row AS SELECT id, n FROM
  (SELECT id, count(*) OVER (ORDER BY id ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS n FROM entry) e WHERE n <= 1;
-- fails without_own_row: -> n
CREATE VIEW without_peers AS SELECT id, n FROM
  (SELECT id, count(*) OVER (ORDER BY g RANGE UNBOUNDED PRECEDING EXCLUDE GROUP) AS n FROM entry) e WHERE n < 2;
-- fails without_peers: -> n
CREATE VIEW only_earlier AS SELECT id, n FROM
  (SELECT id, count(*) OVER (ORDER BY id ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING) AS n FROM entry) e WHERE n <= 1;
-- fails only_earlier: -> n
CREATE VIEW only_some AS SELECT id, n FROM
  (SELECT id, count(*) FILTER (WHERE x > 0) OVER (ORDER BY id) AS n FROM entry) e WHERE n <= 1;
-- fails only_some: -> n

-- Arithmetic has a value wherever its operands do, however deep it nests.
CREATE VIEW nested AS SELECT a * b + g + 1 AS sum, abs(a - b) + g AS gap, a * x + g AS open FROM entry;
-- filled nested: sum; gap
-- nullable nested: open

-- A test against all of no patterns is true of NULL. An OR rejects NULL only if each alternative does.
CREATE TABLE page (id int PRIMARY KEY, slug text UNIQUE);
CREATE TABLE banned (pattern text NOT NULL);
CREATE VIEW allowed AS SELECT slug, id FROM page WHERE slug NOT LIKE ALL (ARRAY(SELECT pattern FROM banned));
-- nokey allowed: slug
CREATE VIEW any_of_three AS SELECT slug FROM page WHERE slug = 'a' OR slug LIKE 'b%' OR length(slug) > 9;
-- key any_of_three: slug
CREATE VIEW or_by_id AS SELECT slug FROM page WHERE slug = 'a' OR slug LIKE 'b%' OR id > 9;
-- nokey or_by_id: slug

-- A comparison of rows is NULL if a field is.
CREATE VIEW compared AS SELECT (a, x) = (1, 2) AS pair, a = b AS plain FROM entry;
-- nullable compared: pair
-- filled compared: plain

-- A series has each value once, unless its step can stand still.
CREATE VIEW days AS SELECT generate_series(timestamp '2023-01-31', '2030-01-01', interval '1 day') AS d;
-- key days: d
CREATE VIEW stepped AS SELECT id, generate_series(1, g, a) AS n FROM entry;
-- key stepped: id, n
CREATE VIEW stuck AS SELECT generate_series(timestamp '2023-01-31', '2030-01-01', '1 month -28 days') AS d LIMIT 2;
-- nokey stuck: d
CREATE TABLE plan (id int PRIMARY KEY, every interval NOT NULL);
CREATE VIEW planned AS SELECT id, generate_series(timestamp '2023-01-31', '2030-01-01', every) AS d FROM plan LIMIT 9;
-- nokey planned: id, d

-- A setting is the same throughout a statement, unless a routine that the statement calls changes it.
CREATE FUNCTION remember(int) RETURNS text LANGUAGE sql AS $$SELECT set_config('app.id', $1::text, true)$$;
CREATE VIEW tenant AS SELECT id, current_setting('app.tenant') AS got FROM entry;
-- holds tenant: -> got
CREATE VIEW echoed AS SELECT remember(id) AS put, current_setting('app.id') AS got FROM entry;
-- fails echoed: -> got

-- For a composite, IS NOT NULL asks that no field be NULL, which NOT NULL does not promise.
CREATE TYPE spot AS (x int, y int);
CREATE TABLE pin (k int NOT NULL, at spot NOT NULL, n int);
CREATE UNIQUE INDEX ON pin (k) WHERE at IS NOT NULL;
-- nokey pin: k
CREATE VIEW placed AS SELECT k, n FROM pin WHERE at IS NOT NULL;
-- key placed: k
CREATE TABLE flag (k int NOT NULL, at int NOT NULL, n int);
CREATE UNIQUE INDEX ON flag (k) WHERE at IS NOT NULL;
-- key flag: k
