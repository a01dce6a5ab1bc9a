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
