-- dialect: bigquery
CREATE TABLE d.l (a INT64, b INT64);
CREATE TABLE d.r (b INT64, c INT64);

-- Which columns a set operator keeps, where it matches them by name.
CREATE VIEW d.shared AS SELECT a, b FROM d.l UNION ALL CORRESPONDING SELECT b, c FROM d.r;
-- answers lineage('d.shared',C,T,S): b d.l b; b d.r b
CREATE VIEW d.lefts AS SELECT a, b FROM d.l LEFT OUTER UNION ALL BY NAME SELECT b, c FROM d.r;
-- answers attr('d.lefts',_,C): a; b
CREATE VIEW d.every AS SELECT a, b FROM d.l FULL UNION ALL BY NAME SELECT b, c FROM d.r;
-- answers attr('d.every',_,C): a; b; c

CREATE VIEW d.yesterday AS SELECT ARRAY<INT64>[x.a] AS xs FROM d.l AS x FOR SYSTEM_TIME AS OF CURRENT_TIMESTAMP() - INTERVAL 1 DAY;
-- answers lineage('d.yesterday',C,_,S): xs a
CREATE VIEW d.scored AS SELECT score FROM ML.PREDICT(MODEL d.m, TABLE d.l);
-- answers reads('d.scored',T): d.l

-- INSERT ROW goes by position.
CREATE PROCEDURE d.fill() BEGIN
  MERGE d.l t USING d.r s ON t.b = s.b WHEN NOT MATCHED THEN INSERT ROW;
END;
-- answers write_lineage('d.fill',_,C,_,S): a b; b c
CREATE PROCEDURE d.swap() BEGIN
  DECLARE x, y INT64;
  SET (x, y) = (SELECT AS STRUCT b, c FROM d.r);
  INSERT d.l VALUES (y, 0);
  EXPORT DATA OPTIONS (uri = 'gs://bucket/*.csv') AS SELECT a FROM d.l;
END;
-- answers reads('d.swap',T): d.l; d.r

-- A `*` after SELECT makes no wildcard table.
CREATE VIEW d.nested AS SELECT a FROM (SELECT * FROM d.l);
-- answers lineage('d.nested',C,T,S): a d.l a
