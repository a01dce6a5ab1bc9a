-- dialect: trino
CREATE TABLE sale (id bigint, tags array(varchar), amounts array(bigint));

CREATE VIEW tagged AS SELECT CAST(ROW(id) AS ROW(n bigint)) AS wrapped, tag, transform(amounts, x -> x + 1) AS more
  FROM sale FOR VERSION AS OF 3 CROSS JOIN UNNEST(tags) WITH ORDINALITY AS t (tag, place)
  WHERE id IN (VALUES 1, 2) OFFSET 1 LIMIT 5;
-- answers lineage(tagged,C,_,S): wrapped id; tag tags; more amounts
CREATE VIEW ids AS SELECT id, tags FROM sale UNION CORRESPONDING SELECT amounts, id FROM sale;
-- answers attr(ids,_,C): id
