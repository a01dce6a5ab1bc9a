SET LOCAL client_min_messages = warning;
SET LOCAL standard_conforming_strings = on;
SET LOCAL extra_float_digits = 1;
SET LOCAL jit = off;
-- The functions call each other, in no order.
SET LOCAL check_function_bodies = off;

DO $$
DECLARE
    home text := quote_ident(current_setting('dlx.schema'));
    old_refresh regprocedure := to_regprocedure(home || '.refresh()');
BEGIN
    IF current_setting('server_encoding') NOT IN ('UTF8', 'SQL_ASCII') THEN
        RAISE 'the database keeps its text in %, which does not sort as symbols do', current_setting('server_encoding')
            USING HINT = 'use a database in UTF8';
    END IF;
    IF old_refresh IS NOT NULL AND (obj_description(old_refresh, 'pg_proc') LIKE 'Made by dlx sql%') IS NOT TRUE THEN
        RAISE 'dlx did not make %.refresh()', home USING HINT = 'name another schema with --schema';
    END IF;
    IF to_regnamespace(home) IS NULL THEN
        EXECUTE 'CREATE SCHEMA ' || home;
    END IF;
    IF to_regtype(home || '.dlx_value') IS NULL THEN
        EXECUTE format('CREATE DOMAIN %s.dlx_value AS text', home);
    END IF;
    PERFORM set_config('search_path', concat_ws(', ', home, nullif(current_setting('search_path'), '')), true);
    BEGIN
        -- So that the work ends with its client. Not every server can.
        PERFORM set_config('client_connection_check_interval', '1s', true);
    EXCEPTION WHEN undefined_object OR invalid_parameter_value THEN
    END;
END $$;
