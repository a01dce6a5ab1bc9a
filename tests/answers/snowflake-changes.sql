-- dialect: snowflake
CREATE TABLE raw (k INT, v INT);
CREATE TABLE report (v INT, k INT);

-- Stages are files, and no tables.
CREATE PROCEDURE io() RETURNS TEXT LANGUAGE SQL AS $$ BEGIN
  COPY INTO raw FROM (SELECT $1, $2 FROM @inbox) FILE_FORMAT = (TYPE = CSV);
  COPY INTO @outbox/day/ FROM (SELECT v FROM report) FILE_FORMAT = (TYPE = CSV);
END $$;
-- answers writes(io,T,O): raw insert
-- answers reads(io,T): report
CREATE PROCEDURE backup() RETURNS TEXT LANGUAGE SQL AS $$ BEGIN COPY INTO 's3://bucket/' FROM raw; END $$;
-- answers uses_column(backup,T,C): raw k; raw v
CREATE VIEW landed (a, b) AS SELECT $1 a, $2 b FROM @inbox/daily/ (file_format => csv_fmt, pattern => '.*[.]gz') f;
-- answers derived(landed,N): 2

CREATE PROCEDURE sync() RETURNS TEXT LANGUAGE SQL AS $$ BEGIN
  MERGE INTO report USING raw ON report.k = raw.k WHEN MATCHED THEN UPDATE ALL BY NAME WHEN NOT MATCHED THEN INSERT ALL BY NAME;
END $$;
-- answers write_lineage(sync,_,C,_,S): k k; v v
-- answers writes(sync,T,O): report update; report insert

-- A name in a string is a name. One in a variable is not known.
CREATE VIEW named AS SELECT IDENTIFIER('v') FROM IDENTIFIER('raw') r INNER DIRECTED JOIN TABLE('"PUBLIC".report') USING (v);
-- answers reads(named,T): raw; report
CREATE PROCEDURE any_table(t TEXT) RETURNS TEXT LANGUAGE SQL AS $$ BEGIN INSERT INTO raw SELECT k, v FROM TABLE(:t); END $$;
-- answers opaque(O,_): any_table

CREATE VIEW packed AS SELECT {* EXCLUDE (k)} AS o FROM raw;
-- answers lineage(packed,o,_,S): v
