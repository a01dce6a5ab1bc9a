-- dialect: mysql
-- The forms in which MySQL 8's SHOW CREATE writes a table.
CREATE TABLE `t` (
  `my_row_id` bigint unsigned NOT NULL AUTO_INCREMENT /*!80023 INVISIBLE */,
  `a` varchar(20) CHARACTER SET utf8mb4 COLLATE utf8mb4_0900_ai_ci NOT NULL,
  `b` int NOT NULL DEFAULT (rand()),
  `c` int NOT NULL,
  `j` json DEFAULT NULL,
  `g` point NOT NULL /*!80003 SRID 4326 */,
  `v` int GENERATED ALWAYS AS ((`b` + 1)) VIRTUAL,
  PRIMARY KEY (`my_row_id`),
  UNIQUE KEY `f` ((lower(`a`))),
  UNIQUE KEY `f2` (`b`,(abs(`c`)) DESC),
  UNIQUE KEY `i` (`c`) /*!80000 INVISIBLE */,
  KEY `mv` ((cast(json_extract(`j`,_utf8mb4'$.z') as unsigned array))),
  SPATIAL KEY `g` (`g`),
  FULLTEXT KEY `ft` (`a`) /*!50100 WITH PARSER `ngram` */ ,
  CONSTRAINT `t_chk_1` CHECK ((`b` = `c`)) /*!80016 NOT ENFORCED */,
  CONSTRAINT `t_chk_2` CHECK ((`j` is not null)) /*!80016 NOT ENFORCED */
) /*!50100 TABLESPACE `innodb_system` */ ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci /*!80016 ENCRYPTION='Y' */ /*!80021 ENGINE_ATTRIBUTE '{}' */;

CREATE VIEW v AS SELECT a, b, c, j, g FROM t;
-- An invisible index is still enforced.
-- key v: c
-- An expression may be NULL, and is no column.
-- nokey v: b
-- A check that is not enforced says nothing.
-- nullable v: j
-- filled v: g
