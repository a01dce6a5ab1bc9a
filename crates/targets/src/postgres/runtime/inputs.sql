-- Reading the tables that rules start from.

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
BEGIN
    IF (SELECT count(DISTINCT place) FROM unnest(places) AS place) < arity THEN
        places := ARRAY(SELECT place FROM dlx_columns(source));
    END IF;
    IF cardinality(places) <> arity THEN
        RAISE '% has % columns, but its relation has %', source, cardinality(places), arity USING HINT = 'name the columns to read in a .decl';
    END IF;
    RETURN dlx_load_columns(work, source, places, kinds);
END $$;

-- A table of facts, without the columns that the user has added.
CREATE OR REPLACE FUNCTION dlx_load_facts(work regclass, arity int, name text) RETURNS bigint LANGUAGE sql AS $$
    SELECT dlx_load_columns(work, dlx_own(name), ARRAY(SELECT generate_series(1, arity::bigint)), NULL)
$$;

CREATE OR REPLACE FUNCTION dlx_load_columns(work regclass, source regclass, places bigint[], kinds text[]) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    fields text;
BEGIN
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
