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
