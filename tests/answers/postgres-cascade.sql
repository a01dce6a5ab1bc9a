-- dialect: postgres
-- A table or a view that is used as a type is needed, and CASCADE starts from any kind of object.
CREATE TABLE acct (id int PRIMARY KEY, name text);
CREATE VIEW names AS SELECT name FROM acct;
CREATE TABLE archive (id int, was acct[]);
CREATE FUNCTION label(acct) RETURNS text LANGUAGE sql AS $$ SELECT 'x' $$;
CREATE FUNCTION blank() RETURNS SETOF names LANGUAGE sql AS $$ SELECT 'x'::text $$;
CREATE FUNCTION scratch() RETURNS int LANGUAGE plpgsql AS $$ DECLARE r acct%ROWTYPE; s names; BEGIN RETURN 1; END $$;
CREATE VIEW its_oid AS SELECT 'acct'::regclass::oid AS o;
-- answers needs(Who,What,'names it'): label acct; blank names; scratch acct; scratch names; its_oid acct
-- answers needs(Who,acct,'has its rows as values'): [archive,was]

CREATE TABLE gone (id int, name text);
CREATE TYPE mood AS ENUM ('fine');
CREATE DOMAIN good_mood AS mood;
CREATE COLLATION sorted FROM "C";
CREATE SEQUENCE ticket;
CREATE FUNCTION twice(int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT 2 * $1';
CREATE OPERATOR ## (RIGHTARG = int, FUNCTION = twice);
CREATE TABLE rest (id int PRIMARY KEY, a gone, b good_mood, c text COLLATE sorted, d int, e int GENERATED ALWAYS AS (d + 1) STORED, f int);
CREATE VIEW of_row AS SELECT name FROM jsonb_populate_recordset(NULL::gone, '[]');
CREATE VIEW of_type AS SELECT CAST('fine' AS mood) AS m;
CREATE VIEW of_sequence AS SELECT nextval('ticket');
CREATE VIEW of_operator AS SELECT ## 2 AS four;
CREATE VIEW of_key AS SELECT id, f FROM rest GROUP BY id;
CREATE VIEW of_view AS SELECT * FROM of_key;
DROP TABLE gone CASCADE;
DROP TYPE mood CASCADE;
DROP COLLATION sorted CASCADE;
DROP SEQUENCE ticket CASCADE;
DROP OPERATOR ## (NONE, int) CASCADE;
ALTER TABLE rest DROP COLUMN d CASCADE, DROP CONSTRAINT rest_pkey CASCADE;
-- answers derived(V,_): names; its_oid
-- answers attr(rest,_,Name): id; f

CREATE FUNCTION by_column(p acct.id%TYPE) RETURNS int LANGUAGE sql AS 'SELECT 1';
DROP FUNCTION by_column(integer);
CREATE FUNCTION noop() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NEW; END $$;
CREATE TRIGGER live AFTER INSERT ON acct FOR EACH ROW EXECUTE FUNCTION noop();
CREATE TRIGGER off AFTER DELETE ON acct FOR EACH ROW EXECUTE FUNCTION noop();
ALTER TABLE acct DISABLE TRIGGER off;
-- answers func(F,_): label; blank; scratch; twice; noop
-- answers fires(T,_,Event): acct:live insert
