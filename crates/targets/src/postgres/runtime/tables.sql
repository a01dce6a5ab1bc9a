-- The tables that last: those that rules read, and those that hold the answers.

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
    IF obj_description(whole::regclass, 'pg_class') IS DISTINCT FROM dlx_marker() || name THEN
        RAISE 'dlx did not make %, and leaves it alone', whole
            USING HINT = 'rename it or the relation, or name another schema with --schema';
    END IF;
    RETURN whole::regclass;
END $$;

-- For an empty table.
CREATE OR REPLACE PROCEDURE dlx_retype(relation regclass, types text[]) LANGUAGE plpgsql AS $$
DECLARE
    changes text := string_agg(format('ALTER %I TYPE %s USING NULL', name, types[place]), ', ')
        FROM dlx_columns(relation) WHERE type <> types[place]::regtype;
BEGIN
    IF changes IS NOT NULL THEN
        EXECUTE format('ALTER TABLE %s %s', relation, changes);
    END IF;
END $$;

-- Keeps a table whose columns have the same names, and with it its grants, indexes and views.
CREATE OR REPLACE PROCEDURE dlx_make(name text, columns text[], types text[], is_for_facts boolean) LANGUAGE plpgsql AS $$
DECLARE
    whole text := format('%I.%I', current_schema(), name);
BEGIN
    IF to_regclass(whole) IS NOT NULL THEN
        IF columns = ARRAY(SELECT old.name COLLATE "default" FROM dlx_columns(dlx_own(dlx_make.name)) AS old) THEN
            IF is_for_facts THEN
                CALL dlx_empty(whole);
                CALL dlx_retype(whole, types);
            END IF;
            RETURN;
        END IF;
        EXECUTE 'DROP TABLE ' || whole;
    END IF;
    EXECUTE format('CREATE TABLE %s (%s)', whole,
        (SELECT string_agg(format('%I %s', columns[at], types[at]), ', ' ORDER BY at) FROM generate_subscripts(columns, 1) AS at));
    EXECUTE format('COMMENT ON TABLE %s IS %L', whole, dlx_marker() || name);
END $$;

-- DELETE lets others read on, where TRUNCATE would make them wait.
CREATE OR REPLACE PROCEDURE dlx_empty(relation regclass) LANGUAGE plpgsql AS $$
DECLARE
    child text := min(conrelid::regclass::text) FROM pg_constraint WHERE confrelid = relation AND confdeltype IN ('c', 'n', 'd');
BEGIN
    IF child IS NOT NULL THEN
        RAISE 'emptying % would change %, which has a foreign key to it', relation, child;
    END IF;
    EXECUTE format('DELETE FROM ONLY %s', relation);
END $$;

-- The table or view for an .input. This schema is searched last.
CREATE OR REPLACE FUNCTION dlx_source(name text, place text) RETURNS regclass LANGUAGE plpgsql STABLE AS $$
DECLARE
    parts text[] := parse_ident(name);
    home text;
BEGIN
    FOREACH home IN ARRAY CASE cardinality(parts) WHEN 1 THEN (current_schemas(false))[2:] || current_schema() ELSE parts[1:1]::name[] END LOOP
        IF cardinality(parts) <= 2 AND to_regclass(format('%I.%I', home, parts[cardinality(parts)])) IS NOT NULL THEN
            RETURN format('%I.%I', home, parts[cardinality(parts)]);
        END IF;
    END LOOP;
    RAISE '%: there is no table or view % for this .input', place, name
        USING HINT = 'name one with --table RELATION=SCHEMA.NAME, or give a file for the relation';
END $$;

-- A field of some type as a value. `kind` is the type that a .decl gives its column.
CREATE OR REPLACE FUNCTION dlx_reading(field text, type regtype, kind text) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT format('coalesce(%s, E''lanull\x01\x02'')', replace(CASE
        WHEN kind = 'symbol' THEN 'dlx_symbol(?::text)'
        WHEN kind IS NULL AND typname = 'dlx_value' THEN 'dlx_read(?)'
        WHEN type IN ('int2', 'int4', 'int8') AND kind IS DISTINCT FROM 'float' THEN 'dlx_int(?)'
        WHEN kind = 'int' THEN 'dlx_int(?::text::bigint)'
        WHEN kind = 'float' OR type IN ('float4', 'float8') THEN 'dlx_float(?::text::float8)'
        WHEN kind = 'number' OR type = 'numeric'::regtype THEN 'dlx_decimal(?::text::numeric)'
        WHEN typtype = 'd' THEN dlx_reading('?', typbasetype, kind)
        ELSE 'dlx_symbol(?::text)' END, '?', field))
    FROM pg_type WHERE oid = type
$$;

CREATE OR REPLACE FUNCTION dlx_decimal(n numeric) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF scale(n) = 0 THEN
        RETURN dlx_int(n::bigint);
    END IF;
    RETURN dlx_float(n::float8);
END $$;

-- Takes the columns that a .decl names, if the table has them all, and else all in order.
CREATE OR REPLACE FUNCTION dlx_load(work regclass, arity int, source regclass, declared text[], kinds text[]) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    places bigint[] := ARRAY(
        SELECT (SELECT min(place) FROM dlx_columns(source)
            WHERE regexp_replace(lower(name), '[\W_]', '', 'g') = regexp_replace(lower(wanted), '[\W_]', '', 'g'))
        FROM unnest(declared) AS wanted);
    fields text;
BEGIN
    IF (SELECT count(DISTINCT place) FROM unnest(places) AS place) < arity THEN
        places := ARRAY(SELECT place FROM dlx_columns(source));
    END IF;
    IF cardinality(places) <> arity THEN
        RAISE '% has % columns, but its relation has %', source, cardinality(places), arity USING HINT = 'name the columns to read in a .decl';
    END IF;
    SELECT string_agg(dlx_reading(quote_ident(name), type, kinds[nth]) || ' COLLATE "C"', ', ' ORDER BY nth) INTO fields
    FROM unnest(places) WITH ORDINALITY AS taken (place, nth) JOIN dlx_columns(source) USING (place);
    RETURN dlx_run(format('INSERT INTO %1$s SELECT %2$s FROM %3$s EXCEPT TABLE %1$s', work, coalesce(fields, ''''''), source));
EXCEPTION WHEN data_exception THEN
    RAISE 'cannot read %: %', source, SQLERRM USING HINT = 'read a view that converts the column, or leaves it out';
END $$;

CREATE OR REPLACE FUNCTION dlx_load_stated(work regclass, relation int) RETURNS bigint LANGUAGE sql AS $$
    SELECT dlx_run(format('INSERT INTO %s SELECT %s FROM dlx_stated WHERE relation = %s',
        work, string_agg(format('arguments[%s]', place), ', ' ORDER BY place), relation))
    FROM dlx_columns(work)
$$;

-- Gives each column the plainest type that holds its values. A relation without columns has the
-- empty text in its work table, and 1 in the other.
CREATE OR REPLACE FUNCTION dlx_publish(work regclass, name text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    target regclass := dlx_own(name);
    types text[];
    fields text;
BEGIN
    CALL dlx_empty(target);
    EXECUTE format('SELECT ARRAY[%s] FROM %s HAVING count(*) > 0', string_agg(format($type$CASE
            WHEN bool_and(dlx_is_int(%1$s)) THEN 'bigint' WHEN bool_and(%1$s ^@ 'a') THEN 'text'
            WHEN bool_and(ascii(%1$s) < 97 AND NOT dlx_is_int(%1$s)) THEN 'float8' ELSE 'dlx_value' END$type$, 'c' || place),
        ', ' ORDER BY place), work) FROM dlx_columns(work) INTO types;
    IF types IS NOT NULL THEN
        CALL dlx_retype(target, types);
        SELECT string_agg(format(CASE types[place] WHEN 'bigint' THEN 'coalesce(dlx_whole(nullif(%s, '''')), 1)' WHEN 'text' THEN 'dlx_text(%s)'
            WHEN 'float8' THEN 'dlx_real(%s)' ELSE 'dlx_show(%s)' END, 'c' || place), ', ' ORDER BY place)
        INTO fields FROM dlx_columns(work);
        EXECUTE format('INSERT INTO %s SELECT %s FROM %s', target, fields, work);
    END IF;
END $$;
