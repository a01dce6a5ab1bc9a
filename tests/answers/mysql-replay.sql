-- dialect: mysql
-- All names in one ALTER TABLE mean the table as it was.
CREATE TABLE pair (a int NOT NULL, b int NOT NULL, UNIQUE KEY k (a));
ALTER TABLE pair RENAME COLUMN a TO b, CHANGE b a int NOT NULL;
CREATE TABLE slot (a int NOT NULL, b int NOT NULL, n int, UNIQUE KEY k (a, b));
ALTER TABLE slot DROP b, ADD b int NOT NULL;
CREATE TABLE duo (a int NOT NULL, b int NOT NULL, UNIQUE KEY k (a), KEY k2 (b));
ALTER TABLE duo RENAME INDEX k TO k2, RENAME INDEX k2 TO k;
ALTER TABLE duo DROP INDEX k2;
-- The index of a foreign key takes the name `shop`.
CREATE TABLE stock (shop int NOT NULL, sku int NOT NULL, nr int, FOREIGN KEY (shop, nr) REFERENCES slot (a, b));
ALTER TABLE stock ADD UNIQUE (shop, sku);
ALTER TABLE stock NOWAIT DROP INDEX shop_2;
CREATE TABLE taken (code int NOT NULL, n int NOT NULL UNIQUE, KEY by_code (code));
ALTER TABLE taken ADD UNIQUE KEY IF NOT EXISTS by_code (code);
SET STATEMENT lock_wait_timeout = 5 FOR ALTER TABLE taken DROP INDEX n;
CREATE TABLE device (id serial, port enum('serial','usb'));

-- 'straße' is 'strasse', though their first five letters differ.
CREATE TABLE street (name varchar(50) COLLATE utf8mb4_unicode_ci NOT NULL, code varchar(50) COLLATE utf8mb4_bin NOT NULL, UNIQUE (name(5)), UNIQUE (code(5)));
CREATE TABLE months (id int NOT NULL) ENGINE=MERGE UNION=(pair, duo);
ALTER TABLE months ADD PRIMARY KEY (id);
CREATE TABLE versioned (id int NOT NULL);
/*!80013 ALTER TABLE versioned ADD UNIQUE (id) */;
CREATE TABLE odd_column (id int PRIMARY KEY, code int NOT NULL UNIQUE FROBNICATED);
CREATE TABLE odd_table (id int PRIMARY KEY) FROBNICATE = 1;
CREATE TABLE odd_action (id int PRIMARY KEY);
ALTER TABLE odd_action FROBNICATE id;

CREATE TABLE eight (
  id bigint unsigned NOT NULL AUTO_INCREMENT /*!80023 INVISIBLE */, doc json DEFAULT (json_object()) COMMENT 'x',
  seen datetime(3) DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3), spot point /*!80003 SRID 4326 */,
  n int GENERATED ALWAYS AS (id + 1) VIRTUAL, PRIMARY KEY (id) USING BTREE, KEY f ((n * 2)) /*!80000 INVISIBLE */,
  FULLTEXT KEY words (doc) /*!50100 WITH PARSER `ngram` */, CONSTRAINT c CHECK (n > 0) /*!80016 NOT ENFORCED */
) ENGINE=InnoDB AUTO_INCREMENT=7 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci STATS_PERSISTENT=0 `PAGE_COMPRESSED`='ON' /*!80016 ENCRYPTION='N' */
PARTITION BY HASH (id) PARTITIONS 4;
ALTER TABLE eight ALTER INDEX f VISIBLE, ALTER CHECK c ENFORCED, DROP CHECK c, ALGORITHM=INSTANT, LOCK=NONE;
ALTER TABLE eight DROP PARTITION p1, p2;

CREATE TABLE Item (id int PRIMARY KEY);
CREATE TABLE item (id int);
CREATE VIEW upper_items AS SELECT id FROM Item;
CREATE VIEW lower_items AS SELECT id FROM item;

CREATE TABLE visit (id int PRIMARY KEY, name varchar(9));
CREATE TABLE word (name varchar(9) ASCII PRIMARY KEY);
ALTER DATABASE CHARACTER SET latin1 COLLATE latin1_bin;
CREATE TABLE code (name varchar(9) PRIMARY KEY);
CREATE VIEW by_word AS SELECT id FROM visit JOIN word USING (name);
CREATE VIEW by_code AS SELECT id FROM visit JOIN code USING (name);
CREATE TABLE hit (ts timestamp NOT NULL, d date AS (date(ts)) STORED);

CREATE TABLE skipped (a int, b int NOT NULL UNIQUE);
ALTER TABLE skipped DROP b, ADD COLUMN IF NOT EXISTS b int;
-- answers unique_key(skipped,Name,_,_): none
SET default_storage_engine = FEDERATED;
CREATE TABLE remote (id int PRIMARY KEY);

-- answers key(T,K): pair {1}; slot {1,3}; device {1}; street {2}; odd_column {1}; eight {1}; Item {1}; upper_items {1}; visit {1}; word {1}; code {1}
-- answers attr(pair,1,Name): b
-- answers fd(hit,_,_,_): false
-- answers unparsed(_,Line,_): 25; 26; 28
-- answers opaque(O,_): months; remote; versioned; odd_column; odd_table; odd_action
