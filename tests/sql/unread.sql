CREATE TABLE any_table (id int PRIMARY KEY);
DO $$ BEGIN EXECUTE format('ALTER TABLE %I DROP CONSTRAINT %I', current_setting('app.t'), current_setting('app.c')); END $$;

CREATE TABLE called (id int PRIMARY KEY);
CREATE FUNCTION loosen() RETURNS void LANGUAGE sql AS 'ALTER TABLE called DROP CONSTRAINT called_pkey';
SELECT loosen();

CREATE TABLE maybe (id int);
\if :strict
ALTER TABLE maybe ADD PRIMARY KEY (id);
\endif

CREATE TABLE kept (id int PRIMARY KEY);
DO $$ BEGIN EXECUTE 'ALTER TABLE ' || 'kept' || ' ADD COLUMN note text'; END $$;
DO $$ BEGIN CREATE TYPE mood AS ENUM ('fine'); END $$;
