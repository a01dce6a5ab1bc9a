-- dialect: postgres
CREATE TABLE t (id int PRIMARY KEY, a int, b int);

-- A materialized view holds the rows of an earlier state.
CREATE MATERIALIZED VIEW earlier AS SELECT id, a FROM t;
-- holds earlier: id -> a
CREATE VIEW then_and_now AS SELECT id, a FROM earlier UNION SELECT id, a FROM t;
-- fails then_and_now: id -> a

-- A view that is read twice is evaluated twice.
CREATE VIEW lucky AS SELECT a, count(*) AS n FROM t WHERE random() < 0.5 GROUP BY a;
-- holds lucky: a -> n
CREATE VIEW twice AS SELECT * FROM lucky UNION SELECT * FROM lucky;
-- fails twice: a -> n

CREATE VIEW per_row AS SELECT t.id, s.n FROM t, LATERAL (SELECT count(*) AS n FROM t u WHERE u.a = t.a) s;
-- fails per_row: -> n
CREATE VIEW spread AS SELECT a, unnest(array_agg(b)) AS b FROM t GROUP BY a;
-- fails spread: a -> b

CREATE FUNCTION pair(int) RETURNS SETOF int IMMUTABLE LANGUAGE sql AS 'VALUES ($1), ($1 + 1)';
CREATE FUNCTION turned(int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT ($1 * random())::int';
ALTER FUNCTION turned(integer) VOLATILE;
CREATE VIEW calling AS SELECT a, pair(a) AS p, turned(a) AS x FROM t;
-- fails calling: a -> p; a -> x

CREATE FUNCTION shifted(x int, y float8 DEFAULT random()) RETURNS float8 IMMUTABLE LANGUAGE sql AS 'SELECT x + y';
CREATE VIEW defaulted AS SELECT a, shifted(a) AS drawn, shifted(a, 1) AS given FROM t;
-- holds defaulted: a -> given
-- fails defaulted: a -> drawn

-- Each view reads the clock when it is created.
CREATE VIEW first_moment AS SELECT 'now'::timestamptz AS moment;
CREATE VIEW second_moment AS SELECT 'now'::timestamptz AS moment;
CREATE VIEW moments AS SELECT * FROM first_moment UNION SELECT * FROM second_moment;
-- fails moments: -> moment

CREATE VIEW by_rows AS SELECT x.id, (y).b, y.a FROM t x JOIN t y ON (y.id, y.b) = (x.a, x.b);
-- holds by_rows: id -> a
