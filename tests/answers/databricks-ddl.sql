-- dialect: databricks
CREATE CATALOG IF NOT EXISTS main;
USE CATALOG main;
CREATE SCHEMA shop COMMENT 'x' WITH DBPROPERTIES ('a' = 'b');
USE shop;
CREATE OR REPLACE TABLE main.shop.sale (
  id BIGINT GENERATED ALWAYS AS IDENTITY (START WITH 1 INCREMENT BY 1) NOT NULL, at TIMESTAMP COMMENT 'when',
  day DATE GENERATED ALWAYS AS (CAST(at AS DATE)), buyer STRUCT<name: STRING, tags: ARRAY<STRING>>, card STRING NOT NULL MASK hide,
  CONSTRAINT pk PRIMARY KEY (id) RELY
) USING DELTA CLUSTER BY (day, id) LOCATION '/mnt/sale' TBLPROPERTIES ('a' = 'b');
CREATE TABLE raw (id BIGINT NOT NULL) USING PARQUET PARTITIONED BY (day DATE) OPTIONS (path '/mnt/raw');
CREATE TABLE twin SHALLOW CLONE sale VERSION AS OF 3;
ALTER TABLE sale ADD COLUMNS (amount DECIMAL(8,2) COMMENT 'x' AFTER id, note STRING);
ALTER TABLE sale DROP COLUMNS IF EXISTS (note, other);
ALTER TABLE sale ALTER COLUMN amount SET NOT NULL;
ALTER TABLE sale SET TBLPROPERTIES ('c' = 'd');
ALTER TABLE sale ADD CONSTRAINT positive CHECK (amount > 0);
CREATE OR REFRESH STREAMING TABLE days (CONSTRAINT valid EXPECT (day IS NOT NULL) ON VIOLATION DROP ROW) AS SELECT DISTINCT day FROM STREAM(raw);
CREATE MATERIALIZED VIEW daily SCHEDULE EVERY 1 DAY AS SELECT day, sum(amount) AS total FROM sale GROUP BY day;
CREATE VIEW buyers (who COMMENT 'name') TBLPROPERTIES ('a' = 'b') AS SELECT id FROM twin;
ALTER VIEW buyers AS SELECT buyer.name FROM sale;
CREATE FUNCTION total(d DATE) RETURNS DECIMAL(8,2) READS SQL DATA COMMENT 'x' RETURN (SELECT sum(amount) FROM sale WHERE day = d);
CREATE PROCEDURE prune(IN d DATE) LANGUAGE SQL SQL SECURITY INVOKER AS BEGIN DELETE FROM raw WHERE day < d; END;
SET spark.sql.shuffle.partitions = 8;
OPTIMIZE sale ZORDER BY (id);
-- answers base(T,N): shop.sale 6; shop.raw 2; shop.twin 5
-- answers reads(V,R): shop.days shop.raw; shop.daily shop.sale; shop.buyers shop.sale; shop.total shop.sale
-- answers key(R,K): shop.daily {1}
-- answers declared_not_null(T,P): shop.sale 1; shop.sale 2; shop.twin 1
-- answers generated_from('shop.sale',C,S): day at
-- answers writes(Who,T,_): shop.prune shop.raw
