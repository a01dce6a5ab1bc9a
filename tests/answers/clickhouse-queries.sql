-- dialect: clickhouse
CREATE TABLE hits (id UInt64, url String, goals Array(UInt32), scores Array(Float64), at DateTime) ENGINE = MergeTree ORDER BY id;
CREATE VIEW a AS SELECT twice + 1 AS more, id * 2 AS twice, arrayMap(url -> url + 1, goals) AS next FROM hits PREWHERE at > now();
-- answers lineage(a,C,_,S): more id; twice id; next goals
CREATE VIEW b AS SELECT goal, score FROM hits ARRAY JOIN goals AS goal, scores AS score;
-- answers lineage(b,C,_,S): goal goals; score scores
CREATE VIEW c AS SELECT url, countIf(id > 1) AS n, quantile(0.5)(id) AS mid FROM hits GROUP BY url ORDER BY n LIMIT 1 BY url;
-- answers lineage(c,C,_,S): url url; n id; mid id
-- answers key(V,K): none
CREATE TABLE spans (id UInt64, at DateTime, kind String, note String) ENGINE = MergeTree PARTITION BY toDate(at) ORDER BY (kind, id) TTL at + INTERVAL 1 DAY;
-- answers clause_column(spans,_,Option,C): partition by at; order by kind; order by id; ttl at
