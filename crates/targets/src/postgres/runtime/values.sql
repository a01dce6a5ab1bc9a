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
