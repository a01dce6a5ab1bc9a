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
