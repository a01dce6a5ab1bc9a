-- dialect: sqlite
CREATE TABLE patched (code int NOT NULL UNIQUE);
CREATE TABLE kept (code int NOT NULL CONSTRAINT k UNIQUE);
PRAGMA writable_schema = ON;
UPDATE sqlite_master SET sql = replace(sql, 'NOT NULL', '') WHERE name = 'patched';
PRAGMA writable_schema = RESET;
-- A constraint's name is not that of an index.
CREATE TABLE indexed (code int NOT NULL);
CREATE UNIQUE INDEX k ON indexed (code);
DROP INDEX k;
CREATE INDEX k ON kept (code) WHERE code > 0;
-- answers qualified_key(T,_,_,_): none
-- answers key(T,_): kept
-- answers unparsed(_,Line,_): 5
-- answers opaque(O,_): patched
