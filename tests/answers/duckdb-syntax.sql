-- dialect: duckdb
CREATE TABLE m (shop TEXT, jan INT, feb INT, xs INT[], doc JSON);

CREATE VIEW counted AS SELECT count_if(shop = 'north') FILTER (jan > 0) AS n FROM m;
-- answers uses_column(counted,m,C): shop; jan
CREATE VIEW forms AS FROM m SELECT bigger: [x + jan FOR x IN xs IF x > feb], doc -> 'a' AS a, shop ^@ 'n' AS is_north LIMIT 10%;
-- answers lineage(forms,C,_,S): bigger xs; bigger jan; bigger feb; a doc; is_north shop
CREATE VIEW months AS UNPIVOT (SELECT * EXCEPT (xs, doc) FROM m) ON jan, feb INTO NAME month VALUE n;
-- answers lineage(months,n,_,S): jan; feb
CREATE VIEW walk AS WITH RECURSIVE t(k, v) USING KEY (k) AS (
  SELECT shop, jan FROM m UNION SELECT k, r.v + 1 FROM t JOIN recurring.t r USING (k) WHERE r.v < 9) TABLE t;
-- answers lineage(walk,C,_,S): k shop; v jan
-- answers reads(walk,T): m
CREATE VIEW by_shop AS PIVOT m ON shop IN ('north', 'south') USING sum(jan) GROUP BY feb;
-- answers attr(by_shop,N,C): 1 feb; 2 north; 3 south
