-- dialect: postgres
CREATE TABLE u (n int, v tsvector);
CREATE FUNCTION timed() RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXPLAIN (ANALYZE, BUFFERS) DELETE FROM u; ANALYZE u; END $$;
-- answers writes(F,T,Op): timed u delete
CREATE VIEW as_xml AS SELECT query_to_xml('SELECT * FROM u', true, true, '') AS doc;
CREATE VIEW words AS SELECT word FROM ts_stat('SELECT v FROM u');
-- answers opaque(O,_): as_xml; words
-- A column is needed through a row's type, a trigger's arguments, and the partitioning.
CREATE TABLE t (id int, x int, y int, z int, d date, doc tsvector, body text) PARTITION BY RANGE (d);
CREATE FUNCTION by_name(r t) RETURNS int LANGUAGE sql AS $$ SELECT r.x $$;
CREATE FUNCTION by_number(int, t) RETURNS int LANGUAGE sql AS $$ SELECT $2.y $$;
CREATE FUNCTION declared() RETURNS int LANGUAGE plpgsql AS $$ DECLARE r t%ROWTYPE; BEGIN RETURN r.z; END $$;
CREATE TRIGGER indexed BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION tsvector_update_trigger(doc, 'pg_catalog.english', 'body');
-- answers uses_column(O,t,C): by_name x; by_number y; declared z; t:indexed doc; t:indexed body
-- answers needs(O,[t,d],_): option[t,'partition by']
