-- dialect: postgres
-- A DROP finds an index or a constraint under the name that the server gave it.
CREATE TABLE login (email text NOT NULL, n int);
CREATE UNIQUE INDEX ON login ((lower(email)));
DROP INDEX login_lower_idx;
CREATE TABLE nick (name text NOT NULL, n int);
CREATE UNIQUE INDEX ON nick (trim(name));
DROP INDEX nick_btrim_idx;
CREATE TABLE model (c int NOT NULL, n int);
CREATE UNIQUE INDEX ON model (c) INCLUDE (n);
CREATE TABLE twin (LIKE model INCLUDING ALL);
DROP INDEX twin_c_n_idx;

-- Tables, indexes and sequences share one namespace.
CREATE TABLE shop_item (code int NOT NULL UNIQUE);
CREATE TABLE shop (item_code int NOT NULL UNIQUE, n int);
ALTER TABLE shop DROP CONSTRAINT IF EXISTS shop_item_code_key1;
CREATE TABLE item (id serial, code int NOT NULL);
CREATE SEQUENCE item_code;
CREATE UNIQUE INDEX IF NOT EXISTS item_code ON item (code);
CREATE UNIQUE INDEX IF NOT EXISTS item_id_seq ON item (id);

-- A partition's index goes with the one that it is attached to, and stays when the partition is detached.
CREATE TABLE event (k int NOT NULL, n int) PARTITION BY LIST (k);
CREATE TABLE event_1 (k int NOT NULL, n int);
ALTER TABLE ONLY event ATTACH PARTITION event_1 FOR VALUES IN (1);
ALTER TABLE ONLY event ADD CONSTRAINT event_pkey PRIMARY KEY (k);
ALTER TABLE ONLY event_1 ADD CONSTRAINT event_1_pkey PRIMARY KEY (k);
ALTER INDEX event_pkey ATTACH PARTITION event_1_pkey;
ALTER TABLE event DROP CONSTRAINT event_pkey;
CREATE TABLE log (k int NOT NULL, n int) PARTITION BY LIST (k);
CREATE TABLE log_1 PARTITION OF log FOR VALUES IN (1);
CREATE TABLE log_2 PARTITION OF log FOR VALUES IN (2);
CREATE UNIQUE INDEX log_1_k ON log_1 (k);
CREATE UNIQUE INDEX log_k ON log (k);
ALTER TABLE log DETACH PARTITION log_2;
DROP INDEX log_k;

CREATE TABLE elder (a int);
CREATE TABLE heir (b int) INHERITS (elder);
ALTER TABLE elder ADD COLUMN b int PRIMARY KEY;
-- answers declared_not_null(heir,P): none

-- PostgreSQL 18.
CREATE TABLE named (a int NOT NULL, b int CONSTRAINT b_set NOT NULL, c int, d int, e int, NOT NULL c);
ALTER TABLE named RENAME a TO z;
ALTER TABLE named DROP CONSTRAINT named_a_not_null, DROP CONSTRAINT b_set, ADD CONSTRAINT d_set NOT NULL d NOT VALID;
ALTER TABLE named ADD CONSTRAINT e_set NOT NULL e NOT VALID;
ALTER TABLE named VALIDATE CONSTRAINT e_set;
CREATE TABLE room (id int4range, valid daterange, PRIMARY KEY (id, valid WITHOUT OVERLAPS));
CREATE TABLE booking (room int4range, valid daterange, FOREIGN KEY (room, PERIOD valid) REFERENCES room (id, PERIOD valid));
CREATE TABLE note (code int REFERENCES shop_item (code) ON DELETE CASCADE NOT ENFORCED);

-- answers unique_key(T,Name,_,_): elder elder_pkey; log_2 log_2_k_idx; model model_c_n_idx; shop_item shop_item_code_key
-- answers qualified_key(T,_,_,_): none
-- answers not_null(named,P): 3; 5
-- answers foreign_key(booking,_,Own,room,Theirs): [1,2] [1,2]
-- answers dep(note,Parent): none
