-- dialect: postgres
CREATE COLLATION any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TABLE big (id bigint PRIMARY KEY, v int);
CREATE TABLE word (w varchar(9) PRIMARY KEY, v int);
CREATE TABLE probe (id int PRIMARY KEY, f float8, n numeric, loose text COLLATE any_case, t text, c char(3));

CREATE VIEW by_float AS SELECT p.id, b.v FROM probe p JOIN big b ON b.id = p.f;
-- fails by_float: id -> v
CREATE VIEW by_numeric AS SELECT p.id, b.v FROM probe p JOIN big b ON (b.id)::numeric = p.n;
-- holds by_numeric: id -> v
CREATE VIEW by_case AS SELECT p.id, w.v FROM probe p JOIN word w ON w.w = p.loose;
-- fails by_case: id -> v
CREATE VIEW by_text AS SELECT p.id, w.v FROM probe p JOIN word w ON (w.w)::text = p.t;
-- holds by_text: id -> v
CREATE VIEW by_prefix AS SELECT p.id, w.v FROM probe p JOIN word w ON w.w::varchar(1) = p.t;
-- fails by_prefix: id -> v
CREATE VIEW by_padding AS SELECT p.id, w.v FROM probe p JOIN word w ON w.w = p.c;
-- fails by_padding: id -> v
CREATE VIEW scaled AS SELECT n, n * 2 AS twice, n || '' AS shown FROM probe;
-- holds scaled: n -> twice
-- fails scaled: n -> shown
CREATE VIEW halves AS SELECT v AS x, v / 2 AS half FROM big UNION ALL SELECT n::numeric(5,0), n::numeric(5,0) / 2 FROM probe;
-- fails halves: x -> half
CREATE VIEW rounded AS SELECT id, v FROM big EXCEPT SELECT f, id FROM probe;
-- fails rounded: id -> v
