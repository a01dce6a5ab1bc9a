USE DATABASE shop;
CREATE OR REPLACE TRANSIENT TABLE raw.events (id NUMBER(38,0) AUTOINCREMENT PRIMARY KEY, body VARIANT, seen TIMESTAMP_NTZ NOT NULL) CLUSTER BY (seen);
CREATE TABLE copy CLONE shop.raw.events;
// Snowflake does not enforce keys.
CREATE OR REPLACE SECURE VIEW latest COPY GRANTS COMMENT = 'one a day' AS
SELECT e.* EXCLUDE body RENAME seen AS at, f.value:name::string AS name, upper(name) AS loud
FROM raw.events e, LATERAL FLATTEN(input => e.body:items) f
QUALIFY row_number() OVER (PARTITION BY date_trunc(day, seen) ORDER BY id) = 1;
-- answers base(T,N): raw.events 3; copy 3
-- answers key(T,K): latest {2}
-- answers unenforced_key(T,_,K,_): raw.events [1]; copy [1]
-- answers lineage(latest,C,_,S): id id; at seen; name body; loud body
-- answers selects_rows_by(latest,_,C): id; seen
