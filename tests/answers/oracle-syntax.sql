-- dialect: oracle
CREATE TABLE a (id NUMBER);
CREATE TABLE b (id NUMBER, p NUMBER NOT NULL);

CREATE VIEW padded AS SELECT l.p FROM a, LATERAL (SELECT p FROM b WHERE b.id = a.id)(+) l;
CREATE VIEW wrapped AS SELECT s.p FROM ((SELECT p FROM b) s);
-- answers lineage(V,C,R,S): padded p b p; wrapped p b p
-- answers not_null(V,_): b; wrapped

CREATE TABLE rejected (id NUMBER);
CREATE PROCEDURE fill AS BEGIN INSERT INTO a SELECT id FROM b LOG ERRORS INTO rejected REJECT LIMIT 5; END;
/
-- answers writes(fill,T,O): a insert; rejected insert
