-- dialect: snowflake
CREATE TABLE t (x INT, day INT, arr ARRAY);
-- A lambda's parameter hides a column, and only inside the lambda.
CREATE VIEW a AS SELECT FILTER(arr, x -> x > 1) AS o, TRANSFORM(arr, y INT -> y + x) AS p FROM t;
-- answers lineage(a,C,_,S): o arr; p arr; p x
CREATE VIEW leaky AS SELECT FILTER(arr, y -> y > 1) AS o, y FROM t;
CREATE VIEW b AS SELECT OBJECT_CONSTRUCT(*) AS o, HASH(* EXCLUDE (x, arr)) AS h, COUNT(*) OVER () AS n FROM t;
-- answers lineage(b,C,_,S): o x; o day; o arr; h day
CREATE VIEW c AS SELECT DATEADD(day, x, CURRENT_DATE) AS o, DATEADD('day', day, CURRENT_DATE) AS p FROM t;
-- answers lineage(c,C,_,S): o x; p day
CREATE VIEW d AS SELECT * ILIKE '%a%' FROM t;
-- answers attr(d,_,C): day; arr
CREATE VIEW e AS SELECT $2 AS o, t.$1 + 1 AS p FROM t;
-- answers lineage(e,C,_,S): o day; p x
-- answers opaque(O,_): leaky
