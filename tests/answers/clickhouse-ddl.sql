-- dialect: clickhouse
CREATE TABLE hit_local ON CLUSTER main (
  id UInt64 CODEC(Delta, ZSTD(3)), url LowCardinality(String) DEFAULT '' COMMENT 'x', host String MATERIALIZED domain(url),
  INDEX by_url url TYPE bloom_filter GRANULARITY 4, PRIMARY KEY (id)
) ENGINE = ReplicatedReplacingMergeTree('/path', '{replica}') PARTITION BY id % 4 ORDER BY (id, url) SETTINGS index_granularity = 8192, a = 1;
CREATE TABLE hit AS hit_local ENGINE = Distributed(main, currentDatabase(), hit_local, rand());
CREATE TABLE hit_old (id UInt64) ENGINE = MergeTree ORDER BY id;
CREATE TABLE every_hit (id UInt64) ENGINE = Merge(default, '^hit_');
CREATE TABLE tally (url String, n UInt64) ENGINE = SummingMergeTree ORDER BY url;
CREATE MATERIALIZED VIEW counter TO tally AS SELECT url, count() AS n FROM hit_local GROUP BY url;
CREATE DICTIONARY urls (id UInt64, url String DEFAULT '') PRIMARY KEY id SOURCE(CLICKHOUSE(TABLE 'hit')) LIFETIME(MIN 0 MAX 9) LAYOUT(HASHED());
CREATE TABLE fresh ENGINE = Memory AS SELECT id FROM hit_old;
EXCHANGE TABLES fresh AND hit_old;
ALTER TABLE tally ON CLUSTER main ADD COLUMN IF NOT EXISTS day Date AFTER url, MODIFY TTL day + INTERVAL 1 DAY, DELETE WHERE n = 0;
CREATE FUNCTION twice AS (x) -> 2 * x;
CREATE VIEW doubled AS SELECT twice(n) AS n2 FROM tally;
-- answers dep(To,From): hit hit_local; every_hit hit_local; every_hit hit_old; counter hit_local; tally counter; urls hit; doubled tally; doubled twice
-- answers write_lineage(counter,tally,C,T,S): url hit_local url
-- answers lineage(urls,C,T,_): id hit; url hit
-- answers attr(tally,P,C): 1 url; 2 day; 3 n
-- answers key(R,K): none
