-- dialect: duckdb
CREATE TABLE item (id bigint PRIMARY KEY, kind varchar, body text NOT NULL, spot STRUCT(x int, y int), tags int[], doc json);
-- An argument `column = value` is a comparison.
CREATE VIEW flags AS SELECT id, kind, coalesce(kind = 'food', false) AS is_food, if(kind = 'drink', 1, 0) AS drinks FROM item;
-- holds flags: kind -> is_food; kind -> drinks
-- fails flags: -> is_food; -> drinks
-- An arrow is a lambda only where the function takes one.
CREATE VIEW arrows AS SELECT id, tags, coalesce(doc -> 'a', '1') AS part, list_transform(tags, kind -> kind + id) AS moved FROM item;
-- fails arrows: -> part; tags -> moved
-- JSON null casts to NULL, and a literal of more than 38 digits is a DOUBLE.
CREATE VIEW parsed AS SELECT body::JSON::int AS n, id::hugeint AS wide, id::varchar AS label FROM item;
-- nullable parsed: n
-- key parsed: wide; label
CREATE VIEW near AS SELECT id FROM item WHERE id = 9007199254740992.000000000000000000000000000;
-- fails near: -> id
CREATE VIEW narrowed AS SELECT id::float AS rough, (id / 2)::int AS half, id::decimal AS short FROM item;
-- nokey narrowed: rough; half
-- unnest of a struct is several columns.
CREATE VIEW spread AS SELECT a, b, c FROM (SELECT unnest(spot), id FROM item) q(a, b, c);
-- nullable spread: b
-- key spread: c
CREATE VIEW chained AS SELECT id, kind, kind.upper() AS loud, tags.unnest() AS tag FROM item;
-- nokey chained: id
-- holds chained: kind -> loud
CREATE VIEW each_column AS SELECT COLUMNS('^(id|kind)$') FROM item WHERE COLUMNS(['kind']) IS NOT NULL;
-- key each_column: id
-- filled each_column: kind
CREATE VIEW by_name AS SELECT id, 1 AS side FROM item UNION ALL BY NAME SELECT 2 AS side, id, kind FROM item;
-- key by_name: id, side
-- nokey by_name: id

CREATE TABLE sale (id int PRIMARY KEY, shop int NOT NULL, amount int NOT NULL);
-- GROUP BY ALL leaves constants out, and adds the columns of HAVING.
CREATE VIEW label AS SELECT 'x' AS c FROM sale GROUP BY ALL;
-- nokey label: c
CREATE VIEW busy AS SELECT shop, count(*) AS n FROM sale GROUP BY ALL HAVING amount > 0;
-- nokey busy: shop
CREATE VIEW total AS SELECT 'all' AS c, sum(amount) AS s FROM sale WHERE amount > 99 GROUP BY ALL;
-- nullable total: s
CREATE VIEW per_shop AS SELECT 'all' AS c, shop, sum(amount) AS s FROM sale GROUP BY ALL HAVING shop > 0 AND count(*) > 1;
-- key per_shop: shop
CREATE VIEW rolled AS SELECT shop, shop::int AS same, count(*) AS n FROM sale GROUP BY ROLLUP (shop, shop::int);
-- nokey rolled: shop, same
CREATE VIEW series AS SELECT shop, unnest([1, 1]) AS n FROM sale GROUP BY shop;
-- nokey series: shop; shop, n

-- A recursive UNION compares bytes, so it keeps both 'x' and 'X'.
CREATE TABLE link (a varchar COLLATE NOCASE, b varchar COLLATE NOCASE, m int, n int);
CREATE VIEW reached AS WITH RECURSIVE q AS (SELECT a FROM link UNION SELECT b FROM q JOIN link USING (a)) SELECT * FROM q;
-- nokey reached: a
CREATE VIEW numbered AS WITH RECURSIVE q AS (SELECT m FROM link UNION SELECT n FROM q JOIN link USING (m)) SELECT * FROM q;
-- key numbered: m

-- A generated column takes the collation of its expression, under which 'x' and 'X' are one value.
CREATE TABLE taken (copy varchar AS (name), name varchar COLLATE NOCASE);
CREATE VIEW taken_code AS SELECT copy, ascii(copy) AS code FROM taken;
-- fails taken_code: copy -> code
CREATE TABLE given (name varchar, copy varchar AS (name COLLATE NOCASE));
CREATE VIEW given_code AS SELECT copy, ascii(copy) AS code FROM given;
-- fails given_code: copy -> code
CREATE TABLE bytewise (name varchar, copy varchar AS (name));
CREATE VIEW bytewise_code AS SELECT copy, ascii(copy) AS code FROM bytewise;
-- holds bytewise_code: copy -> code
