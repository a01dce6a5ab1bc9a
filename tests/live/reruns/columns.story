# A relation gets other columns. crates/cli/tests/live/reruns.rs explains the format.

== A bare table is replaced
run .decl a(X, Y) a(1, 2).
run .decl a(X) a(3).
run .decl a(Z) a(4).
sql SELECT z, * FROM dlx.a
> 4|4

== What is on it is named
run .decl a(X) a(1).
sql ALTER TABLE dlx.a ADD note text; CREATE UNIQUE INDEX mine ON dlx.a (x); CREATE VIEW v AS SELECT x FROM dlx.a;
    CREATE VIEW w AS SELECT * FROM v; CREATE TABLE remark (a bigint REFERENCES dlx.a (x)); INSERT INTO remark VALUES (1)
run .decl a(Y, Z) a(1, 2).
! a has to be made anew (its columns become y, z)
! column note
! index mine
! view v
! view w
! remark
force .decl a(Y, Z) a(1, 2).
sql SELECT * FROM dlx.a, remark
> 1|2|1

== An added column is not taken over by a relation that grows
run .decl a(X) a(1).
sql ALTER TABLE dlx.a ADD "y" TEXT; UPDATE dlx.a SET y = 'mine'
run .decl a(X, Y) a(1, b).
! column y

== Grants and comments on the table are carried over, and the rest is named (postgres)
run a(1).
sql GRANT SELECT ON dlx.a TO pg_monitor; COMMENT ON TABLE dlx.a IS E'Made by dlx sql, format 1, as a\nAsk the data team.'
run a(1, 2).
sql SELECT has_table_privilege('pg_monitor', 'dlx.a', 'SELECT'), obj_description('dlx.a'::regclass) LIKE '%data team.'
> t|t
sql COMMENT ON COLUMN dlx.a.c1 IS 'x'; GRANT UPDATE (c2) ON dlx.a TO PUBLIC; CREATE POLICY p ON dlx.a USING (true);
    ALTER TABLE dlx.a ENABLE ROW LEVEL SECURITY, ADD CONSTRAINT positive CHECK (c1 > 0)
run a(1).
! the comment on column c1
! the grants on column c2
! policy p
! its row security
! constraint positive

== Tables of format 1 need not say which columns are dlx's (sqlite)
sql CREATE TABLE "a" ( /* Made by dlx sql, format 1, as a */
    "x" INTEGER, "s" /* spelled */);
    CREATE TABLE "b" ( /* Made by dlx sql, format 1, as b */
    "c1" INTEGER, "c2" TEXT);
    ALTER TABLE a ADD "note" TEXT; INSERT INTO a VALUES (1, '{1}', 'mine'); INSERT INTO b VALUES (1, 'x')
run .decl a(Y) a(1).
! column x
run .decl a(X, S) a(1, {1}). a(2, {}). b(3).
sql SELECT * FROM a, b ORDER BY 1
> 1|{1}|mine|3
> 2|{}||3

== The same (postgres)
sql CREATE SCHEMA dlx; CREATE DOMAIN dlx.dlx_value AS text; CREATE TABLE dlx.a (x bigint, s dlx.dlx_value); CREATE TABLE dlx.b (c1 bigint, c2 text);
    COMMENT ON TABLE dlx.a IS 'Made by dlx sql, format 1, as a'; COMMENT ON TABLE dlx.b IS 'Made by dlx sql, format 1, as b';
    ALTER TABLE dlx.a ADD note text; INSERT INTO dlx.a VALUES (1, '{1}', 'mine'); INSERT INTO dlx.b VALUES (1, 'x')
run .decl a(Y) a(1).
! column x
run .decl a(X, S) a(1, {1}). a(2, {}). b(3).
sql SELECT * FROM dlx.a, dlx.b ORDER BY 1
> 1|{1}|mine|3
> 2|{}||3

== Whoever could refresh tables of format 1 still can (postgres)
run a(1). r(X) :- a(X).
sql DROP TABLE dlx.dlx_made; GRANT USAGE ON SCHEMA dlx TO pg_monitor; GRANT SELECT, INSERT, DELETE ON ALL TABLES IN SCHEMA dlx TO pg_monitor
run a(1). r(X) :- a(X).
sql SET ROLE pg_monitor; INSERT INTO dlx.a VALUES (2); CALL dlx.refresh(); SELECT sum(c1) FROM dlx.r
> 3
