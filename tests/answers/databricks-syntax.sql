-- dialect: databricks
CREATE TABLE sale (id INT, amount INT, tags ARRAY<STRING>, raw STRING, sold TIMESTAMP);
CREATE TABLE total (amount INT, id INT);

CREATE VIEW tagged AS SELECT id, tag, place, raw:shop.name::string AS shop, amount DIV 10Y AS tens
  FROM sale LATERAL VIEW OUTER posexplode(tags) t AS place, tag
  WHERE sold > now() - INTERVAL 1 DAY 2 HOURS AND raw RLIKE r'\d' AND !(id <=> NULL) DISTRIBUTE BY id SORT BY id;
-- answers lineage(tagged,C,_,S): id id; tag tags; place tags; shop raw; tens amount
CREATE VIEW unsold AS SELECT * FROM IDENTIFIER('total') LEFT ANTI JOIN sale USING (id);
-- answers derived(unsold,N): 2
CREATE VIEW arrivals AS SELECT s.id, n FROM STREAM(sale) s, VALUES 1, 2 AS v(n);
-- answers reads(arrivals,T): sale

CREATE PROCEDURE sync() LANGUAGE SQL SQL SECURITY INVOKER AS BEGIN
  MERGE WITH SCHEMA EVOLUTION INTO total t USING sale s ON t.id = s.id
    WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT * WHEN NOT MATCHED BY SOURCE THEN DELETE;
END;
-- answers write_lineage(sync,_,C,_,S): id id; amount amount
CREATE PROCEDURE refill() LANGUAGE SQL SQL SECURITY INVOKER AS BEGIN
  INSERT OVERWRITE TABLE total BY NAME SELECT id, amount FROM sale;
END;
-- answers write_lineage(refill,_,C,_,S): id id; amount amount
-- answers writes(refill,T,O): total delete; total insert
CREATE PROCEDURE one_by_one() LANGUAGE SQL SQL SECURITY INVOKER AS BEGIN
  DECLARE n INT DEFAULT 0;
  FOR r AS SELECT id, amount FROM sale WHERE id IN (1, 2) DO
    SET VAR n = amount;
    INSERT INTO total REPLACE WHERE id = r.id VALUES (n, r.id);
  END FOR;
END;
-- answers write_lineage(one_by_one,_,C,_,S): id id; amount amount

-- The rows lack a column that PARTITION gives a value.
CREATE PROCEDURE one_part() LANGUAGE SQL SQL SECURITY INVOKER AS BEGIN
  INSERT INTO total PARTITION (amount = 0) SELECT id FROM sale;
END;
-- answers write_lineage(one_part,_,C,_,S): id id

CREATE VIEW ranked AS SELECT rank() OVER (DISTRIBUTE BY id SORT BY sold) * 1.5BD AS place FROM sale@v1 WHERE amount ! IN (0);
-- answers lineage(ranked,C,_,S): place id; place sold
CREATE VIEW timely AS SELECT id FROM STREAM sale WATERMARK sold DELAY OF INTERVAL 10 SECONDS;
-- answers uses_column(timely,T,sold): sale
