-- dialect: bigquery
CREATE TABLE d.box (id INT64, tools ARRAY<STRUCT<tool STRING>>, parts ARRAY<STRUCT<part STRING, size STRUCT<w INT64, h INT64>>>, info STRUCT<a INT64, b INT64>);
CREATE VIEW d.a AS SELECT id, p.* FROM d.box, UNNEST(parts) p;
CREATE VIEW d.b AS SELECT info.* EXCEPT (a) FROM d.box;
CREATE VIEW d.c AS SELECT * EXCEPT (tools) FROM d.box, UNNEST(parts) WITH OFFSET nth;
CREATE VIEW d.e AS SELECT AS VALUE STRUCT(id AS k, info.a AS j) FROM d.box;
-- answers attr('d.a',_,C): id; part; size
-- answers attr('d.b',_,C): b
-- answers attr('d.c',P,C): 1 id; 2 parts; 3 info; 4 part; 5 size; 6 nth
-- answers lineage('d.e',C,_,S): k id; j info
CREATE VIEW d.pairs AS SELECT tool, size.w, p AS whole FROM d.box b, b.tools CROSS JOIN UNNEST(parts) p;
-- answers lineage('d.pairs',C,_,S): tool tools; w parts; whole parts

-- A field has only its own sources, through arrays, subqueries and unions.
CREATE TABLE d.person (id INT64, town STRING, phone STRING);
CREATE VIEW d.towns AS WITH p AS (
  SELECT ARRAY(SELECT AS STRUCT town, phone FROM d.person) AS all_of UNION ALL SELECT [STRUCT(town, 'x' AS phone)] FROM d.person
) SELECT one.town AS t, all_of[SAFE_OFFSET(0)].phone AS first_phone FROM p, UNNEST(all_of) one;
-- answers lineage('d.towns',C,_,S): t town; first_phone phone
CREATE VIEW d.newest AS SELECT one.* FROM (SELECT ARRAY_AGG(p LIMIT 1)[OFFSET(0)] AS one FROM d.person p GROUP BY id);
-- answers lineage('d.newest',C,_,S): id id; town town; phone phone
-- answers uses_column('d.newest',_,C): id; town; phone

CREATE TABLE d.hits_2023 (url STRING, ms INT64);
CREATE TABLE d.hits_2024 (url STRING, ms INT64, agent STRING);
CREATE TABLE e.hits_2024 (url STRING);
CREATE VIEW d.hits AS SELECT url, agent, _TABLE_SUFFIX AS yr FROM `d.hits_*` WHERE ms > 0;
-- answers uses_column('d.hits',R,C): d.hits_2023 url; d.hits_2023 ms; d.hits_2024 url; d.hits_2024 ms; d.hits_2024 agent

-- A source's columns need not be known for its names to be followed.
CREATE VIEW d.staged AS WITH source AS (SELECT * FROM raw.orders) SELECT id AS order_id, date FROM source;
CREATE VIEW d.everything AS SELECT * FROM raw.orders;
CREATE VIEW d.later AS SELECT total FROM d.everything;
CREATE VIEW d.either AS SELECT total FROM raw.orders, raw.refunds;
-- answers lineage(V,C,R,S), V in {'d.staged','d.later'}: d.staged order_id raw.orders id; d.staged date raw.orders date; d.later total d.everything total
-- answers opaque(O,_): d.everything; d.either
