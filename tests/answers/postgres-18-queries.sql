-- dialect: postgres
CREATE TABLE doc (id int PRIMARY KEY, k text, body jsonb, seen timestamptz);
CREATE TABLE log (id int, k text);

CREATE VIEW shown AS SELECT seen AT LOCAL AS here,
  JSON_VALUE(body, '$.a[$n]' PASSING id AS n RETURNING int DEFAULT 0 ON EMPTY) AS a,
  JSON_OBJECT(k VALUE id ABSENT ON NULL) AS o, JSON_OBJECT(k : id) AS p, k IS JSON OBJECT AS is_object, t.b
  FROM doc, JSON_TABLE(body, '$[*]' AS root COLUMNS (NESTED PATH '$.bs[*]' COLUMNS (b int PATH '$')) ERROR ON ERROR) t
  FETCH FIRST (SELECT count(*) FROM log) ROWS ONLY;
-- answers lineage(shown,C,_,S): here seen; a body; a id; o k; o id; p k; p id; is_object k; b body
-- answers reads(shown,T): doc; log

CREATE PROCEDURE touch() LANGUAGE sql BEGIN ATOMIC
  WITH changed AS (UPDATE doc SET seen = now() RETURNING WITH (OLD AS o, NEW AS n) o.id, n.k)
  INSERT INTO log TABLE changed;
END;
-- answers write_lineage(touch,log,C,_,S): id id; k k
CREATE PROCEDURE sync() LANGUAGE sql BEGIN ATOMIC
  MERGE INTO ONLY log l USING doc d ON l.id = d.id
    WHEN NOT MATCHED BY SOURCE THEN DELETE
    WHEN NOT MATCHED BY TARGET THEN INSERT (id) OVERRIDING SYSTEM VALUE VALUES (d.id)
    WHEN MATCHED AND d.k IS NULL THEN DO NOTHING
    RETURNING merge_action(), l.*;
END;
-- answers writes(sync,T,O): log delete; log insert
