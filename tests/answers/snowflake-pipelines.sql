-- dialect: snowflake
CREATE TABLE raw (id INT NOT NULL AUTOINCREMENT START 1 INCREMENT 1 NOORDER, v TEXT NOT NULL WITH MASKING POLICY hide)
  CLUSTER BY (id) DATA_RETENTION_TIME_IN_DAYS = 1 CHANGE_TRACKING = TRUE COMMENT = 'x';
CREATE TABLE tidy (id INT, v TEXT, amount INT);
CREATE STAGE inbox;
CREATE PIPE feed AUTO_INGEST = TRUE AS COPY INTO raw FROM @inbox;
CREATE STREAM changes ON TABLE raw APPEND_ONLY = TRUE;
CREATE TASK load WAREHOUSE = small SCHEDULE = '5 minute' WHEN SYSTEM$STREAM_HAS_DATA('changes') AS
INSERT INTO tidy (id, v) SELECT id, v FROM changes WHERE METADATA$ACTION = 'INSERT';
CREATE TASK prune AFTER load AS DELETE FROM tidy WHERE id < 0;
CREATE TASK report WHEN SYSTEM$STREAM_HAS_DATA('changes') AS SELECT 1;
ALTER TASK report ADD AFTER load, prune;
CREATE ALERT watch SCHEDULE = '1 minute' IF (EXISTS (SELECT 1 FROM tidy)) THEN DELETE FROM raw;
CREATE SEMANTIC VIEW money TABLES (t AS tidy PRIMARY KEY (id)) FACTS (t.net AS amount - 1)
  DIMENSIONS (t.label AS t.v) METRICS (t.total AS SUM(t.net));
-- answers writes(Who,T,Op): :event:feed raw insert; :event:load tidy insert; :event:prune tidy delete; :event:watch raw delete
-- answers reads(Who,R): changes raw; :event:load changes; :event:watch tidy; money tidy
-- answers needs(':event:report',What,_): :event:load; :event:prune; changes
-- answers lineage(money,C,_,S): net amount; label v; total amount
-- answers not_null(R,P): raw 1
-- answers finding(C,_,_,_): none
