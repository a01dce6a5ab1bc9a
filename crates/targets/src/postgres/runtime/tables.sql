-- The tables that hold the answers: which are dlx's, and making them.

-- Each table's own columns. Those that follow are the user's. A table of facts has the digest of
-- the rows that the program stated.
DO $$ BEGIN
    IF to_regclass(quote_ident(current_schema()) || '.dlx_made') IS NULL THEN
        CREATE TABLE dlx_made (relation text PRIMARY KEY, columns text[] NOT NULL, digest numeric);
        -- Whoever may refresh the tables that are there already will need this one too.
        EXECUTE coalesce(string_agg(format('GRANT %s ON dlx_made TO %s',
            CASE privilege_type WHEN 'SELECT' THEN 'SELECT' ELSE 'INSERT, UPDATE' END, coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC')), ';'), '')
        FROM pg_class, aclexplode(relacl)
        WHERE oid = to_regclass(quote_ident(current_schema()) || '.dlx_stated') AND privilege_type IN ('SELECT', 'UPDATE', 'DELETE');
    END IF;
END $$;

CREATE OR REPLACE FUNCTION dlx_run(statement text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    count bigint;
BEGIN
    EXECUTE statement;
    GET DIAGNOSTICS count = ROW_COUNT;
    RETURN count;
END $$;

CREATE OR REPLACE FUNCTION dlx_columns(relation regclass) RETURNS TABLE (place bigint, name text, type regtype) LANGUAGE sql STABLE AS $$
    SELECT row_number() OVER (ORDER BY attnum), attname::text, atttypid::regtype
    FROM pg_attribute WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped ORDER BY attnum
$$;

-- A table of this schema, if dlx made it. The comment has the name, so a renamed table is the user's.
CREATE OR REPLACE FUNCTION dlx_own(name text) RETURNS regclass LANGUAGE plpgsql STABLE AS $$
DECLARE
    whole text := format('%I.%I', current_schema(), name);
BEGIN
    IF starts_with(obj_description(whole::regclass, 'pg_class') || E'\n', dlx_marker() || name || E'\n') IS NOT TRUE THEN
        RAISE 'dlx did not make %, and leaves it alone', whole
            USING HINT = 'rename it or the relation, or name another schema with --schema';
    END IF;
    RETURN whole::regclass;
END $$;

CREATE OR REPLACE FUNCTION dlx_own_columns(name text) RETURNS text[] LANGUAGE sql STABLE AS $$
    SELECT columns FROM dlx_made WHERE relation = name
$$;

CREATE OR REPLACE FUNCTION dlx_quoted(names text[]) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT string_agg(quote_ident(name), ', ' ORDER BY nth) FROM unnest(names) WITH ORDINALITY AS listed (name, nth)
$$;

CREATE OR REPLACE FUNCTION dlx_digest(name text) RETURNS numeric LANGUAGE plpgsql AS $$
DECLARE
    digest numeric;
BEGIN
    EXECUTE format('SELECT coalesce(sum(hashtextextended(ROW(%s)::text COLLATE "C", 0)), 0) FROM ONLY %s',
        dlx_quoted(dlx_own_columns(name)), dlx_own(name)) INTO digest;
    RETURN digest;
END $$;

CREATE OR REPLACE FUNCTION dlx_is_edited(name text) RETURNS boolean LANGUAGE sql AS $$
    SELECT CASE WHEN digest IS NULL THEN false ELSE digest <> dlx_digest(name) END FROM dlx_made WHERE relation = name
$$;

-- Stops the run, unless it is forced or nothing would be lost.
CREATE OR REPLACE PROCEDURE dlx_refuse(cause text, losses text[]) LANGUAGE plpgsql AS $$
BEGIN
    IF cardinality(losses) > 0 AND current_setting('dlx.force', true) IS DISTINCT FROM 'on' THEN
        RAISE '%, which would destroy: %', cause, array_to_string(losses, '; ')
            USING HINT = 'save or remove that first, or let it go with --force (before a refresh: SET dlx.force = on)';
    END IF;
END $$;

CREATE OR REPLACE PROCEDURE dlx_record(name text, own text[]) LANGUAGE sql AS $$
    INSERT INTO dlx_made VALUES (name, own) ON CONFLICT (relation) DO UPDATE SET columns = own, digest = NULL
$$;

CREATE OR REPLACE PROCEDURE dlx_create(name text, columns text[], types regtype[]) LANGUAGE plpgsql AS $$
DECLARE
    whole text := format('%I.%I', current_schema(), name);
BEGIN
    EXECUTE format('CREATE TABLE %s (%s)', whole,
        (SELECT string_agg(format('%I %s', columns[at], types[at]), ', ' ORDER BY at) FROM generate_subscripts(columns, 1) AS at));
    EXECUTE format('COMMENT ON TABLE %s IS %L', whole, dlx_marker() || name);
    CALL dlx_record(name, columns);
END $$;

-- The last resort. Only the table's owner, grants and comment are carried over.
CREATE OR REPLACE PROCEDURE dlx_make_anew(name text, columns text[], types regtype[], cause text) LANGUAGE plpgsql AS $$
DECLARE
    old regclass := dlx_own(name);
    kept text := concat_ws(';', dlx_grants(old, false),
        format('COMMENT ON TABLE %I.%I IS %L', current_schema(), name, obj_description(old, 'pg_class')));
    losses text[] := dlx_additions(old, dlx_own_columns(name)) || CASE WHEN dlx_is_edited(name) THEN ARRAY['the edits to its facts'] END;
BEGIN
    CALL dlx_refuse(format('%I.%I has to be made anew (%s)', current_schema(), name, cause), losses);
    EXECUTE format('DROP TABLE %s CASCADE', old);
    CALL dlx_create(name, columns, types);
    EXECUTE kept;
END $$;

-- Keeps a table whose own columns have the same names.
CREATE OR REPLACE PROCEDURE dlx_make(name text, columns text[], types regtype[]) LANGUAGE plpgsql AS $$
DECLARE
    present text[];
    own text[] := dlx_own_columns(name);
    width int := cardinality(columns);
BEGIN
    IF to_regclass(format('%I.%I', current_schema(), name)) IS NULL THEN
        CALL dlx_create(name, columns, types);
        RETURN;
    END IF;
    present := ARRAY(SELECT old.name COLLATE "default" FROM dlx_columns(dlx_own(dlx_make.name)) AS old);
    IF (present[:cardinality(own)] = own) IS NOT TRUE THEN
        -- Without a record, a column is the user's unless it is wanted now or has a name that dlx makes up.
        own := CASE WHEN present[:width] = columns AND present[width + 1] IS DISTINCT FROM 'c' || width + 1 THEN columns
            ELSE ARRAY(SELECT present[at] FROM generate_subscripts(present, 1) AS at WHERE present[at] = 'c' || at OR present = '{holds}') END;
        CALL dlx_record(name, own);
    END IF;
    IF own <> columns THEN
        CALL dlx_make_anew(name, columns, types, 'its columns become ' || dlx_quoted(columns));
    END IF;
END $$;
