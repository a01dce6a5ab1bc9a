-- dialect: postgres
CREATE TABLE u (n int, v tsvector);
CREATE FUNCTION timed() RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXPLAIN (ANALYZE, BUFFERS) DELETE FROM u; ANALYZE u; END $$;
-- answers writes(F,T,Op): timed u delete
CREATE VIEW as_xml AS SELECT query_to_xml('SELECT * FROM u', true, true, '') AS doc;
CREATE VIEW words AS SELECT word FROM ts_stat('SELECT v FROM u');
-- answers opaque(O,_): as_xml; words
