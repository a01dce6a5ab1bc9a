# A column changes its type. crates/cli/tests/live/reruns.rs explains the format.

== Values keep their notes through every form
run a('2'). r(X) :- a(X).
sql ALTER TABLE dlx.r ADD note text; UPDATE dlx.r SET note = 'mine'; CREATE INDEX by_value ON dlx.r (c1); CREATE VIEW v AS SELECT * FROM dlx.r
run a('2'). a({2}). a(2). r(X) :- a(X).
sql SELECT * FROM v WHERE note = 'mine'
> '2'|mine
run a('2'). r(X) :- a(X).
sql SELECT * FROM v
> 2|mine
run a(2). r(X) :- a(X).
! their values in column note
sql UPDATE dlx.r SET note = NULL
run a(2.0). r(X) :- a(X).
sql UPDATE dlx.r SET note = 'float'
run a(2.0). a(2). r(X) :- a(X).
run a(2.0). r(X) :- a(X).
sql DROP INDEX dlx.by_value; SELECT note FROM v
> float

== Empty relations get their types under a view
run .decl a(X) r(X) :- a(X).
sql CREATE VIEW v AS SELECT * FROM dlx.a; CREATE VIEW w AS SELECT * FROM dlx.r
run .decl a(X) a(10). a(9). r(X) :- a(X).
sql SELECT min(x) + min(c1) FROM v, w
> 18

== Two tables widen under a view that joins them
run a(1). r(X) :- a(X). s(X) :- a(X).
sql CREATE VIEW v AS SELECT r.c1 FROM dlx.a JOIN dlx.r ON r.c1 = a.c1 JOIN dlx.s ON s.c1 = r.c1; CREATE VIEW w AS SELECT count(*) AS n FROM v
run a(1). a(x). r(X) :- a(X). s(X) :- a(X).
sql SELECT * FROM w
> 2

== Views come back with all that was on them (postgres)
run a(1). r(X) :- a(X).
sql CREATE VIEW "my v" (x) WITH (security_barrier) AS SELECT c1 FROM dlx.r; CREATE VIEW top AS SELECT * FROM "my v";
    COMMENT ON VIEW "my v" IS 'it''s mine'; COMMENT ON COLUMN top.x IS 'the x'; ALTER VIEW top OWNER TO pg_monitor; ALTER VIEW top ALTER x SET DEFAULT 3;
    GRANT SELECT ON "my v" TO pg_monitor WITH GRANT OPTION; GRANT UPDATE (x) ON top TO PUBLIC; GRANT SELECT ON dlx.r TO PUBLIC;
    ALTER DEFAULT PRIVILEGES GRANT DELETE ON TABLES TO PUBLIC;
    CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
    CREATE TRIGGER instead INSTEAD OF INSERT ON top FOR EACH ROW EXECUTE FUNCTION f(); COMMENT ON TRIGGER instead ON top IS 'why';
    CREATE TRIGGER watch AFTER UPDATE OF c1 ON dlx.r FOR EACH ROW EXECUTE FUNCTION f(); ALTER TABLE dlx.r DISABLE TRIGGER watch;
    CREATE RULE never AS ON DELETE TO top DO INSTEAD NOTHING;
    CREATE POLICY some_rows ON dlx.r AS RESTRICTIVE FOR SELECT TO pg_monitor USING (c1 IS NOT NULL);
    COMMENT ON COLUMN dlx.r.c1 IS 'ours'; ALTER TABLE dlx.r ADD CONSTRAINT filled CHECK (c1 IS NOT NULL);
    CREATE FUNCTION traits() RETURNS SETOF text LANGUAGE sql AS $$
    SELECT concat(relname, relowner, coalesce(relacl, acldefault('r', relowner)), reloptions) FROM pg_class WHERE relname IN ('my v', 'top', 'r')
    UNION SELECT concat(attname, attacl, atthasdef) FROM pg_attribute WHERE attname = 'x' AND attrelid = 'top'::regclass
    UNION SELECT description FROM pg_description WHERE objoid >= 16384 AND description NOT LIKE 'Made by%'
    UNION SELECT concat(pg_get_triggerdef(oid), tgenabled) FROM pg_trigger
    UNION SELECT definition FROM pg_rules WHERE rulename = 'never'
    UNION SELECT p::text FROM pg_policies p
    UNION SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'filled' $$;
    CREATE TABLE before AS SELECT traits()
run a(1). a(x). r(X) :- a(X).
sql SELECT pg_typeof(c1), count(*) FROM dlx.r GROUP BY 1; SELECT count(*) FROM before;
    (TABLE before EXCEPT SELECT traits()) UNION (SELECT traits() EXCEPT TABLE before)
> dlx.dlx_value|2
> 13

== A view that cannot take the new type is named, and is all that --force drops (postgres)
run a(1). r(X) :- a(X).
sql CREATE VIEW sums AS SELECT c1 + 1 AS n FROM dlx.r; CREATE VIEW plain AS SELECT * FROM dlx.r
run a(x). r(X) :- a(X).
! view public.sums (operator does not exist
force a(x). r(X) :- a(X).
sql SELECT c1, to_regclass('sums') FROM plain
> x|

== A column stays spelled for what cannot be made again, and else that is named (postgres)
run a(1). a(x). r(X) :- a(X). n(N) :- N = count : { a(_) }.
sql CREATE MATERIALIZED VIEW old_r AS TABLE dlx.r; CREATE MATERIALIZED VIEW old_n AS TABLE dlx.n; CREATE INDEX by_n ON dlx.n (c1)
run a('2'). r(X) :- a(X). n(N) :- N = count : { a(_) }.
sql SELECT c1, (SELECT count(*) FROM old_r) FROM dlx.r
> '2'|2
run a(x). n(X) :- a(X).
! column c1 cannot become text
! materialized view old_n
! index by_n
force a(x). n(X) :- a(X).
sql SELECT c1, to_regclass('old_n') FROM dlx.n
> x|

== The rows of a table that inherits are not converted (postgres)
run a(1). r(X) :- a(X).
sql CREATE TABLE more () INHERITS (dlx.r); INSERT INTO more VALUES (5)
run a(x). r(X) :- a(X).
! table more
