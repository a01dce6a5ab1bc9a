-- dialect: postgres
CREATE TABLE early (id int NOT NULL, x int) PARTITION BY RANGE (id);
CREATE TABLE early_1 PARTITION OF early DEFAULT;
ALTER TABLE ONLY early ADD PRIMARY KEY (id);
-- fails early: id -> x
-- fails early_1: id -> x

-- As pg_dump writes it.
CREATE TABLE dumped (id int NOT NULL, x int) PARTITION BY RANGE (id);
CREATE TABLE dumped_1 (x int, id int NOT NULL);
ALTER TABLE ONLY dumped ATTACH PARTITION dumped_1 DEFAULT;
CREATE UNIQUE INDEX whole ON ONLY dumped (id);
CREATE UNIQUE INDEX part ON dumped_1 (id);
ALTER INDEX whole ATTACH PARTITION part;
-- key dumped: id

CREATE TABLE renewed (id int PRIMARY KEY, x int);
ALTER TABLE renewed RENAME TO retired;
CREATE TABLE renewed (id int PRIMARY KEY, x int);
ALTER TABLE renewed DROP CONSTRAINT IF EXISTS renewed_pkey1;
-- key retired: id
-- fails renewed: id -> x
