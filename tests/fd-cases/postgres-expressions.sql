-- dialect: postgres
CREATE TABLE code (c varchar(9) PRIMARY KEY, n int, at timestamp NOT NULL);
-- N'a' is a char, so a varchar column is compared without its trailing blanks.
CREATE VIEW just_a AS SELECT c, n FROM code WHERE c = N'a';
-- fails just_a: -> n
CREATE VIEW just_b AS SELECT c, n FROM code WHERE c IN ('b'::char(3));
-- fails just_b: -> n
CREATE VIEW clock AS SELECT at::time AS t, at::date AS d FROM code;
-- nullable clock: t
CREATE VIEW joined AS SELECT concat(VARIADIC NULL::text[]) AS z, concat(c, n) AS y FROM code;
-- nullable joined: z
-- filled joined: y
-- A cast that does nothing is dropped, so these are one grouping column, and the subtotals repeat.
CREATE TABLE sale (city text NOT NULL, d date NOT NULL);
CREATE VIEW rolled AS SELECT city, city::text AS label, count(*) AS n FROM sale GROUP BY ROLLUP (city, city::text);
-- nokey rolled: city, label
CREATE VIEW repeated AS SELECT city, generate_series(1, 2) / 3 AS n, unnest(array_agg(d)) AS d FROM sale GROUP BY city;
-- nokey repeated: city; city, n
-- unnest of composites has a column for each field, so the second name is not the ordinality.
CREATE TYPE part AS (sku int, qty int);
CREATE TABLE basket (id int PRIMARY KEY, parts part[], tags text[], own basket_like[]);
CREATE VIEW basket_part AS SELECT id, l.qty, l.nth FROM basket, unnest(parts) WITH ORDINALITY l(sku, qty, nth);
-- nokey basket_part: id, qty
-- key basket_part: id, nth
CREATE VIEW basket_tag AS SELECT id, l.nth FROM basket, unnest(tags) WITH ORDINALITY l(tag, nth);
-- key basket_tag: id, nth
CREATE VIEW basket_other AS SELECT id, l.b FROM basket, unnest(own) WITH ORDINALITY l(a, b);
-- nokey basket_other: id, b
-- A function's result does not keep to the scale of its type.
CREATE FUNCTION price(int) RETURNS numeric(5, 2) IMMUTABLE LANGUAGE sql AS 'SELECT round(1, $1)';
CREATE VIEW priced AS SELECT p, p::text AS shown FROM (SELECT price(n) AS p FROM code) q;
-- fails priced: p -> shown
-- An overload with as many arguments does not hide the built-in; an operator may return a set.
CREATE FUNCTION regexp_split_to_table(int, int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT 1';
CREATE VIEW words AS SELECT c, regexp_split_to_table(c, ' ') AS word FROM code;
-- nokey words: c
CREATE FUNCTION upto(int, int) RETURNS SETOF int IMMUTABLE LANGUAGE sql AS 'SELECT generate_series($1, $2)';
CREATE OPERATOR ### (LEFTARG = int, RIGHTARG = int, FUNCTION = upto);
CREATE VIEW steps AS SELECT c, n ### 3 AS step FROM code;
-- nokey steps: c
CREATE FUNCTION twice(code) RETURNS SETOF int IMMUTABLE LANGUAGE sql AS 'VALUES (1), (2)';
CREATE VIEW attribute AS SELECT c, code.twice FROM code;
-- nokey attribute: c
-- The schema's own = beats the built-in one for its types alone, and its own cast may give NULL.
CREATE FUNCTION same(varchar, varchar) RETURNS bool IMMUTABLE LANGUAGE sql AS 'SELECT lower($1::text) = lower($2::text)';
CREATE OPERATOR = (LEFTARG = varchar, RIGHTARG = varchar, FUNCTION = same);
CREATE TABLE note (id int PRIMARY KEY, c varchar, body text NOT NULL);
CREATE VIEW weighed AS SELECT id, n FROM note JOIN code ON code.c = note.c;
-- nokey weighed: id
CREATE VIEW merged AS SELECT id, n FROM note JOIN code USING (c);
-- nokey merged: id
CREATE VIEW listed AS SELECT c, n FROM code WHERE c IN ('a');
-- fails listed: -> n
CREATE VIEW by_number AS SELECT code.c, id FROM code JOIN note ON note.id = code.n;
-- key by_number: c
CREATE FUNCTION lenient(text) RETURNS int IMMUTABLE LANGUAGE sql AS $$SELECT CASE WHEN $1 ~ '^[0-9]+$' THEN int4in(textout($1)) END$$;
CREATE CAST (text AS int) WITH FUNCTION lenient(text);
CREATE VIEW parsed AS SELECT body::int AS n FROM note;
-- nullable parsed: n
-- PostgreSQL lets a parent's primary key stand for its columns, though an heir may repeat it.
CREATE TABLE parent (id int PRIMARY KEY, x int NOT NULL);
CREATE VIEW least_of AS SELECT x, min(x) AS m FROM parent GROUP BY id;
CREATE TABLE heir () INHERITS (parent);
-- fails least_of: x -> m; m -> x
