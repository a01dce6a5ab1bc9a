-- dialect: trino
USE hive.shop;
CREATE TABLE sale (id bigint NOT NULL COMMENT 'x', buyer row(name varchar, age int), day date) COMMENT 'x' WITH (format = 'ORC');
CREATE TABLE recent WITH (format = 'ORC') AS SELECT id, day FROM hive.shop.sale WITH NO DATA;
ALTER TABLE sale ADD COLUMN IF NOT EXISTS amount decimal(8,2);
ALTER TABLE sale SET PROPERTIES a = 1, b = 2;
ALTER TABLE sale EXECUTE optimize;
CREATE VIEW buyers SECURITY INVOKER AS SELECT buyer.name AS name FROM sale;
CREATE MATERIALIZED VIEW daily GRACE PERIOD INTERVAL '1' HOUR WITH (format = 'ORC') AS SELECT day, sum(amount) AS total FROM sale GROUP BY day;
CREATE FUNCTION twice(x bigint) RETURNS bigint RETURN 2 * x;
SET SESSION hive.insert_existing_partitions_behavior = 'OVERWRITE';
-- answers base(T,N): sale 4; recent 2
-- answers lineage(V,C,sale,S): buyers name buyer; daily day day; daily total amount
-- answers func(F,N): twice 1
