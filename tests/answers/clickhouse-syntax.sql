-- dialect: clickhouse
CREATE TABLE hit (id UInt64, site UInt32, tags Array(String), ms UInt32) ENGINE = MergeTree ORDER BY id;
CREATE TABLE site (site UInt32, name String) ENGINE = MergeTree ORDER BY site;
CREATE TABLE banned (id UInt64) ENGINE = Memory;

CREATE VIEW slow AS WITH ms / 1000 AS seconds
  SELECT seconds, seconds > 1 ? name : '' AS blamed, tag
  FROM hit FINAL GLOBAL ANY LEFT JOIN site USING site ARRAY JOIN tags AS tag
  PREWHERE ms > 0 WHERE id NOT IN banned LIMIT 1 BY tag LIMIT 10 SETTINGS max_threads = 1;
-- answers lineage(slow,C,_,S): seconds ms; blamed ms; blamed name; tag tags
-- answers reads(slow,T): hit; site; banned
CREATE VIEW summary AS SELECT site, quantile(0.9)(ms) AS p90, 1 = any(id) AS is_first FROM hit GROUP BY site;
-- answers lineage(summary,C,_,S): site site; p90 ms; is_first id

-- The LIMIT is the last branch's, so there may be many rows.
CREATE VIEW some_ids AS SELECT id FROM hit WHERE site = {site:UInt32} UNION ALL SELECT id FROM banned ORDER BY id LIMIT 1;
-- answers key(some_ids,K): none
