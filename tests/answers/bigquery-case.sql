-- dialect: bigquery
-- Two names that differ only in case are two tables, and facts have both as they are written.
CREATE TABLE d.Orders (a INT64);
CREATE OR REPLACE VIEW d.orders AS SELECT a FROM d.Orders;
CREATE TABLE d.Items (a INT64);
DROP TABLE IF EXISTS d.items;
-- answers base(T,_): d.Orders; d.items
-- answers dep(To,From): d.orders d.Orders
