# Rows come and go. crates/cli/tests/live/reruns.rs explains the format.

== An added column keeps its values, in a derived table and in one of facts
run a(1). a(2). r(X) :- a(X).
sql ALTER TABLE dlx.r ADD note text; ALTER TABLE dlx.r ADD done int DEFAULT 0; ALTER TABLE dlx.a ADD "why" TEXT;
    UPDATE dlx.r SET note = 'mine' WHERE c1 = 1; UPDATE dlx.a SET why = 'so' WHERE c1 = 1
run a(1). a(3). r(X) :- a(X).
sql SELECT * FROM dlx.r JOIN dlx.a USING (c1) ORDER BY 1
> 1|mine|0|so
> 3||0|
run a(1). a(3). r(X) :- a(X), X > 1.
! r is to lose 1 of its rows
! their values in column note
! --force
sql UPDATE dlx.r SET done = 1 WHERE c1 = 3
run a(1). r(X) :- a(X).
! their values in column done
force a(1). r(X) :- a(X).
sql SELECT * FROM dlx.r
> 1|mine|0

== A row that is referred to stays
run a(1). a(2). r(X) :- a(X).
sql CREATE UNIQUE INDEX once ON dlx.r (c1); CREATE TABLE remark (r bigint REFERENCES dlx.r (c1) ON DELETE CASCADE);
    INSERT INTO remark VALUES (1)
run a(1). a(3). r(X) :- a(X).
run a(3). r(X) :- a(X).
! the references to them in remark
sql SELECT remark.r, (SELECT sum(c1) FROM dlx.r) FROM remark
> 1|4

== A foreign key without an action refuses by itself (postgres)
run a(1). a(2). r(X) :- a(X).
sql ALTER TABLE dlx.r ADD PRIMARY KEY (c1); CREATE TABLE remark (r bigint REFERENCES dlx.r); INSERT INTO remark VALUES (1)
run a(1). r(X) :- a(X).
run a(2). r(X) :- a(X).
! remark_r_fkey

== Triggers see what has changed, also when the relation is empty in between (sqlite)
run a(1). r(X) :- a(X).
sql CREATE TABLE alert (a); CREATE INDEX mine ON r (c1);
    CREATE TRIGGER tr AFTER INSERT ON r BEGIN INSERT INTO alert VALUES (new.c1); END; SELECT * FROM alert
run a(1). a(2). r(X) :- a(X).
run a(1). r(X) :- a(X), X > 5.
run a(x). r(X) :- a(X).
sql DROP INDEX mine; SELECT * FROM alert
> 2
> x

== A derived table holds each answer once, and nothing else
run a(1). r(X) :- a(X). yes :- a(_).
sql INSERT INTO dlx.r VALUES (1), (9), (NULL); INSERT INTO dlx.yes VALUES (1), (2)
run a(1). r(X) :- a(X). yes :- a(_).
sql SELECT * FROM dlx.r, dlx.yes
> 1|1

== Edited facts are not overwritten (postgres)
run a(1). r(X) :- a(X).
sql INSERT INTO dlx.a VALUES (5); CALL dlx.refresh()
run a(1). r(X) :- a(X).
! the edits to its facts
run b(1). a(X) :- b(X).
! the edits to its facts
run a(1, 1).
! the edits to its facts
run a(1). a(5). a(6). r(X) :- a(X).
run a(6). r(X) :- a(X).
sql UPDATE dlx.a SET c1 = 7
force a(8). r(X) :- a(X).
sql TABLE dlx.r
> 8

== A refresh can be forced (postgres)
run a(1). r(X) :- a(X).
sql ALTER TABLE dlx.r ADD note text; UPDATE dlx.r SET note = 'mine'; UPDATE dlx.a SET c1 = 2; SET dlx.force = on; CALL dlx.refresh(); TABLE dlx.r
> 2|
