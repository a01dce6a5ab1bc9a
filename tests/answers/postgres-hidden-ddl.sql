-- dialect: postgres
-- DDL in another language, after a command of psql, or with a variable for a name.
CREATE TABLE swept (k int NOT NULL UNIQUE);
CREATE TABLE by_call (k int NOT NULL UNIQUE);
CREATE PROCEDURE py() LANGUAGE plpython3u AS $$ plpy.execute("ALTER TABLE by_call DROP CONSTRAINT by_call_k_key") $$;
CALL py();
CREATE TABLE by_block (k int NOT NULL UNIQUE);
DO $$ plpy.execute("ALTER TABLE by_block DROP CONSTRAINT by_block_k_key") $$ LANGUAGE plpython3u;
CREATE TABLE after_command (k int NOT NULL UNIQUE);
\echo x \\ ALTER TABLE after_command DROP CONSTRAINT after_command_k_key;
CREATE TABLE by_variable (k int NOT NULL UNIQUE);
ALTER TABLE by_variable DROP CONSTRAINT IF EXISTS :"n";
CREATE TABLE rolled_back (k int NOT NULL);
DO $$ BEGIN ALTER TABLE rolled_back ADD UNIQUE (k); ROLLBACK; END $$;
-- One placeholder means the same each time.
CREATE TABLE ${prefix}kept (k int NOT NULL UNIQUE);
DROP TABLE IF EXISTS ${prefix}other;
DROP TABLE IF EXISTS ${prefix}ept;
-- answers key(T,_): prefixkept
-- answers unparsed(_,Line,_): 6; 8; 12; 18
-- answers opaque(O,_): py; by_call; by_block; by_variable; rolled_back; swept
