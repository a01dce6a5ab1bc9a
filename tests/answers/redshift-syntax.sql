-- dialect: redshift
CREATE TABLE sale (id int, shop int, amount int, sold timestamp, extra super);
CREATE TABLE total (shop int, amount int);

CREATE VIEW recent AS SELECT TOP 10 * EXCLUDE extra, sold FROM sale
  WHERE sold > dateadd(day, -7, getdate()) QUALIFY row_number() OVER (PARTITION BY shop ORDER BY id) = 1;
-- answers attr(recent,_,C): id; shop; amount
CREATE VIEW shops AS SELECT shop, APPROXIMATE COUNT(DISTINCT id) AS n FROM sale GROUP BY ROLLUP (shop)
  MINUS SELECT shop, amount FROM total;
-- answers lineage(shops,C,T,S): shop sale shop; n sale id

CREATE PROCEDURE nightly() LANGUAGE plpgsql AS $$
BEGIN
  SELECT shop, sum(amount) AS amount INTO #fresh FROM sale GROUP BY shop;
  MERGE INTO total USING #fresh ON total.shop = #fresh.shop REMOVE DUPLICATES;
END $$;
-- answers write_lineage(nightly,T,C,_,S): total shop shop; total amount amount
CREATE PROCEDURE move() LANGUAGE plpgsql AS $$
BEGIN
  COPY sale FROM 's3://bucket/in' IAM_ROLE default CSV;
  UNLOAD ('SELECT shop FROM total') TO 's3://bucket/out' IAM_ROLE default;
END $$;
-- answers writes(move,T,O): sale insert
-- answers reads(move,T): total

CREATE VIEW any_shop AS SELECT DISTINCT TOP 1 shop FROM sale;
-- answers key(any_shop,K): {}
CREATE TABLE nested (a super, n int);
CREATE VIEW subscripted AS SELECT a[n] AS x FROM nested;
-- answers lineage(subscripted,x,_,S): a; n
