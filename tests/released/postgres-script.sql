-- Made by dlx sql. Run it with psql, on PostgreSQL 13 or later.
\set ON_ERROR_STOP on
BEGIN ISOLATION LEVEL REPEATABLE READ;
SET LOCAL client_encoding = 'UTF8';
SET LOCAL dlx.schema = 'dlx';
SET LOCAL client_min_messages = warning;
SET LOCAL standard_conforming_strings = on;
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

CREATE OR REPLACE FUNCTION dlx_marker() RETURNS text LANGUAGE sql IMMUTABLE AS $body$SELECT 'Made by dlx sql, format 1, as '$body$;

CREATE OR REPLACE FUNCTION dlx_most_depth() RETURNS int LANGUAGE sql IMMUTABLE AS $body$SELECT 500$body$;

CREATE OR REPLACE FUNCTION dlx_most_items() RETURNS bigint LANGUAGE sql IMMUTABLE AS $body$SELECT 100000000::bigint$body$;

CREATE OR REPLACE FUNCTION dlx_most_rounds() RETURNS numeric LANGUAGE sql IMMUTABLE AS $body$SELECT 3000000::numeric$body$;

CREATE OR REPLACE FUNCTION dlx_places() RETURNS text[] LANGUAGE sql IMMUTABLE AS $body$SELECT ARRAY['values.dl:7', 'values.dl:7', 'values.dl:7']::text[]$body$;

CREATE OR REPLACE FUNCTION dlx_pattern(number int) RETURNS int[] LANGUAGE sql IMMUTABLE AS $body$SELECT CASE WHEN true THEN NULL::int[] END$body$;

CREATE OR REPLACE FUNCTION dlx_letters() RETURNS jsonb LANGUAGE sql IMMUTABLE AS $body$SELECT NULL::jsonb$body$;

-- While rules run, a value is a text that sorts as the value does. Its first character tells its kind:
-- @ to T a number, a a symbol, l a list, s a set. A built-in gives the empty text for no value, and a
-- text that starts with ! for a fault.

CREATE OR REPLACE FUNCTION dlx_int(n bigint) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN n >= 0 THEN chr(65 + length(n::text)) || n::text
        ELSE 'A' || lpad((n + 9223372036854775807 + 1)::text, 19, '0') END
$$;

CREATE OR REPLACE FUNCTION dlx_is_int(v text) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT ascii(v) < 97 AND strpos(v, '.') = 0
$$;

CREATE OR REPLACE FUNCTION dlx_whole(v text) RETURNS bigint LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN ascii(v) = 65 THEN substr(v, 2)::bigint - 9223372036854775807 - 1 ELSE substr(v, 2)::bigint END
$$;

CREATE OR REPLACE FUNCTION dlx_float(f float8) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    bits bigint := ('x' || encode(float8send(abs(f)), 'hex'))::bit(64)::bigint;
    whole text;
BEGIN
    IF abs(f) >= 'Infinity' THEN
        RAISE '% is no value in dlx', f USING ERRCODE = 'data_exception';
    ELSIF f < -9223372036854775808 THEN
        whole := '@';
    ELSIF f >= 9223372036854775808 THEN
        whole := dlx_int(9223372036854775807);
    ELSE
        whole := dlx_int(floor(f)::bigint);
    END IF;
    RETURN whole || '.' || lpad(to_hex(CASE WHEN f < 0 THEN 9223372036854775807 - bits ELSE bits END), 16, '0');
END $$;

-- A float's size is mantissa * 2 ^ exponent.
CREATE OR REPLACE FUNCTION dlx_binary(v text, OUT mantissa bigint, OUT exponent int) LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    bits bigint := ('x' || right(v, 16))::bit(64)::bigint;
BEGIN
    IF ascii(v) <= 65 THEN
        bits := 9223372036854775807 - bits;
    END IF;
    mantissa := (bits & 4503599627370495) + CASE WHEN bits >> 52 > 0 THEN 4503599627370496 ELSE 0 END;
    exponent := greatest(bits >> 52, 1) - 1075;
END $$;

-- Any number as a float.
CREATE OR REPLACE FUNCTION dlx_real(v text) RETURNS float8 LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    parts record;
BEGIN
    IF dlx_is_int(v) THEN
        RETURN dlx_whole(v);
    END IF;
    parts := dlx_binary(v);
    RETURN CASE WHEN ascii(v) <= 65 THEN -1 ELSE 1 END * parts.mantissa::float8 * power(2::float8, parts.exponent);
END $$;

CREATE OR REPLACE FUNCTION dlx_symbol(t text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT 'a' || replace(replace(t, E'\x02', E'\x022'), E'\x01', E'\x021')
$$;

CREATE OR REPLACE FUNCTION dlx_text(v text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT replace(replace(substr(v, 2), E'\x021', E'\x01'), E'\x022', E'\x02')
$$;

-- A value as it stands among items, and back.
CREATE OR REPLACE FUNCTION dlx_down(v text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT replace(v, E'\x01', E'\x01\x03')
$$;

CREATE OR REPLACE FUNCTION dlx_up(part text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT replace(part, E'\x01\x03', E'\x01')
$$;

-- The items of a list or a set, as they stand in it. They sort and compare as the values do.
CREATE OR REPLACE FUNCTION dlx_parts(v text) RETURNS text[] LANGUAGE sql IMMUTABLE AS $$
    SELECT (array_remove(string_to_array(v, E'\x01\x02'), ''))[2:]
$$;

CREATE OR REPLACE FUNCTION dlx_pack(head text, parts text[]) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT array_to_string(head || parts || ''::text, E'\x01\x02')
$$;

CREATE OR REPLACE FUNCTION dlx_set(parts text[]) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    FOR at IN 2 .. cardinality(parts) LOOP
        IF parts[at - 1] COLLATE "C" >= parts[at] THEN
            RETURN dlx_pack('s', ARRAY(SELECT DISTINCT part COLLATE "C" FROM unnest(parts) AS part ORDER BY 1));
        END IF;
    END LOOP;
    RETURN dlx_pack('s', parts);
END $$;

CREATE OR REPLACE FUNCTION dlx_kind(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE left(v, 1) WHEN 'a' THEN 'asymbol' WHEN 'l' THEN 'alist' WHEN 's' THEN 'aset'
        ELSE CASE WHEN dlx_is_int(v) THEN 'aint' ELSE 'afloat' END END;
END $$;

CREATE OR REPLACE FUNCTION dlx_test(holds boolean) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN holds THEN 'y' ELSE '' END
$$;

CREATE OR REPLACE FUNCTION dlx_wrong(operation text, wanted text, v text) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN '!`' || operation || '` needs ' || wanted || ', but got ' || CASE WHEN octet_length(v) > 200 THEN 'a long ' || substr(dlx_kind(v), 2) ELSE dlx_spell(v) END;
END $$;

-- The fault of the first of some values whose first character is none of `kinds`, or NULL.
CREATE OR REPLACE FUNCTION dlx_need(operation text, wanted text, kinds text, VARIADIC args text[]) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    v text;
BEGIN
    FOREACH v IN ARRAY args LOOP
        IF strpos(kinds, CASE WHEN ascii(v) >= 97 THEN left(v, 1) WHEN dlx_is_int(v) THEN 'i' ELSE 'f' END) = 0 THEN
            RETURN dlx_wrong(operation, wanted, v);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;

CREATE OR REPLACE FUNCTION dlx_excess(v text, most bigint) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE
        WHEN octet_length(v) > dlx_most_depth() AND strpos(v, E'\x01' || repeat(E'\x03', dlx_most_depth())) > 0
            THEN format('!!a value nests more than %s levels deep', dlx_most_depth())
        WHEN octet_length(v) > most THEN format('!!a value has more than %s bytes', most) END;
END $$;

-- The error's COLUMN field has the fault itself, for dlx to underline its place.
CREATE OR REPLACE FUNCTION dlx_fail(fault text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RAISE '%: %', (dlx_places())[split_part(fault, E'\x01\x02', 2)::int + 1], ltrim(split_part(fault, E'\x01\x02', 1), '!')
        USING COLUMN = fault;
END $$;

-- Values as a program spells them, and back.

-- The fewest digits that give the float back, and of those the nearest. The server's own differ at times.
CREATE OR REPLACE FUNCTION dlx_spell_float(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    f float8 := dlx_real(v);
    bits record := dlx_binary(v);
    -- The float's size is whole * 10 ^ scale.
    whole numeric := trunc(bits.mantissa * power(CASE WHEN bits.exponent < 0 THEN 5.0 ELSE 2.0 END, abs(bits.exponent)));
    scale int := least(bits.exponent, 0);
    exact numeric;
    unit numeric;
    digits text;
    exponent int;
BEGIN
    IF f = 0 THEN
        RETURN '0.0';
    END IF;
    <<shortest>>
    FOR dropped IN REVERSE length(whole::text) - 1 .. 0 LOOP
        unit := ('1e' || dropped::text)::numeric;
        FOREACH exact IN ARRAY ARRAY[round(whole, -dropped), trunc(whole, -dropped) + unit] LOOP
            exact := trim_scale((exact::text || 'e' || scale::text)::numeric);
            CONTINUE WHEN exact > 1.7976931348623157e308;
            EXIT shortest WHEN exact::float8 = abs(f);
        END LOOP;
    END LOOP;
    digits := trim('0' FROM replace(exact::text, '.', ''));
    exponent := CASE WHEN exact >= 1 THEN length(trunc(exact)::text) - 1 ELSE 1 - length(substring(exact::text FROM '^0\.0*')) END;
    RETURN CASE WHEN f < 0 THEN '-' ELSE '' END || CASE
        WHEN exponent NOT BETWEEN -4 AND 15 THEN rtrim(left(digits, 1) || '.' || substr(digits, 2), '.') || 'e' || exponent::text
        WHEN exact = trunc(exact) THEN trunc(exact)::text || '.0'
        ELSE exact::text END;
END $$;

CREATE OR REPLACE FUNCTION dlx_spell_symbol(t text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF t COLLATE "C" ~ '^[a-z][A-Za-z0-9_]*$' THEN
        RETURN t;
    END IF;
    t := replace(replace(t, '\', '\\'), '''', '\''');
    IF t COLLATE "C" ~ '[^ -~]' THEN
        t := replace(replace(replace(t, E'\n', '\n'), E'\r', '\r'), E'\t', '\t');
        FOR code IN 1 .. 159 LOOP
            CONTINUE WHEN code BETWEEN 32 AND 126;
            t := replace(t, dlx_character(code), '\u{' || to_hex(code) || '}');
        END LOOP;
    END IF;
    RETURN '''' || t || '''';
END $$;

-- A character by its code point, also where the server takes text as mere bytes.
CREATE OR REPLACE FUNCTION dlx_character(code int) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN code BETWEEN 128 AND 191 AND getdatabaseencoding() <> 'UTF8' THEN chr(194) || chr(code) ELSE chr(code) END
$$;

CREATE OR REPLACE FUNCTION dlx_spell(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    part text;
    items text[] := '{}';
BEGIN
    IF dlx_is_int(v) THEN
        RETURN dlx_whole(v);
    ELSIF ascii(v) < 97 THEN
        RETURN dlx_spell_float(v);
    ELSIF v ^@ 'a' THEN
        RETURN dlx_spell_symbol(dlx_text(v));
    END IF;
    FOREACH part IN ARRAY dlx_parts(v) LOOP
        items := items || dlx_spell(dlx_up(part));
    END LOOP;
    RETURN CASE WHEN v ^@ 's' THEN '{' || array_to_string(items, ',') || '}'
        ELSE CASE WHEN v ^@ 'la' THEN dlx_spell(dlx_tag(v)) ELSE '' END || '[' || array_to_string(items, ',') || ']' END;
END $$;

-- In a column of the type dlx_value, a symbol is plain unless it could be taken for a spelling.
CREATE OR REPLACE FUNCTION dlx_is_spelling(t text) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT t COLLATE "C" ~ '^[-0-9'']|[]}]$'
$$;

CREATE OR REPLACE FUNCTION dlx_show(v text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN v ^@ 'a' AND NOT dlx_is_spelling(dlx_text(v)) THEN dlx_text(v) ELSE dlx_spell(v) END
$$;

CREATE OR REPLACE FUNCTION dlx_unquote(token text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(string_agg(CASE
        WHEN piece[1] ^@ '\u{' THEN dlx_character(('x' || lpad(btrim(piece[1], '\u{}'), 8, '0'))::bit(32)::int)
        WHEN piece[1] IN ('\n', '\r', '\t', '\\', '\''') THEN translate(substr(piece[1], 2), 'nrt', E'\n\r\t')
        ELSE piece[1] END, '' ORDER BY nth), '')
    FROM regexp_matches(left(substr(token, 2), -1), '\\u\{[0-9a-f]+\}|\\.|[^\\]+', 'g') WITH ORDINALITY AS pieces (piece, nth)
$$;

CREATE OR REPLACE FUNCTION dlx_read(t text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    token text;
    -- The value that has just been read, and the lists and sets that are still open.
    v text;
    open text[] := '{}';
    depth int := 0;
    follows_comma boolean := false;
BEGIN
    IF NOT dlx_is_spelling(t) THEN
        RETURN dlx_symbol(t);
    END IF;
    FOR token IN SELECT (regexp_matches(t COLLATE "C", '''(?:[^''\\]|\\.)*''|[-+.\w]+|\S', 'g'))[1] LOOP
        IF token = '[' AND (v IS NULL OR v ^@ 'a') OR token = '{' AND v IS NULL THEN
            depth := depth + 1;
            open[depth] := CASE token WHEN '[' THEN 'l' ELSE 's' END || coalesce(v, '') || E'\x01\x02';
            v := NULL;
        ELSIF token = ',' AND v IS NOT NULL AND depth > 0 THEN
            open[depth] := open[depth] || dlx_down(v) || E'\x01\x02';
            v := NULL;
        ELSIF depth > 0 AND NOT follows_comma AND token = (CASE WHEN open[depth] ^@ 'l' THEN ']' ELSE '}' END) THEN
            v := open[depth] || coalesce(dlx_down(v) || E'\x01\x02', '');
            v := CASE token WHEN '}' THEN dlx_set(dlx_parts(v)) ELSE v END;
            depth := depth - 1;
        ELSE
            v := CASE WHEN v IS NOT NULL THEN ''
                WHEN token LIKE '''%''' THEN dlx_symbol(dlx_unquote(token))
                WHEN token ~ '^[a-z]\w*$' THEN dlx_symbol(token)
                ELSE dlx_to_number(dlx_symbol(token)) END;
            EXIT WHEN v = '';
        END IF;
        follows_comma := token = ',';
    END LOOP;
    IF depth > 0 OR coalesce(v, '') = '' THEN
        RAISE '% spells no value; as a symbol it needs quotes of its own', quote_literal(t) USING ERRCODE = 'data_exception';
    END IF;
    RETURN v;
END $$;

-- Arithmetic. Integers stay integers; a float among the arguments makes the result a float.

CREATE OR REPLACE FUNCTION dlx_overflow(operation text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT '!overflow in `' || operation || '`: the result does not fit in 64 bits'
$$;

CREATE OR REPLACE FUNCTION dlx_checked(operation text, n numeric) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    IF n BETWEEN -9223372036854775808 AND 9223372036854775807 THEN
        RETURN dlx_int(n::bigint);
    END IF;
    RETURN dlx_overflow(operation);
END $$;

-- The server has no remainder of floats, but scaled to integers it is exact.
CREATE OR REPLACE FUNCTION dlx_remainder(x float8, y float8) RETURNS float8 LANGUAGE sql IMMUTABLE AS $$
    SELECT sign(x) * power(2::float8, low)
        * mod(a.mantissa * power(2::numeric, a.exponent - low), b.mantissa * power(2::numeric, b.exponent - low))::float8
    FROM dlx_binary(dlx_float(x)) AS a, dlx_binary(dlx_float(y)) AS b, least(a.exponent, b.exponent) AS low
$$;

-- The server raises one error for a result that is too large, and for one that is too small.
CREATE OR REPLACE FUNCTION dlx_floating(operation text, x float8, y float8) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN dlx_float(CASE operation WHEN '+' THEN x + y WHEN '-' THEN x - y WHEN '*' THEN x * y WHEN '/' THEN x / y
        WHEN 'mod' THEN dlx_remainder(x, y) ELSE power(x, y) END);
EXCEPTION WHEN numeric_value_out_of_range THEN
    RETURN CASE WHEN CASE operation WHEN '*' THEN abs(x) < 1 OR abs(y) < 1 WHEN '/' THEN abs(x) < abs(y)
        WHEN 'pow' THEN (abs(x) < 1) = (y > 0) END THEN dlx_float(0) ELSE dlx_overflow(operation) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_arithmetic(operation text, a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    x numeric;
    y numeric;
BEGIN
    IF ascii(a) >= 97 OR ascii(b) >= 97 THEN
        RETURN dlx_need(operation, 'a number', 'if', a, b);
    ELSIF operation IN ('/', 'mod') AND b IN ('B0', 'B0.0000000000000000') THEN
        RETURN '!division by zero';
    ELSIF NOT (dlx_is_int(a) AND dlx_is_int(b)) THEN
        RETURN dlx_floating(operation, dlx_real(a), dlx_real(b));
    END IF;
    x := dlx_whole(a);
    y := dlx_whole(b);
    RETURN dlx_checked(operation, CASE operation WHEN '+' THEN x + y WHEN '-' THEN x - y WHEN '*' THEN x * y
        WHEN '/' THEN div(x, y) ELSE mod(x, y) END);
END $$;

CREATE OR REPLACE FUNCTION dlx_subtract(a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN a ^@ 's' THEN dlx_sift('-', a, b, false) ELSE dlx_arithmetic('-', a, b) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_negate(a text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT dlx_arithmetic('-', 'B0', a)
$$;

CREATE OR REPLACE FUNCTION dlx_abs(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN coalesce(dlx_need('abs', 'a number', 'if', a), CASE WHEN ascii(a) <= 65 THEN dlx_negate(a) ELSE a END);
END $$;

CREATE OR REPLACE FUNCTION dlx_pow(a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    x float8;
    y float8;
BEGIN
    IF ascii(a) >= 97 OR ascii(b) >= 97 THEN
        RETURN dlx_need('pow', 'a number', 'if', a, b);
    END IF;
    x := dlx_real(a);
    y := dlx_real(b);
    IF x < 0 AND y <> trunc(y) THEN
        RETURN dlx_wrong('pow', 'a whole power for a negative base', b);
    ELSIF x = 0 AND y < 0 THEN
        RETURN '!division by zero';
    ELSIF y < 0 OR NOT (dlx_is_int(a) AND dlx_is_int(b)) THEN
        RETURN dlx_floating('pow', x, y);
    ELSIF y > 4294967295 OR abs(x) > 1 AND y > 63 THEN
        RETURN dlx_overflow('pow');
    ELSIF abs(x) <= 1 THEN
        RETURN dlx_int(power(x, y)::bigint);
    END IF;
    RETURN dlx_checked('pow', power(dlx_whole(a)::numeric, dlx_whole(b)));
END $$;

CREATE OR REPLACE FUNCTION dlx_sqrt(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF ascii(a) NOT BETWEEN 66 AND 96 THEN
        RETURN dlx_wrong('sqrt', 'a number that is not negative', a);
    END IF;
    RETURN dlx_float(sqrt(dlx_real(a)));
END $$;

CREATE OR REPLACE FUNCTION dlx_rounded(operation text, a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    x float8;
BEGIN
    IF ascii(a) >= 97 OR dlx_is_int(a) THEN
        RETURN coalesce(dlx_need(operation, 'a number', 'i', a), a);
    END IF;
    x := dlx_real(a);
    x := CASE operation WHEN 'floor' THEN floor(x) WHEN 'ceil' THEN ceil(x)
        ELSE trunc(x) + CASE WHEN abs(x - trunc(x)) >= 0.5 THEN sign(x) ELSE 0 END END;
    IF x < -9223372036854775808 OR x >= 9223372036854775808 THEN
        RETURN dlx_overflow(operation);
    END IF;
    RETURN dlx_int(x::bigint);
END $$;

CREATE OR REPLACE FUNCTION dlx_to_float(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF ascii(a) >= 97 THEN
        RETURN dlx_wrong('to_float', 'a number', a);
    END IF;
    RETURN dlx_float(dlx_real(a));
END $$;

CREATE OR REPLACE FUNCTION dlx_to_number(a text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    t text COLLATE "C" := substr(a, 2);
BEGIN
    IF NOT a ^@ 'a' THEN
        RETURN coalesce(dlx_need('to_number', 'a symbol', 'if', a), a);
    ELSIF t ~ '^[-+]?0*[0-9]{1,19}$' THEN
        IF t::numeric BETWEEN -9223372036854775808 AND 9223372036854775807 THEN
            RETURN dlx_int(t::bigint);
        END IF;
    ELSIF t !~ '^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$' THEN
        RETURN '';
    END IF;
    BEGIN
        RETURN dlx_float(t::float8);
    EXCEPTION WHEN numeric_value_out_of_range THEN
        RETURN CASE WHEN log(abs(substring(t FROM '^[^eE]*')::numeric)) + coalesce(substring(t FROM '[eE](.*)')::numeric, 0) < 0
            THEN dlx_float(0) ELSE '' END;
    END;
END $$;

-- `sum` or `mean`, from the sum of the integers and all else in order.
CREATE OR REPLACE FUNCTION dlx_total(operation text, count bigint, ints numeric, others text[]) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    v text;
    total float8 := 0;
BEGIN
    IF operation = 'sum' AND others IS NULL THEN
        RETURN dlx_checked(operation, coalesce(ints, 0));
    ELSIF count = 0 THEN
        RETURN '';
    END IF;
    FOREACH v IN ARRAY coalesce(others, '{}') LOOP
        IF ascii(v) >= 97 THEN
            RETURN dlx_wrong(operation, 'a number', v);
        END IF;
        total := total + dlx_real(v);
    END LOOP;
    RETURN dlx_floating('/', total + coalesce(ints, 0)::float8, CASE operation WHEN 'mean' THEN count ELSE 1 END);
EXCEPTION WHEN numeric_value_out_of_range THEN
    RETURN dlx_overflow(operation);
END $$;

-- Lists and sets.

CREATE OR REPLACE FUNCTION dlx_fits(v text, is_tagged boolean, count int, has_more boolean) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT v ^@ CASE WHEN is_tagged THEN 'la' ELSE E'l\x01' END
        AND (count = 0 OR split_part(v, E'\x01\x02', count + 1) <> '') AND (has_more OR split_part(v, E'\x01\x02', count + 2) = '')
$$;

CREATE OR REPLACE FUNCTION dlx_tag(v text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT substr(split_part(v, E'\x01\x02', 1), 2)
$$;

CREATE OR REPLACE FUNCTION dlx_item(v text, nth int) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT replace(split_part(v, E'\x01\x02', nth + 1), E'\x01\x03', E'\x01')
$$;

CREATE OR REPLACE FUNCTION dlx_rest(v text, count int) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT E'l\x01\x02' || array_to_string((string_to_array(v, E'\x01\x02'))[count + 2:], E'\x01\x02')
$$;

CREATE OR REPLACE FUNCTION dlx_list(tag text, front text, rest text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN tag <> '' AND NOT tag ^@ 'a' THEN dlx_wrong('[]', 'a symbol as its tag', tag)
        WHEN NOT rest ^@ E'l\x01' THEN dlx_wrong('[]', 'an untagged list after `|`', rest)
        ELSE 'l' || tag || substr(front, 2) || substr(rest, 4) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_items(v text) RETURNS text[] LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    items text[];
BEGIN
    IF v IS NULL OR ascii(v) <= 97 THEN
        RETURN ARRAY[dlx_wrong('in', 'a set or a list', v)];
    END IF;
    items := dlx_parts(v);
    FOR at IN 1 .. cardinality(items) LOOP
        items[at] := dlx_up(items[at]);
    END LOOP;
    RETURN items;
END $$;

CREATE OR REPLACE FUNCTION dlx_holds(v text, part text) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT strpos(v, E'\x01\x02' || part || E'\x01\x02') > 0
$$;

CREATE OR REPLACE FUNCTION dlx_has(v text, item text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN ascii(v) > 97 THEN dlx_test(dlx_holds(v, dlx_down(item))) ELSE dlx_wrong('in', 'a set or a list', v) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_lacks(item text, v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN ascii(v) > 97 THEN dlx_test(NOT dlx_holds(v, dlx_down(item))) ELSE dlx_wrong('not in', 'a set or a list', v) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_subset(a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN a ^@ 's' AND b ^@ 's' THEN dlx_test(dlx_parts(a) <@ dlx_parts(b)) ELSE dlx_need('subset', 'a set', 's', a, b) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_union(a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN NOT (a ^@ 's' AND b ^@ 's') THEN dlx_need('union', 'a set', 's', a, b)
        WHEN a = b THEN a ELSE dlx_set(dlx_parts(a) || dlx_parts(b)) END;
END $$;

-- The items of a that b has, or those that it lacks.
CREATE OR REPLACE FUNCTION dlx_sift(operation text, a text, b text, are_shared boolean) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    part text;
    kept text[] := '{}';
BEGIN
    IF NOT (a ^@ 's' AND b ^@ 's') THEN
        RETURN dlx_need(operation, 'a set', 's', a, b);
    END IF;
    FOREACH part IN ARRAY dlx_parts(a) LOOP
        IF dlx_holds(b, part) = are_shared THEN
            kept := kept || part;
        END IF;
    END LOOP;
    RETURN dlx_pack('s', kept);
END $$;

CREATE OR REPLACE FUNCTION dlx_intersect(a text, b text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT dlx_sift('intersect', a, b, true)
$$;

CREATE OR REPLACE FUNCTION dlx_size(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF ascii(v) < 97 THEN
        RETURN dlx_wrong('size', 'a set, a list or a symbol', v);
    ELSIF v ^@ 'a' THEN
        RETURN dlx_int(length(dlx_characters(v)));
    END IF;
    RETURN dlx_int(cardinality(dlx_parts(v)));
END $$;

CREATE OR REPLACE FUNCTION dlx_append(a text, b text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN coalesce(dlx_need('append', 'a list', 'l', a, b), a || substr(b, strpos(b, E'\x01\x02') + 2));
END $$;

CREATE OR REPLACE FUNCTION dlx_index(v text, nth text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF ascii(v) <= 97 OR NOT dlx_is_int(nth) THEN
        RETURN coalesce(dlx_need('index', 'a set or a list', 'ls', v), dlx_wrong('index', 'an integer', nth));
    ELSIF dlx_whole(nth) NOT BETWEEN 1 AND octet_length(v) THEN
        RETURN '';
    END IF;
    RETURN dlx_item(v, dlx_whole(nth)::int);
END $$;

CREATE OR REPLACE FUNCTION dlx_range(first text, last text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT (dlx_is_int(first) AND dlx_is_int(last)) THEN
        RETURN dlx_need('range', 'an integer', 'i', first, last);
    ELSIF dlx_whole(last)::numeric - dlx_whole(first) >= dlx_most_items() THEN
        RETURN format('!!a value has more than %s items', dlx_most_items());
    END IF;
    RETURN dlx_pack('l', ARRAY(SELECT dlx_int(n) FROM generate_series(dlx_whole(first), dlx_whole(last)) AS n));
END $$;

CREATE OR REPLACE FUNCTION dlx_to_set(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN ascii(v) > 97 THEN dlx_set(dlx_parts(v)) ELSE dlx_wrong('to_set', 'a set or a list', v) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_to_list(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN CASE WHEN ascii(v) > 97 THEN dlx_pack('l', dlx_parts(v)) ELSE dlx_wrong('to_list', 'a set or a list', v) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_rewrite(v text, olds text[], news text[]) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    parts text[];
BEGIN
    IF v = ANY (olds) THEN
        RETURN news[array_position(olds, v)];
    ELSIF ascii(v) <= 97 THEN
        RETURN v;
    END IF;
    parts := dlx_parts(v);
    FOR at IN 1 .. cardinality(parts) LOOP
        parts[at] := dlx_down(dlx_rewrite(dlx_up(parts[at]), olds, news));
    END LOOP;
    RETURN CASE WHEN v ^@ 's' THEN dlx_set(parts) ELSE dlx_pack('l' || dlx_tag(v), parts) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_replace(v text, old text, new text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN dlx_rewrite(v, ARRAY[old], ARRAY[new]);
END $$;

CREATE OR REPLACE FUNCTION dlx_substitute(v text, pairs text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    pair text;
    olds text[] := '{}';
    news text[] := '{}';
BEGIN
    IF ascii(pairs) <= 97 THEN
        RETURN dlx_wrong('substitute', 'a set or a list', pairs);
    END IF;
    FOREACH pair IN ARRAY dlx_items(pairs) LOOP
        IF NOT dlx_fits(pair, false, 2, false) THEN
            RETURN dlx_wrong('substitute', 'a pair [Old, New]', pair);
        END IF;
        olds := olds || dlx_item(pair, 1);
        news := news || dlx_item(pair, 2);
    END LOOP;
    RETURN dlx_rewrite(v, olds, news);
END $$;

CREATE OR REPLACE FUNCTION dlx_leaves(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    pending text[] := ARRAY[v];
    leaves text[] := '{}';
    at int := 1;
BEGIN
    WHILE at <= cardinality(pending) LOOP
        IF pending[at] ^@ 'l' THEN
            pending := pending || dlx_items(pending[at]);
        ELSE
            leaves := leaves || dlx_down(pending[at]);
        END IF;
        at := at + 1;
    END LOOP;
    RETURN dlx_set(leaves);
END $$;

-- Each item ends with a mark, and so does the head of each list or set.
CREATE OR REPLACE FUNCTION dlx_term_size(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN dlx_int(1 + cardinality(string_to_array(v, E'\x01'))
        - cardinality(regexp_split_to_array(E'\x01\x02' || v, '\x01\x03*\x02[ls]')));
END $$;

-- Functions on the text of symbols.

-- A symbol's text, for a function that must tell its characters apart.
CREATE OR REPLACE FUNCTION dlx_characters(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF getdatabaseencoding() <> 'UTF8' AND v ~ '[^\x01-\x7f]' THEN
        RAISE 'a database in % cannot tell the characters of % apart', getdatabaseencoding(), dlx_spell(v)
            USING HINT = 'use a database in UTF8';
    END IF;
    RETURN dlx_text(v);
END $$;

CREATE OR REPLACE FUNCTION dlx_join(v text, separator text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    parts text[];
BEGIN
    IF ascii(v) <= 97 OR NOT separator ^@ 'a' THEN
        RETURN coalesce(dlx_need('join', 'a set or a list', 'ls', v), dlx_wrong('join', 'a symbol', separator));
    END IF;
    parts := dlx_parts(v);
    FOR at IN 1 .. cardinality(parts) LOOP
        parts[at] := CASE WHEN parts[at] ^@ 'a' THEN substr(parts[at], 2) ELSE dlx_spell(dlx_up(parts[at])) END;
    END LOOP;
    RETURN 'a' || array_to_string(parts, substr(separator, 2));
END $$;

CREATE OR REPLACE FUNCTION dlx_literal(v text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT 'a' || dlx_spell(v)
$$;

CREATE OR REPLACE FUNCTION dlx_recase(operation text, v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    t text COLLATE "C";
BEGIN
    IF NOT v ^@ 'a' THEN
        RETURN dlx_wrong(operation, 'a symbol', v);
    END IF;
    t := dlx_characters(v);
    IF octet_length(t) = length(t) THEN
        RETURN dlx_symbol(CASE operation WHEN 'upper' THEN upper(t) ELSE lower(t) END);
    ELSIF operation = 'lower' AND strpos(t, chr(931)) > 0 THEN
        -- A sigma at the end of a word has a form of its own.
        t := regexp_replace(t, format('(?<=%1$s%2$s*)\u03a3(?!%2$s*%1$s)', dlx_letters() ->> 'cased', dlx_letters() ->> 'ignorable'), chr(962), 'g');
    END IF;
    RETURN dlx_symbol(string_agg(coalesce(dlx_letters() -> operation ->> letter, letter), '' ORDER BY nth))
        FROM unnest(string_to_array(t, NULL)) WITH ORDINALITY AS letters (letter, nth);
END $$;

CREATE OR REPLACE FUNCTION dlx_upper(v text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT dlx_recase('upper', v)
$$;

CREATE OR REPLACE FUNCTION dlx_lower(v text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT dlx_recase('lower', v)
$$;

CREATE OR REPLACE FUNCTION dlx_trim(v text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    blanks constant text := '[\t-\r \u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+';
BEGIN
    IF NOT v ^@ 'a' THEN
        RETURN dlx_wrong('trim', 'a symbol', v);
    END IF;
    RETURN dlx_symbol(regexp_replace(dlx_characters(v), '^' || blanks || '|' || blanks || '$', '', 'g'));
END $$;

CREATE OR REPLACE FUNCTION dlx_substr(v text, start text, length text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT (v ^@ 'a' AND dlx_is_int(start) AND dlx_is_int(length)) THEN
        RETURN coalesce(dlx_need('substr', 'an integer', 'i', start, length), dlx_wrong('substr', 'a symbol', v));
    ELSIF dlx_whole(start) < 1 THEN
        RETURN dlx_wrong('substr', 'a start of 1 or more', start);
    ELSIF dlx_whole(length) < 0 THEN
        RETURN dlx_wrong('substr', 'a length of 0 or more', length);
    END IF;
    RETURN dlx_symbol(substr(dlx_characters(v), least(dlx_whole(start), octet_length(v))::int, least(dlx_whole(length), octet_length(v))::int));
END $$;

CREATE OR REPLACE FUNCTION dlx_symbols(texts text[]) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT dlx_pack('l', ARRAY(SELECT dlx_symbol(t) FROM unnest(texts) AS t))
$$;

CREATE OR REPLACE FUNCTION dlx_split(v text, separator text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT (v ^@ 'a' AND separator ^@ 'a') THEN
        RETURN dlx_need('split', 'a symbol', 'a', v, separator);
    ELSIF separator = 'a' THEN
        RETURN dlx_symbols(string_to_array(dlx_characters(v), NULL));
    END IF;
    RETURN dlx_symbols(CASE v WHEN 'a' THEN ARRAY[''] ELSE string_to_array(dlx_text(v), dlx_text(separator)) END);
END $$;

CREATE OR REPLACE FUNCTION dlx_replace_text(v text, old text, new text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    IF NOT (v ^@ 'a' AND old ^@ 'a' AND new ^@ 'a') THEN
        RETURN dlx_need('replace_text', 'a symbol', 'a', v, old, new);
    ELSIF old = 'a' THEN
        RETURN dlx_symbol(array_to_string(''::text || string_to_array(dlx_characters(v), NULL) || ''::text, dlx_text(new)));
    END IF;
    RETURN dlx_symbol(replace(dlx_text(v), dlx_text(old), dlx_text(new)));
END $$;

CREATE OR REPLACE FUNCTION dlx_occurs(operation text, v text, part text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN coalesce(dlx_need(operation, 'a symbol', 'a', v, part), dlx_test(CASE operation
        WHEN 'contains' THEN strpos(dlx_text(v), dlx_text(part)) > 0
        WHEN 'starts_with' THEN dlx_text(v) ^@ dlx_text(part)
        ELSE right(dlx_text(v), length(dlx_text(part))) = dlx_text(part) END));
END $$;

-- Regular expressions, as automata over the bytes of UTF-8 that dlx has compiled.

CREATE OR REPLACE FUNCTION dlx_is_word(byte int) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT byte BETWEEN 48 AND 57 OR byte BETWEEN 65 AND 90 OR byte BETWEEN 97 AND 122 OR byte = 95
$$;

-- Where each group starts and ends in the first match from an offset on, or NULL. It backtracks, but
-- makes each choice once at each offset.
CREATE OR REPLACE FUNCTION dlx_search(code int[], bytes bytea, first int) RETURNS int[] LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    size constant int := length(bytes);
    slots int[] := array_fill(NULL::int, ARRAY[code[2]], ARRAY[0]);
    tried boolean[] := '{}';
    -- Pairs of a state and an offset to go on from, or of a slot, negated, and the value to give back to it.
    stack int[];
    depth int;
    state int;
    at int;
    before int;
    byte int;
    mark int;
BEGIN
    FOR start IN first .. size LOOP
        CONTINUE WHEN start < size AND get_byte(bytes, start) BETWEEN 128 AND 191;
        stack := ARRAY[code[1], start];
        depth := 2;
        <<backtrack>>
        WHILE depth > 0 LOOP
            state := stack[depth - 1];
            at := stack[depth];
            depth := depth - 2;
            IF state <= 0 THEN
                slots[-state] := at;
                CONTINUE;
            END IF;
            <<advance>>
            LOOP
                byte := CASE WHEN at < size THEN get_byte(bytes, at) ELSE -1 END;
                CASE code[state]
                WHEN 0 THEN
                    RETURN slots;
                WHEN 1 THEN
                    FOR span IN state + 2 .. state + 3 * code[state + 1] BY 3 LOOP
                        EXIT WHEN byte < code[span];
                        IF byte <= code[span + 1] THEN
                            state := code[span + 2];
                            at := at + 1;
                            CONTINUE advance;
                        END IF;
                    END LOOP;
                    CONTINUE backtrack;
                WHEN 2 THEN
                    mark := at * code[3] + code[state + 1];
                    CONTINUE backtrack WHEN tried[mark];
                    tried[mark] := true;
                    FOR choice IN REVERSE state + 2 + code[state + 2] .. state + 3 LOOP
                        stack[depth + 1] := code[choice];
                        stack[depth + 2] := at;
                        depth := depth + 2;
                    END LOOP;
                    CONTINUE backtrack;
                WHEN 3 THEN
                    stack[depth + 1] := -code[state + 1];
                    stack[depth + 2] := slots[code[state + 1]];
                    depth := depth + 2;
                    slots[code[state + 1]] := at;
                ELSE
                    before := CASE WHEN at > 0 THEN get_byte(bytes, at - 1) ELSE -1 END;
                    CONTINUE backtrack WHEN NOT (ARRAY[before = -1, byte = -1, before IN (-1, 10), byte IN (-1, 10),
                        dlx_is_word(before) <> dlx_is_word(byte), dlx_is_word(before) = dlx_is_word(byte)])[code[state + 1] + 1];
                END CASE;
                state := code[state + 2];
            END LOOP;
        END LOOP;
    END LOOP;
    RETURN NULL;
END $$;

CREATE OR REPLACE FUNCTION dlx_slice(bytes bytea, start int, finish int) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT coalesce(convert_from(substr(bytes, start + 1, finish - start), 'UTF8'), '')
$$;

CREATE OR REPLACE FUNCTION dlx_matches(v text, code int[]) RETURNS text LANGUAGE plpgsql STABLE STRICT AS $$
BEGIN
    IF NOT v ^@ 'a' THEN
        RETURN dlx_wrong('matches', 'a symbol', v);
    END IF;
    RETURN dlx_test(dlx_search(code, convert_to(dlx_text(v), 'UTF8'), 0) IS NOT NULL);
END $$;

CREATE OR REPLACE FUNCTION dlx_captures(v text, code int[]) RETURNS text LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    bytes bytea := convert_to(dlx_text(v), 'UTF8');
    slots int[];
BEGIN
    IF NOT v ^@ 'a' THEN
        RETURN dlx_wrong('captures', 'a symbol', v);
    END IF;
    slots := dlx_search(code, bytes, 0);
    RETURN CASE WHEN slots IS NULL THEN ''
        ELSE dlx_symbols(ARRAY(SELECT dlx_slice(bytes, slots[at], slots[at + 1]) FROM generate_series(2, code[2] - 1, 2) AS at)) END;
END $$;

-- A replacement is its texts, and the groups that stand between them.
CREATE OR REPLACE FUNCTION dlx_replace_regex(v text, code int[], texts text[], groups int[]) RETURNS text LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    bytes bytea := convert_to(dlx_text(v), 'UTF8');
    slots int[];
    done int;
    result text := '';
BEGIN
    IF NOT v ^@ 'a' THEN
        RETURN dlx_wrong('replace_regex', 'a symbol', v);
    END IF;
    LOOP
        slots := dlx_search(code, bytes, coalesce(done, 0));
        -- An empty match does not count right after another match.
        IF slots[1] = done THEN
            slots := dlx_search(code, bytes, done + 1);
        END IF;
        result := result || dlx_slice(bytes, coalesce(done, 0), coalesce(slots[0], length(bytes)));
        EXIT WHEN slots IS NULL;
        FOR at IN 1 .. cardinality(texts) LOOP
            result := result || texts[at] || dlx_slice(bytes, slots[2 * groups[at]], slots[2 * groups[at] + 1]);
        END LOOP;
        done := slots[1];
    END LOOP;
    RETURN dlx_symbol(result);
END $$;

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

-- Follows dlx_steps(). As statements of this procedure the steps would each keep a plan, and the
-- server looks through all plans whenever a table is made or emptied.
CREATE OR REPLACE PROCEDURE refresh() LANGUAGE plpgsql
SET search_path FROM CURRENT SET join_collapse_limit = 1 SET jit = off SET extra_float_digits = 1
SET standard_conforming_strings = on SET client_min_messages = warning AS $$
DECLARE
    actions text[];
    -- A step's work table, or the step to go on with.
    targets int[];
    table_lists text[];
    statements text[];
    -- By work table, its rows now and when it was last analysed.
    rows bigint[] := '{}';
    measured bigint[] := '{}';
    -- A table with fewer rows is read faster than it is indexed or analysed.
    few constant int := 32;
    at int := 0;
    target int;
    needed int;
    filled int;
    count bigint;
    rounds numeric := 0;
BEGIN
    BEGIN
        -- The defaults suit many small queries at once. What an administrator has set stays.
        PERFORM set_config(name, '128MB', true) FROM pg_settings WHERE name IN ('work_mem', 'temp_buffers') AND source = 'default';
    EXCEPTION WHEN invalid_parameter_value THEN
        -- A session that has used a temporary table keeps its buffers.
        PERFORM set_config(name, '128MB', true) FROM pg_settings WHERE name = 'work_mem' AND source = 'default';
    END;
    LOCK TABLE dlx_stated IN EXCLUSIVE MODE;
    SELECT array_agg(action), array_agg(step.target), array_agg(tables), array_agg(statement)
    INTO actions, targets, table_lists, statements FROM dlx_steps() AS step;
    -- These make the arrays quick to index.
    table_lists[0] := NULL;
    statements[0] := NULL;
    actions[0] := NULL;
    WHILE at < array_upper(actions, 1) LOOP
        at := at + 1;
        target := targets[at];
        filled := 0;
        FOREACH needed IN ARRAY table_lists[at]::int[] LOOP
            filled := filled + (rows[needed] > 0)::int;
        END LOOP;
        CASE actions[at]
        WHEN 'create' THEN
            EXECUTE statements[at];
            rows[target] := 0;
            measured[target] := 0;
        WHEN 'run' THEN
            EXECUTE statements[at];
        WHEN 'load' THEN
            EXECUTE statements[at] INTO count;
            rows[target] := count;
        WHEN 'insert' THEN
            CONTINUE WHEN filled < cardinality(table_lists[at]::int[]);
            rows[target] := rows[target] + dlx_run(statements[at]);
        WHEN 'clear' THEN
            CONTINUE WHEN rows[target] = 0;
            EXECUTE statements[at];
            rows[target] := 0;
        WHEN 'index', 'index if large' THEN
            CONTINUE WHEN actions[at] <> 'index' AND rows[target] <= few;
            EXECUTE statements[at];
            measured[target] := 0;
        WHEN 'analyze' THEN
            CONTINUE WHEN rows[target] <= 4 * measured[target] + few;
            EXECUTE statements[at];
            measured[target] := rows[target];
        WHEN 'repeat' THEN
            rounds := CASE WHEN filled > 0 THEN rounds + 1 ELSE 0 END;
            CONTINUE WHEN filled = 0;
            IF rounds > dlx_most_rounds() THEN
                EXECUTE statements[at];
            END IF;
            at := target - 1;
        WHEN 'prune' THEN
            EXECUTE statements[at] INTO count;
            at := CASE count WHEN 0 THEN target - 1 ELSE at END;
        END CASE;
    END LOOP;
END $$;

DO $$ BEGIN EXECUTE format('COMMENT ON PROCEDURE refresh() IS %L', dlx_marker() || 'refresh'); END $$;

CALL dlx_make('dlx_stated', '{relation,arguments}', '{integer,text[]}', true);
CALL dlx_make('attr', ARRAY['relation', 'position', 'name'], ARRAY['text', 'bigint', 'text'], true);
CALL dlx_make('base', ARRAY['table', 'arity'], ARRAY['text', 'bigint'], true);
CALL dlx_make('collection', ARRAY['kind', 'value'], ARRAY['text', 'dlx_value'], true);
CALL dlx_make('derived', ARRAY['view', 'arity'], ARRAY['text', 'bigint'], true);
CALL dlx_make('flight', ARRAY['from', 'to', 'minutes'], ARRAY['text', 'text', 'bigint'], true);
CALL dlx_make('has_loop', ARRAY['holds'], ARRAY['bigint'], false);
CALL dlx_make('path', ARRAY['to', 'from'], ARRAY['text', 'text'], false);
CALL dlx_make('reads', ARRAY['object', 'relation'], ARRAY['text', 'text'], true);
CALL dlx_make('route', ARRAY['from', 'to', 'stops'], ARRAY['text', 'text', 'dlx_value'], false);
CALL dlx_make('scalar', ARRAY['kind', 'value'], ARRAY['text', 'dlx_value'], true);
CALL dlx_make('writes', ARRAY['object', 'table', 'operation'], ARRAY['text', 'text', 'text'], true);
INSERT INTO "dlx"."collection" VALUES
('empty', '{}'),
('set', '{1,2}'),
('tagged', 'id1[1,''a b'']');
INSERT INTO "dlx"."scalar" VALUES
('digits', '''007'''),
('float', '2.5'),
('integer', '-7'),
('largest', '9223372036854775807'),
('symbol', 'Grüße, O''Neill');
INSERT INTO "dlx"."flight" VALUES
('bonn', 'halle', '55'),
('halle', 'bonn', '55'),
('halle', 'oslo', '110'),
('oslo', 'New York', '480');
INSERT INTO "dlx"."dlx_stated" VALUES
(6, ARRAY['aloan:archived', 'aafter', 'adelete']);
INSERT INTO "dlx"."dlx_stated" VALUES
(7, ARRAY['aloan:archived', 'aloan', 'aarchived']);
INSERT INTO "dlx"."dlx_stated" VALUES
(10, ARRAY['aarchive_loan', 'aloan_history', 'adue', 'aloan', 'adue']),
(10, ARRAY['aarchive_loan', 'aloan_history', 'aloan_id', 'aloan', 'aid']);
INSERT INTO "dlx"."dlx_stated" VALUES
(11, ARRAY['acontact', 'aemail', 'amember', 'aemail']),
(11, ARRAY['acontact', 'aname', 'amember', 'aname']),
(11, ARRAY['acontact', 'atown', 'amember', 'acity']),
(11, ARRAY['acontact', 'atown', 'amember', 'azip']),
(11, ARRAY['adebt_by_city', 'acity', 'amember', 'acity']),
(11, ARRAY['adebt_by_city', 'adebt', 'amember', 'abalance']),
(11, ARRAY['aon_shelf', 'aid', 'abook', 'aid']),
(11, ARRAY['aon_shelf', 'atitle', 'abook', 'atitle']),
(11, ARRAY['aoverdue', 'aemail', 'amember', 'aemail']),
(11, ARRAY['aoverdue', 'aloan', 'aloan', 'aid']),
(11, ARRAY['aoverdue', 'atitle', 'abook', 'atitle']),
(11, ARRAY['areminder', 'aemail', 'acontact', 'aemail']),
(11, ARRAY['areminder', 'aname', 'acontact', 'aname']),
(11, ARRAY['areminder', 'atitle', 'aoverdue', 'atitle']),
(11, ARRAY['areminder', 'atown', 'acontact', 'atown']);
INSERT INTO "dlx"."writes" VALUES
('archive_loan', 'loan_history', 'insert');
INSERT INTO "dlx"."reads" VALUES
('contact', 'member'),
('debt_by_city', 'loan'),
('debt_by_city', 'member'),
('on_shelf', 'book'),
('on_shelf', 'loan'),
('overdue', 'book'),
('overdue', 'loan'),
('overdue', 'member'),
('reminder', 'contact'),
('reminder', 'overdue');
INSERT INTO "dlx"."dlx_stated" VALUES
(15, ARRAY['aloan', 'aloan_book_id_fkey', 'adelete', 'aset_null']),
(15, ARRAY['aloan', 'aloan_book_id_fkey', 'aupdate', 'ano_action']),
(15, ARRAY['aloan', 'aloan_member_id_fkey', 'adelete', 'acascade']),
(15, ARRAY['aloan', 'aloan_member_id_fkey', 'aupdate', 'ano_action']);
INSERT INTO "dlx"."dlx_stated" VALUES
(16, ARRAY['aloan', 'aloan_book_id_fkey', E'l\x01\x02B3\x01\x02', 'abook', E'l\x01\x02B1\x01\x02']),
(16, ARRAY['aloan', 'aloan_member_id_fkey', E'l\x01\x02B2\x01\x02', 'amember', E'l\x01\x02B1\x01\x02']);
INSERT INTO "dlx"."dlx_stated" VALUES
(18, ARRAY['acontact#1', 'acontact']),
(18, ARRAY['adebt_by_city#1', 'adebt_by_city']),
(18, ARRAY['adebt_by_city#2', 'adebt_by_city']),
(18, ARRAY['aon_shelf#1', 'aon_shelf']),
(18, ARRAY['aon_shelf#2', 'aon_shelf']),
(18, ARRAY['aoverdue#1', 'aoverdue']),
(18, ARRAY['aoverdue#2', 'aoverdue']),
(18, ARRAY['aoverdue#3', 'aoverdue']),
(18, ARRAY['areminder#1', 'areminder']);
INSERT INTO "dlx"."dlx_stated" VALUES
(20, ARRAY['acontact', 'acontact#1', 'aprojection']),
(20, ARRAY['acontact#1', 'amember', 'aextension']),
(20, ARRAY['adebt_by_city', 'adebt_by_city#2', 'aprojection']),
(20, ARRAY['adebt_by_city#1', 'aloan', 'ajoin']),
(20, ARRAY['adebt_by_city#1', 'amember', 'ajoin']),
(20, ARRAY['adebt_by_city#2', 'adebt_by_city#1', 'aprojection']),
(20, ARRAY['aon_shelf', 'aon_shelf#1', 'aprojection']),
(20, ARRAY['aon_shelf#1', 'abook', 'aselection']),
(20, ARRAY['aon_shelf#2', 'aloan', 'aprojection']),
(20, ARRAY['aoverdue', 'aoverdue#3', 'aprojection']),
(20, ARRAY['aoverdue#1', 'aloan', 'ajoin']),
(20, ARRAY['aoverdue#1', 'amember', 'ajoin']),
(20, ARRAY['aoverdue#2', 'abook', 'ajoin']),
(20, ARRAY['aoverdue#2', 'aoverdue#1', 'ajoin']),
(20, ARRAY['aoverdue#3', 'aoverdue#2', 'aselection']),
(20, ARRAY['areminder', 'areminder#1', 'aprojection']),
(20, ARRAY['areminder#1', 'acontact', 'ajoin']),
(20, ARRAY['areminder#1', 'aoverdue', 'ajoin']);
INSERT INTO "dlx"."dlx_stated" VALUES
(21, ARRAY['acontact#1', E'l\x01\x02B4\x01\x02B5\x01\x02', 'B7', E'a\x241:text || '' '' || \x242:text']),
(21, ARRAY['adebt_by_city#2', E'l\x01\x02B1\x01\x02', 'B2', E'asum(\x241:float4)']),
(21, ARRAY['adebt_by_city#2', E'l\x01\x02B1\x01\x02', 'B3', 'acount(*)']);
INSERT INTO "dlx"."dlx_stated" VALUES
(22, ARRAY['aarchive_loan', 'B0']);
INSERT INTO "dlx"."dlx_stated" VALUES
(23, ARRAY['aloan:archived', 'aarchive_loan']);
INSERT INTO "dlx"."attr" VALUES
('book', '1', 'id'),
('book', '2', 'title'),
('book', '3', 'shelf'),
('contact', '1', 'email'),
('contact', '2', 'name'),
('contact', '3', 'town'),
('debt_by_city', '1', 'city'),
('debt_by_city', '2', 'debt'),
('debt_by_city', '3', 'loans'),
('loan', '1', 'id'),
('loan', '2', 'member_id'),
('loan', '3', 'book_id'),
('loan', '4', 'due'),
('loan_history', '1', 'loan_id'),
('loan_history', '2', 'due'),
('member', '1', 'id'),
('member', '2', 'email'),
('member', '3', 'name'),
('member', '4', 'zip'),
('member', '5', 'city'),
('member', '6', 'balance'),
('on_shelf', '1', 'id'),
('on_shelf', '2', 'title'),
('overdue', '1', 'loan'),
('overdue', '2', 'email'),
('overdue', '3', 'title'),
('reminder', '1', 'email'),
('reminder', '2', 'name'),
('reminder', '3', 'town'),
('reminder', '4', 'title');
INSERT INTO "dlx"."derived" VALUES
('contact', '3'),
('debt_by_city', '3'),
('on_shelf', '2'),
('overdue', '3'),
('reminder', '4');
INSERT INTO "dlx"."base" VALUES
('book', '3'),
('loan', '4'),
('loan_history', '2'),
('member', '6');
CREATE OR REPLACE FUNCTION dlx_steps() RETURNS TABLE (action text, target int, tables text, statement text)
LANGUAGE sql AS $steps$VALUES
('run', 0, '{}', $q$$q$),
('create', 0, '{}', $q$CREATE TEMP TABLE "dlx_0_collection" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 1, '{}', $q$CREATE TEMP TABLE "dlx_1_scalar" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 2, '{}', $q$CREATE TEMP TABLE "dlx_2_flight" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 3, '{}', $q$CREATE TEMP TABLE "dlx_3_has_loop" (c1 text COLLATE "C")$q$),
('create', 4, '{}', $q$CREATE TEMP TABLE "dlx_4_route" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 5, '{}', $q$CREATE TEMP TABLE "dlx_5_rewrite_rule" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 6, '{}', $q$CREATE TEMP TABLE "dlx_6_fires" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 7, '{}', $q$CREATE TEMP TABLE "dlx_7_trigger" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 8, '{}', $q$CREATE TEMP TABLE "dlx_8_intercepts" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 9, '{}', $q$CREATE TEMP TABLE "dlx_9_materialized_view" (c1 text COLLATE "C")$q$),
('create', 10, '{}', $q$CREATE TEMP TABLE "dlx_10_write_lineage" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C", c4 text COLLATE "C", c5 text COLLATE "C")$q$),
('create', 11, '{}', $q$CREATE TEMP TABLE "dlx_11_lineage" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C", c4 text COLLATE "C")$q$),
('create', 12, '{}', $q$CREATE TEMP TABLE "dlx_12_writes" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 13, '{}', $q$CREATE TEMP TABLE "dlx_13_changes" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 14, '{}', $q$CREATE TEMP TABLE "dlx_14_reads" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 15, '{}', $q$CREATE TEMP TABLE "dlx_15_foreign_key_action" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C", c4 text COLLATE "C")$q$),
('create', 16, '{}', $q$CREATE TEMP TABLE "dlx_16_foreign_key" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C", c4 text COLLATE "C", c5 text COLLATE "C")$q$),
('create', 17, '{}', $q$CREATE TEMP TABLE "dlx_17_subtrahend" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 18, '{}', $q$CREATE TEMP TABLE "dlx_18_helper_of" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 19, '{}', $q$CREATE TEMP TABLE "dlx_19_rec" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 20, '{}', $q$CREATE TEMP TABLE "dlx_20_rel" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 21, '{}', $q$CREATE TEMP TABLE "dlx_21_call" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C", c4 text COLLATE "C")$q$),
('create', 22, '{}', $q$CREATE TEMP TABLE "dlx_22_func" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 23, '{}', $q$CREATE TEMP TABLE "dlx_23_calls" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 24, '{}', $q$CREATE TEMP TABLE "dlx_24_stores" (c1 text COLLATE "C")$q$),
('create', 25, '{}', $q$CREATE TEMP TABLE "dlx_25_fetches" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 26, '{}', $q$CREATE TEMP TABLE "dlx_26_attr" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 27, '{}', $q$CREATE TEMP TABLE "dlx_27_derived" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 28, '{}', $q$CREATE TEMP TABLE "dlx_28_base" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 29, '{}', $q$CREATE TEMP TABLE "dlx_29_dep" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 30, '{}', $q$CREATE TEMP TABLE "dlx_30_changes_data" (c1 text COLLATE "C")$q$),
('create', 31, '{}', $q$CREATE TEMP TABLE "dlx_31_path" (c1 text COLLATE "C", c2 text COLLATE "C")$q$),
('create', 32, '{}', $q$CREATE TEMP TABLE "dlx_32_scratch" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 33, '{}', $q$CREATE TEMP TABLE "dlx_33_scratch" (c1 text COLLATE "C", c2 text COLLATE "C", c3 text COLLATE "C")$q$),
('create', 34, '{}', $q$CREATE TEMP TABLE "dlx_34_scratch" (c1 text COLLATE "C")$q$),
('create', 35, '{}', $q$CREATE TEMP TABLE "dlx_35_scratch" (c1 text COLLATE "C")$q$),
('load', 0, '{}', $q$SELECT dlx_load('pg_temp."dlx_0_collection"', 2, dlx_own('collection'), NULL, NULL)$q$),
('analyze', 0, '{}', $q$ANALYZE pg_temp."dlx_0_collection"$q$),
('load', 1, '{}', $q$SELECT dlx_load('pg_temp."dlx_1_scalar"', 2, dlx_own('scalar'), NULL, NULL)$q$),
('analyze', 1, '{}', $q$ANALYZE pg_temp."dlx_1_scalar"$q$),
('load', 2, '{}', $q$SELECT dlx_load('pg_temp."dlx_2_flight"', 3, dlx_own('flight'), NULL, NULL)$q$),
('analyze', 2, '{}', $q$ANALYZE pg_temp."dlx_2_flight"$q$),
('analyze', 3, '{}', $q$ANALYZE pg_temp."dlx_3_has_loop"$q$),
('analyze', 4, '{}', $q$ANALYZE pg_temp."dlx_4_route"$q$),
('analyze', 5, '{}', $q$ANALYZE pg_temp."dlx_5_rewrite_rule"$q$),
('load', 6, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_6_fires"', 6)$q$),
('analyze', 6, '{}', $q$ANALYZE pg_temp."dlx_6_fires"$q$),
('load', 7, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_7_trigger"', 7)$q$),
('analyze', 7, '{}', $q$ANALYZE pg_temp."dlx_7_trigger"$q$),
('analyze', 8, '{}', $q$ANALYZE pg_temp."dlx_8_intercepts"$q$),
('analyze', 9, '{}', $q$ANALYZE pg_temp."dlx_9_materialized_view"$q$),
('load', 10, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_10_write_lineage"', 10)$q$),
('analyze', 10, '{}', $q$ANALYZE pg_temp."dlx_10_write_lineage"$q$),
('load', 11, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_11_lineage"', 11)$q$),
('analyze', 11, '{}', $q$ANALYZE pg_temp."dlx_11_lineage"$q$),
('load', 12, '{}', $q$SELECT dlx_load('pg_temp."dlx_12_writes"', 3, dlx_own('writes'), NULL, NULL)$q$),
('analyze', 12, '{}', $q$ANALYZE pg_temp."dlx_12_writes"$q$),
('analyze', 13, '{}', $q$ANALYZE pg_temp."dlx_13_changes"$q$),
('load', 14, '{}', $q$SELECT dlx_load('pg_temp."dlx_14_reads"', 2, dlx_own('reads'), NULL, NULL)$q$),
('analyze', 14, '{}', $q$ANALYZE pg_temp."dlx_14_reads"$q$),
('load', 15, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_15_foreign_key_action"', 15)$q$),
('analyze', 15, '{}', $q$ANALYZE pg_temp."dlx_15_foreign_key_action"$q$),
('load', 16, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_16_foreign_key"', 16)$q$),
('analyze', 16, '{}', $q$ANALYZE pg_temp."dlx_16_foreign_key"$q$),
('analyze', 17, '{}', $q$ANALYZE pg_temp."dlx_17_subtrahend"$q$),
('load', 18, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_18_helper_of"', 18)$q$),
('analyze', 18, '{}', $q$ANALYZE pg_temp."dlx_18_helper_of"$q$),
('analyze', 19, '{}', $q$ANALYZE pg_temp."dlx_19_rec"$q$),
('load', 20, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_20_rel"', 20)$q$),
('analyze', 20, '{}', $q$ANALYZE pg_temp."dlx_20_rel"$q$),
('load', 21, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_21_call"', 21)$q$),
('analyze', 21, '{}', $q$ANALYZE pg_temp."dlx_21_call"$q$),
('load', 22, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_22_func"', 22)$q$),
('analyze', 22, '{}', $q$ANALYZE pg_temp."dlx_22_func"$q$),
('load', 23, '{}', $q$SELECT dlx_load_stated('pg_temp."dlx_23_calls"', 23)$q$),
('analyze', 23, '{}', $q$ANALYZE pg_temp."dlx_23_calls"$q$),
('analyze', 24, '{}', $q$ANALYZE pg_temp."dlx_24_stores"$q$),
('analyze', 25, '{}', $q$ANALYZE pg_temp."dlx_25_fetches"$q$),
('load', 26, '{}', $q$SELECT dlx_load('pg_temp."dlx_26_attr"', 3, dlx_own('attr'), NULL, NULL)$q$),
('analyze', 26, '{}', $q$ANALYZE pg_temp."dlx_26_attr"$q$),
('load', 27, '{}', $q$SELECT dlx_load('pg_temp."dlx_27_derived"', 2, dlx_own('derived'), NULL, NULL)$q$),
('analyze', 27, '{}', $q$ANALYZE pg_temp."dlx_27_derived"$q$),
('load', 28, '{}', $q$SELECT dlx_load('pg_temp."dlx_28_base"', 2, dlx_own('base'), NULL, NULL)$q$),
('analyze', 28, '{}', $q$ANALYZE pg_temp."dlx_28_base"$q$),
('analyze', 29, '{}', $q$ANALYZE pg_temp."dlx_29_dep"$q$),
('analyze', 30, '{}', $q$ANALYZE pg_temp."dlx_30_changes_data"$q$),
('analyze', 31, '{}', $q$ANALYZE pg_temp."dlx_31_path"$q$),
('index if large', 2, '{}', $q$CREATE INDEX ON pg_temp."dlx_2_flight" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 2, '{}', $q$ANALYZE pg_temp."dlx_2_flight"$q$),

-- values.dl:17
('insert', 3, '{2}', $q$INSERT INTO pg_temp."dlx_3_has_loop" (c1)
WITH s1 AS MATERIALIZED (SELECT DISTINCT '' AS c1 FROM pg_temp."dlx_2_flight" AS t0 WHERE EXISTS (SELECT 1 FROM pg_temp."dlx_2_flight" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(t0.c1, hashtextextended(t0.c2, 0)) AND coalesce(t.c1 = t0.c2 AND t.c2 = t0.c1, false)))
SELECT '' AS c1 FROM s1 AS s$q$),
('analyze', 3, '{}', $q$ANALYZE pg_temp."dlx_3_has_loop"$q$),
('index', 4, '{}', $q$CREATE INDEX ON pg_temp."dlx_4_route" (hashtextextended(c3, hashtextextended(c2, hashtextextended(c1, 0))))$q$),
('analyze', 4, '{}', $q$ANALYZE pg_temp."dlx_4_route"$q$),
('index if large', 2, '{}', $q$CREATE INDEX ON pg_temp."dlx_2_flight" (hashtextextended(c1, 0))$q$),
('analyze', 2, '{}', $q$ANALYZE pg_temp."dlx_2_flight"$q$),
('insert', 32, '{4}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2, c3)
SELECT c1, c2, c3 FROM pg_temp."dlx_4_route"$q$),

-- values.dl:6
('insert', 33, '{2}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2, c3)
WITH s1 AS MATERIALIZED (SELECT t0.c1 AS c1, t0.c2 AS c2, E'l\x01\x02' || (replace(t0.c1, E'\x01', E'\x01\x03') || E'\x01\x02' || replace(t0.c2, E'\x01', E'\x01\x03') || E'\x01\x02') AS c3 FROM pg_temp."dlx_2_flight" AS t0),
s2 AS MATERIALIZED (SELECT DISTINCT s.c1 AS c1, s.c2 AS c2, s.c3 AS c3 FROM s1 AS s)
SELECT s.c1 AS c1, s.c2 AS c2, s.c3 AS c3 FROM s2 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_4_route" AS t WHERE hashtextextended(t.c3, hashtextextended(t.c2, hashtextextended(t.c1, 0))) = hashtextextended(s.c3, hashtextextended(s.c2, hashtextextended(s.c1, 0))) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2 AND t.c3 = s.c3, false))$q$),

-- values.dl:7
('insert', 33, '{2, 32}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2, c3)
WITH s1 AS MATERIALIZED (SELECT t0.c1 AS c1, t1.c2 AS c2, t0.c3 AS c3, dlx_lacks(t1.c2, t0.c3) AS c4 FROM pg_temp."dlx_32_scratch" AS t0 CROSS JOIN pg_temp."dlx_2_flight" AS t1 WHERE hashtextextended(t1.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t1.c1 = t0.c2, false)),
s2 AS MATERIALIZED (SELECT s.c1 AS c1, s.c2 AS c2, s.c3 AS c3, CASE WHEN s.c4 LIKE '!%' THEN s.c4 || E'\x01\x020' END AS c4, E'l\x01\x02' || (replace(s.c2, E'\x01', E'\x01\x03') || E'\x01\x02') AS c5 FROM s1 AS s WHERE s.c4 <> ''),
s3 AS MATERIALIZED (SELECT s.c1 AS c1, s.c2 AS c2, s.c4 AS c3, dlx_append(s.c3, s.c5) AS c4 FROM s2 AS s),
s4 AS MATERIALIZED (SELECT DISTINCT s.c1 AS c1, s.c2 AS c2, CASE WHEN s.c4 NOT LIKE '!%' THEN s.c4 END AS c3, coalesce(coalesce(s.c3, CASE WHEN s.c4 LIKE '!%' THEN s.c4 || E'\x01\x021' END), dlx_excess(CASE WHEN s.c4 NOT LIKE '!%' THEN s.c4 END, 100000000) || E'\x01\x022') AS c4 FROM s3 AS s WHERE s.c4 <> ''),
s5 AS MATERIALIZED (SELECT s.c1 AS c1, s.c2 AS c2, s.c3 AS c3 FROM s4 AS s WHERE CASE WHEN s.c4 IS NULL THEN true ELSE dlx_fail(s.c4) END)
SELECT s.c1 AS c1, s.c2 AS c2, s.c3 AS c3 FROM s5 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_4_route" AS t WHERE hashtextextended(t.c3, hashtextextended(t.c2, hashtextextended(t.c1, 0))) = hashtextextended(s.c3, hashtextextended(s.c2, hashtextextended(s.c1, 0))) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2 AND t.c3 = s.c3, false))$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('insert', 32, '{33}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2, c3)
SELECT DISTINCT c1, c2, c3 FROM pg_temp."dlx_33_scratch"$q$),
('insert', 4, '{32}', $q$INSERT INTO pg_temp."dlx_4_route" (c1, c2, c3)
SELECT c1, c2, c3 FROM pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('analyze', 4, '{}', $q$ANALYZE pg_temp."dlx_4_route"$q$),
('repeat', 99, '{32}', $q$SELECT dlx_fail(E'!!a recursion still makes new values after 3000000 rounds\x01\x022')$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('index if large', 7, '{}', $q$CREATE INDEX ON pg_temp."dlx_7_trigger" (hashtextextended(c1, 0))$q$),
('analyze', 7, '{}', $q$ANALYZE pg_temp."dlx_7_trigger"$q$),
('index if large', 5, '{}', $q$CREATE INDEX ON pg_temp."dlx_5_rewrite_rule" (hashtextextended(c1, 0))$q$),
('analyze', 5, '{}', $q$ANALYZE pg_temp."dlx_5_rewrite_rule"$q$),
('index', 8, '{}', $q$CREATE INDEX ON pg_temp."dlx_8_intercepts" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 8, '{}', $q$ANALYZE pg_temp."dlx_8_intercepts"$q$),

-- <prelude>/dependencies.dl:31
('insert', 8, '{6, 7}', $q$INSERT INTO pg_temp."dlx_8_intercepts" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t1.c2 AS c1, t0.c3 AS c2 FROM pg_temp."dlx_6_fires" AS t0 CROSS JOIN pg_temp."dlx_7_trigger" AS t1 WHERE 'ainstead_of' = t0.c2 AND hashtextextended(t1.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t1.c1 = t0.c1, false))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s$q$),
('analyze', 8, '{}', $q$ANALYZE pg_temp."dlx_8_intercepts"$q$),

-- <prelude>/dependencies.dl:31
('insert', 8, '{5, 6}', $q$INSERT INTO pg_temp."dlx_8_intercepts" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t1.c2 AS c1, t0.c3 AS c2 FROM pg_temp."dlx_6_fires" AS t0 CROSS JOIN pg_temp."dlx_5_rewrite_rule" AS t1 WHERE 'ainstead_of' = t0.c2 AND hashtextextended(t1.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t1.c1 = t0.c1, false))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_8_intercepts" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),
('analyze', 8, '{}', $q$ANALYZE pg_temp."dlx_8_intercepts"$q$),
('index', 13, '{}', $q$CREATE INDEX ON pg_temp."dlx_13_changes" (hashtextextended(c3, hashtextextended(c2, hashtextextended(c1, 0))))$q$),
('analyze', 13, '{}', $q$ANALYZE pg_temp."dlx_13_changes"$q$),
('index if large', 9, '{}', $q$CREATE INDEX ON pg_temp."dlx_9_materialized_view" (hashtextextended(c1, 0))$q$),
('analyze', 9, '{}', $q$ANALYZE pg_temp."dlx_9_materialized_view"$q$),
('index if large', 11, '{}', $q$CREATE INDEX ON pg_temp."dlx_11_lineage" (hashtextextended(c1, 0))$q$),
('analyze', 11, '{}', $q$ANALYZE pg_temp."dlx_11_lineage"$q$),
('insert', 32, '{13}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2, c3)
SELECT c1, c2, c3 FROM pg_temp."dlx_13_changes"$q$),

-- <prelude>/dependencies.dl:27
('insert', 33, '{12}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2, c3)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2, t0.c3 AS c3 FROM pg_temp."dlx_12_writes" AS t0)
SELECT s.c1 AS c1, s.c2 AS c2, s.c3 AS c3 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_13_changes" AS t WHERE hashtextextended(t.c3, hashtextextended(t.c2, hashtextextended(t.c1, 0))) = hashtextextended(s.c3, hashtextextended(s.c2, hashtextextended(s.c1, 0))) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2 AND t.c3 = s.c3, false))$q$),

-- <prelude>/dependencies.dl:28
('insert', 33, '{11, 32}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2, c3)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t1.c3 AS c2, t0.c3 AS c3 FROM pg_temp."dlx_32_scratch" AS t0 CROSS JOIN pg_temp."dlx_11_lineage" AS t1 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_9_materialized_view" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t.c1 = t0.c2, false)) AND NOT EXISTS (SELECT 1 FROM pg_temp."dlx_8_intercepts" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(t0.c3, hashtextextended(t0.c2, 0)) AND coalesce(t.c1 = t0.c2 AND t.c2 = t0.c3, false)) AND hashtextextended(t1.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t1.c1 = t0.c2, false))
SELECT s.c1 AS c1, s.c2 AS c2, s.c3 AS c3 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_13_changes" AS t WHERE hashtextextended(t.c3, hashtextextended(t.c2, hashtextextended(t.c1, 0))) = hashtextextended(s.c3, hashtextextended(s.c2, hashtextextended(s.c1, 0))) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2 AND t.c3 = s.c3, false))$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('insert', 32, '{33}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2, c3)
SELECT DISTINCT c1, c2, c3 FROM pg_temp."dlx_33_scratch"$q$),
('insert', 13, '{32}', $q$INSERT INTO pg_temp."dlx_13_changes" (c1, c2, c3)
SELECT c1, c2, c3 FROM pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('analyze', 13, '{}', $q$ANALYZE pg_temp."dlx_13_changes"$q$),
('repeat', 126, '{32}', $q$$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('index if large', 18, '{}', $q$CREATE INDEX ON pg_temp."dlx_18_helper_of" (hashtextextended(c1, 0))$q$),
('analyze', 18, '{}', $q$ANALYZE pg_temp."dlx_18_helper_of"$q$),
('index if large', 22, '{}', $q$CREATE INDEX ON pg_temp."dlx_22_func" (hashtextextended(c1, 0))$q$),
('analyze', 22, '{}', $q$ANALYZE pg_temp."dlx_22_func"$q$),
('index', 23, '{}', $q$CREATE INDEX ON pg_temp."dlx_23_calls" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 23, '{}', $q$ANALYZE pg_temp."dlx_23_calls"$q$),

-- <prelude>/dependencies.dl:38
('insert', 23, '{21, 22}', $q$INSERT INTO pg_temp."dlx_23_calls" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c4 AS c2 FROM pg_temp."dlx_21_call" AS t0 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)) AND EXISTS (SELECT 1 FROM pg_temp."dlx_22_func" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c4, 0) AND coalesce(t.c1 = t0.c4, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_23_calls" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),
('analyze', 23, '{}', $q$ANALYZE pg_temp."dlx_23_calls"$q$),
('index', 24, '{}', $q$CREATE INDEX ON pg_temp."dlx_24_stores" (hashtextextended(c1, 0))$q$),
('analyze', 24, '{}', $q$ANALYZE pg_temp."dlx_24_stores"$q$),
('index if large', 23, '{}', $q$CREATE INDEX ON pg_temp."dlx_23_calls" (hashtextextended(c2, 0))$q$),
('analyze', 23, '{}', $q$ANALYZE pg_temp."dlx_23_calls"$q$),
('insert', 32, '{24}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1)
SELECT c1 FROM pg_temp."dlx_24_stores"$q$),

-- <prelude>/dependencies.dl:24
('insert', 33, '{12}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1 FROM pg_temp."dlx_12_writes" AS t0)
SELECT s.c1 AS c1 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_24_stores" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(s.c1, 0) AND coalesce(t.c1 = s.c1, false))$q$),

-- <prelude>/dependencies.dl:24
('insert', 33, '{23, 32}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t1.c1 AS c1 FROM pg_temp."dlx_32_scratch" AS t0 CROSS JOIN pg_temp."dlx_23_calls" AS t1 WHERE hashtextextended(t1.c2, 0) = hashtextextended(t0.c1, 0) AND coalesce(t1.c2 = t0.c1, false))
SELECT s.c1 AS c1 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_24_stores" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(s.c1, 0) AND coalesce(t.c1 = s.c1, false))$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('insert', 32, '{33}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1)
SELECT DISTINCT c1 FROM pg_temp."dlx_33_scratch"$q$),
('insert', 24, '{32}', $q$INSERT INTO pg_temp."dlx_24_stores" (c1)
SELECT c1 FROM pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('analyze', 24, '{}', $q$ANALYZE pg_temp."dlx_24_stores"$q$),
('repeat', 149, '{32}', $q$$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('index if large', 14, '{}', $q$CREATE INDEX ON pg_temp."dlx_14_reads" (hashtextextended(c1, 0))$q$),
('analyze', 14, '{}', $q$ANALYZE pg_temp."dlx_14_reads"$q$),
('index', 25, '{}', $q$CREATE INDEX ON pg_temp."dlx_25_fetches" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 25, '{}', $q$ANALYZE pg_temp."dlx_25_fetches"$q$),
('insert', 32, '{25}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2)
SELECT c1, c2 FROM pg_temp."dlx_25_fetches"$q$),

-- <prelude>/dependencies.dl:22
('insert', 33, '{14, 22}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t1.c2 AS c2 FROM pg_temp."dlx_22_func" AS t0 CROSS JOIN pg_temp."dlx_14_reads" AS t1 WHERE hashtextextended(t1.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t1.c1 = t0.c1, false))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_25_fetches" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:23
('insert', 33, '{22, 23, 32}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t1.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_32_scratch" AS t0 CROSS JOIN pg_temp."dlx_23_calls" AS t1 WHERE hashtextextended(t1.c2, 0) = hashtextextended(t0.c1, 0) AND coalesce(t1.c2 = t0.c1, false) AND EXISTS (SELECT 1 FROM pg_temp."dlx_22_func" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t1.c1, 0) AND coalesce(t.c1 = t1.c1, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_25_fetches" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('insert', 32, '{33}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2)
SELECT DISTINCT c1, c2 FROM pg_temp."dlx_33_scratch"$q$),
('insert', 25, '{32}', $q$INSERT INTO pg_temp."dlx_25_fetches" (c1, c2)
SELECT c1, c2 FROM pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('analyze', 25, '{}', $q$ANALYZE pg_temp."dlx_25_fetches"$q$),
('repeat', 164, '{32}', $q$$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('index', 29, '{}', $q$CREATE INDEX ON pg_temp."dlx_29_dep" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 29, '{}', $q$ANALYZE pg_temp."dlx_29_dep"$q$),
('index if large', 27, '{}', $q$CREATE INDEX ON pg_temp."dlx_27_derived" (hashtextextended(c1, 0))$q$),
('analyze', 27, '{}', $q$ANALYZE pg_temp."dlx_27_derived"$q$),
('index if large', 15, '{}', $q$CREATE INDEX ON pg_temp."dlx_15_foreign_key_action" (hashtextextended(c4, 0))$q$),
('analyze', 15, '{}', $q$ANALYZE pg_temp."dlx_15_foreign_key_action"$q$),
('index if large', 16, '{}', $q$CREATE INDEX ON pg_temp."dlx_16_foreign_key" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 16, '{}', $q$ANALYZE pg_temp."dlx_16_foreign_key"$q$),
('index if large', 25, '{}', $q$CREATE INDEX ON pg_temp."dlx_25_fetches" (hashtextextended(c1, 0))$q$),
('analyze', 25, '{}', $q$ANALYZE pg_temp."dlx_25_fetches"$q$),
('index if large', 12, '{}', $q$CREATE INDEX ON pg_temp."dlx_12_writes" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 12, '{}', $q$ANALYZE pg_temp."dlx_12_writes"$q$),
('index', 30, '{}', $q$CREATE INDEX ON pg_temp."dlx_30_changes_data" (hashtextextended(c1, 0))$q$),
('analyze', 30, '{}', $q$ANALYZE pg_temp."dlx_30_changes_data"$q$),
('index if large', 28, '{}', $q$CREATE INDEX ON pg_temp."dlx_28_base" (hashtextextended(c1, 0))$q$),
('analyze', 28, '{}', $q$ANALYZE pg_temp."dlx_28_base"$q$),
('insert', 32, '{29}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2)
SELECT c1, c2 FROM pg_temp."dlx_29_dep"$q$),
('insert', 34, '{30}', $q$INSERT INTO pg_temp."dlx_34_scratch" (c1)
SELECT c1 FROM pg_temp."dlx_30_changes_data"$q$),

-- <prelude>/dependencies.dl:6
('insert', 33, '{14}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_14_reads" AS t0)
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:7
('insert', 33, '{23, 27}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_23_calls" AS t0 WHERE EXISTS (SELECT 1 FROM pg_temp."dlx_27_derived" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:8
('insert', 33, '{7}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_7_trigger" AS t0)
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:8
('insert', 33, '{5}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_5_rewrite_rule" AS t0)
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:9
('insert', 33, '{13}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c2 AS c1, t0.c1 AS c2 FROM pg_temp."dlx_13_changes" AS t0)
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:11
('insert', 33, '{15, 16}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT '' AS c1, t0.value AS c2 FROM unnest(dlx_items(E's\x01\x02acascade\x01\x02aset_default\x01\x02aset_null\x01\x02')) AS t0 (value)),
s2 AS MATERIALIZED (SELECT DISTINCT t1.c1 AS c1, t1.c2 AS c2 FROM s1 AS s CROSS JOIN pg_temp."dlx_15_foreign_key_action" AS t1 WHERE s.c2 <> '' AND s.c2 NOT LIKE '!%' AND hashtextextended(t1.c4, 0) = hashtextextended(s.c2, 0) AND coalesce(t1.c4 = s.c2, false)),
s3 AS MATERIALIZED (SELECT DISTINCT s.c1 AS c1, t1.c4 AS c2 FROM s2 AS s CROSS JOIN pg_temp."dlx_16_foreign_key" AS t1 WHERE hashtextextended(t1.c2, hashtextextended(t1.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t1.c1 = s.c1 AND t1.c2 = s.c2, false))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s3 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:16
('insert', 33, '{22, 23, 25}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t1.c2 AS c2 FROM pg_temp."dlx_23_calls" AS t0 CROSS JOIN pg_temp."dlx_25_fetches" AS t1 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_24_stores" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t.c1 = t0.c2, false)) AND hashtextextended(t1.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t1.c1 = t0.c2, false) AND EXISTS (SELECT 1 FROM pg_temp."dlx_22_func" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:16
('insert', 33, '{7, 23, 25}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t1.c2 AS c2 FROM pg_temp."dlx_23_calls" AS t0 CROSS JOIN pg_temp."dlx_25_fetches" AS t1 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_24_stores" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t.c1 = t0.c2, false)) AND hashtextextended(t1.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t1.c1 = t0.c2, false) AND EXISTS (SELECT 1 FROM pg_temp."dlx_7_trigger" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:19
('insert', 33, '{10, 12}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c4 AS c2 FROM pg_temp."dlx_10_write_lineage" AS t0 WHERE (t0.c2) COLLATE "C" <> t0.c4 AND EXISTS (SELECT 1 FROM pg_temp."dlx_12_writes" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(t0.c4, hashtextextended(t0.c1, 0)) AND coalesce(t.c1 = t0.c1 AND t.c2 = t0.c4, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:35
('insert', 33, '{20}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_20_rel" AS t0 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)) AND NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t.c1 = t0.c2, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:35
('insert', 33, '{17}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_17_subtrahend" AS t0 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)) AND NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t.c1 = t0.c2, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:35
('insert', 33, '{19}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_19_rec" AS t0 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)) AND NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t.c1 = t0.c2, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:35
('insert', 33, '{19}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c3 AS c2 FROM pg_temp."dlx_19_rec" AS t0 WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)) AND NOT EXISTS (SELECT 1 FROM pg_temp."dlx_18_helper_of" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c3, 0) AND coalesce(t.c1 = t0.c3, false)))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:40
('insert', 35, '{24}', $q$INSERT INTO pg_temp."dlx_35_scratch" (c1)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1 FROM pg_temp."dlx_24_stores" AS t0)
SELECT s.c1 AS c1 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_30_changes_data" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(s.c1, 0) AND coalesce(t.c1 = s.c1, false))$q$),

-- <prelude>/dependencies.dl:10
('insert', 33, '{23, 34}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t1.c1 AS c2 FROM pg_temp."dlx_34_scratch" AS t0 CROSS JOIN pg_temp."dlx_23_calls" AS t1 WHERE hashtextextended(t1.c2, 0) = hashtextextended(t0.c1, 0) AND coalesce(t1.c2 = t0.c1, false))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_29_dep" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:40
('insert', 35, '{22, 28, 32}', $q$INSERT INTO pg_temp."dlx_35_scratch" (c1)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c2 AS c1 FROM pg_temp."dlx_32_scratch" AS t0 WHERE EXISTS (SELECT 1 FROM pg_temp."dlx_28_base" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c1, 0) AND coalesce(t.c1 = t0.c1, false)) AND EXISTS (SELECT 1 FROM pg_temp."dlx_22_func" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t.c1 = t0.c2, false)))
SELECT s.c1 AS c1 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_30_changes_data" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(s.c1, 0) AND coalesce(t.c1 = s.c1, false))$q$),

-- <prelude>/dependencies.dl:41
('insert', 35, '{22, 23, 34}', $q$INSERT INTO pg_temp."dlx_35_scratch" (c1)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t1.c1 AS c1 FROM pg_temp."dlx_34_scratch" AS t0 CROSS JOIN pg_temp."dlx_23_calls" AS t1 WHERE hashtextextended(t1.c2, 0) = hashtextextended(t0.c1, 0) AND coalesce(t1.c2 = t0.c1, false) AND EXISTS (SELECT 1 FROM pg_temp."dlx_22_func" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(t1.c1, 0) AND coalesce(t.c1 = t1.c1, false)))
SELECT s.c1 AS c1 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_30_changes_data" AS t WHERE hashtextextended(t.c1, 0) = hashtextextended(s.c1, 0) AND coalesce(t.c1 = s.c1, false))$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('insert', 32, '{33}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2)
SELECT DISTINCT c1, c2 FROM pg_temp."dlx_33_scratch"$q$),
('insert', 29, '{32}', $q$INSERT INTO pg_temp."dlx_29_dep" (c1, c2)
SELECT c1, c2 FROM pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('analyze', 29, '{}', $q$ANALYZE pg_temp."dlx_29_dep"$q$),
('clear', 34, '{}', $q$TRUNCATE pg_temp."dlx_34_scratch"$q$),
('insert', 34, '{35}', $q$INSERT INTO pg_temp."dlx_34_scratch" (c1)
SELECT DISTINCT c1 FROM pg_temp."dlx_35_scratch"$q$),
('insert', 30, '{34}', $q$INSERT INTO pg_temp."dlx_30_changes_data" (c1)
SELECT c1 FROM pg_temp."dlx_34_scratch"$q$),
('clear', 35, '{}', $q$TRUNCATE pg_temp."dlx_35_scratch"$q$),
('analyze', 30, '{}', $q$ANALYZE pg_temp."dlx_30_changes_data"$q$),
('repeat', 205, '{32, 34}', $q$$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('clear', 34, '{}', $q$TRUNCATE pg_temp."dlx_34_scratch"$q$),
('clear', 35, '{}', $q$TRUNCATE pg_temp."dlx_35_scratch"$q$),
('index', 31, '{}', $q$CREATE INDEX ON pg_temp."dlx_31_path" (hashtextextended(c2, hashtextextended(c1, 0)))$q$),
('analyze', 31, '{}', $q$ANALYZE pg_temp."dlx_31_path"$q$),
('index if large', 29, '{}', $q$CREATE INDEX ON pg_temp."dlx_29_dep" (hashtextextended(c1, 0))$q$),
('analyze', 29, '{}', $q$ANALYZE pg_temp."dlx_29_dep"$q$),
('insert', 32, '{31}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2)
SELECT c1, c2 FROM pg_temp."dlx_31_path"$q$),

-- <prelude>/dependencies.dl:45
('insert', 33, '{29}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t0.c2 AS c2 FROM pg_temp."dlx_29_dep" AS t0)
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_31_path" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),

-- <prelude>/dependencies.dl:46
('insert', 33, '{29, 32}', $q$INSERT INTO pg_temp."dlx_33_scratch" (c1, c2)
WITH s1 AS MATERIALIZED (SELECT DISTINCT t0.c1 AS c1, t1.c2 AS c2 FROM pg_temp."dlx_32_scratch" AS t0 CROSS JOIN pg_temp."dlx_29_dep" AS t1 WHERE hashtextextended(t1.c1, 0) = hashtextextended(t0.c2, 0) AND coalesce(t1.c1 = t0.c2, false))
SELECT s.c1 AS c1, s.c2 AS c2 FROM s1 AS s WHERE NOT EXISTS (SELECT 1 FROM pg_temp."dlx_31_path" AS t WHERE hashtextextended(t.c2, hashtextextended(t.c1, 0)) = hashtextextended(s.c2, hashtextextended(s.c1, 0)) AND coalesce(t.c1 = s.c1 AND t.c2 = s.c2, false))$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('insert', 32, '{33}', $q$INSERT INTO pg_temp."dlx_32_scratch" (c1, c2)
SELECT DISTINCT c1, c2 FROM pg_temp."dlx_33_scratch"$q$),
('insert', 31, '{32}', $q$INSERT INTO pg_temp."dlx_31_path" (c1, c2)
SELECT c1, c2 FROM pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('analyze', 31, '{}', $q$ANALYZE pg_temp."dlx_31_path"$q$),
('repeat', 229, '{32}', $q$$q$),
('clear', 32, '{}', $q$TRUNCATE pg_temp."dlx_32_scratch"$q$),
('clear', 33, '{}', $q$TRUNCATE pg_temp."dlx_33_scratch"$q$),
('run', 0, '{}', $q$SELECT dlx_publish('pg_temp."dlx_3_has_loop"', 'has_loop')$q$),
('run', 0, '{}', $q$SELECT dlx_publish('pg_temp."dlx_31_path"', 'path')$q$),
('run', 0, '{}', $q$SELECT dlx_publish('pg_temp."dlx_4_route"', 'route')$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_0_collection"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_1_scalar"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_2_flight"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_3_has_loop"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_4_route"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_5_rewrite_rule"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_6_fires"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_7_trigger"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_8_intercepts"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_9_materialized_view"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_10_write_lineage"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_11_lineage"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_12_writes"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_13_changes"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_14_reads"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_15_foreign_key_action"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_16_foreign_key"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_17_subtrahend"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_18_helper_of"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_19_rec"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_20_rel"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_21_call"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_22_func"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_23_calls"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_24_stores"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_25_fetches"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_26_attr"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_27_derived"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_28_base"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_29_dep"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_30_changes_data"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_31_path"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_32_scratch"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_33_scratch"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_34_scratch"$q$),
('run', 0, '{}', $q$DROP TABLE pg_temp."dlx_35_scratch"$q$)
$steps$;
CALL refresh();
COMMIT;
