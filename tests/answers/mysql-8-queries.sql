-- dialect: mysql
CREATE TABLE src (a int, b int, body json, title text);
CREATE TABLE dst (k int PRIMARY KEY, v int, w int, since date, till date);

CREATE VIEW found AS SELECT a MEMBER OF (body->'$.ids') AS is_member, MATCH title AGAINST ('x') AS score FROM (src)
  UNION VALUES ROW(1, 2);
-- answers lineage(found,C,_,S): is_member a; is_member body; score title

CREATE TRIGGER keep AFTER INSERT ON src FOR EACH ROW
  INSERT INTO dst (k, v) VALUES (NEW.a, NEW.b) AS fresh (x, y) ON DUPLICATE KEY UPDATE w = y;
-- answers write_lineage(_,dst,C,_,S): k a; v b; w b

-- The parts of a row outside the period are inserted again.
CREATE PROCEDURE trim_period() DELETE FROM dst FOR PORTION OF stay FROM '2020-01-01' TO '2021-01-01' WHERE v = 0;
-- answers writes(trim_period,T,O): dst delete; dst insert
