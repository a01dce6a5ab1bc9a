-- Bringing a table up to date. Rows that stay are not touched, so the user's columns, foreign keys
-- and triggers meet only what has changed.

-- An expression for a value as a field of some type. A relation without columns has the empty text
-- in its work table, and 1 in the other.
CREATE OR REPLACE FUNCTION dlx_writing(value text, type regtype) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT format(CASE type WHEN 'bigint'::regtype THEN 'coalesce(dlx_whole(nullif(%s, '''')), 1)' WHEN 'text'::regtype THEN 'dlx_text(%s)'
        WHEN 'float8'::regtype THEN 'dlx_real(%s)' ELSE 'dlx_show(%s)' END, value)
$$;

CREATE OR REPLACE FUNCTION dlx_converting(field text, old regtype, new regtype) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN CASE WHEN old = new THEN field ELSE dlx_writing(dlx_reading(field, old, NULL), new) END;
END $$;

CREATE OR REPLACE FUNCTION dlx_own_types(name text) RETURNS regtype[] LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (ARRAY(SELECT type FROM dlx_columns(dlx_own(dlx_own_types.name))))[:cardinality(dlx_own_columns(name))];
END $$;

-- What deleting some rows would take along: fields that the user has filled, and other tables' rows.
-- The cascade would not stop at rows that are hidden from the installer, so those are an error.
CREATE OR REPLACE FUNCTION dlx_losses(name text, gone tid[]) RETURNS text[] LANGUAGE plpgsql SET row_security = off AS $$
DECLARE
    target regclass := dlx_own(name);
    loss record;
    is_lost boolean;
    losses text[] := CASE WHEN dlx_is_edited(name) THEN ARRAY['the edits to its facts'] END;
BEGIN
    FOR loss IN
        -- A constant default says nothing that a new row would not.
        SELECT format('their values in column %I', attname) AS what,
            format('old.%I::text IS NOT NULL AND old.%1$I::text IS DISTINCT FROM (%s)::%s::text',
                attname, coalesce(substring(pg_get_expr(adbin, adrelid) FROM '^[^(]*$'), 'NULL'), format_type(atttypid, atttypmod)) AS test
        FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
        WHERE attrelid = target AND attnum > 0 AND NOT attisdropped AND attgenerated = '' AND attname <> ALL (dlx_own_columns(name))
        UNION ALL
        SELECT format('the references to them in %s, by its foreign key %I', conrelid::regclass, conname),
            format('EXISTS (SELECT FROM %s AS child WHERE %s)', conrelid::regclass, (
                SELECT string_agg(format('child.%I = old.%I', child.attname, parent.attname), ' AND ')
                FROM unnest(conkey, confkey) AS pair (own, other)
                JOIN pg_attribute child ON child.attrelid = conrelid AND child.attnum = own
                JOIN pg_attribute parent ON parent.attrelid = confrelid AND parent.attnum = other))
        FROM pg_constraint WHERE confrelid = target AND conparentid = 0 AND confdeltype IN ('c', 'n', 'd')
    LOOP
        EXECUTE format('SELECT count(*) > 0 FROM ONLY %s AS old WHERE old.ctid IN (SELECT unnest($1)) AND %s', target, loss.test)
        INTO is_lost USING gone;
        losses := losses || CASE WHEN is_lost THEN ARRAY[loss.what] END;
    END LOOP;
    RETURN losses;
END $$;

-- Deletes repeats, and the rows that a query with the columns c1, c2 and so on lacks. DELETE lets
-- others read on, where TRUNCATE would make them wait.
CREATE OR REPLACE PROCEDURE dlx_delete_others(name text, query text, types regtype[]) LANGUAGE plpgsql AS $$
DECLARE
    target regclass := dlx_own(name);
    old_fields text;
    new_fields text;
    places text;
    gone tid[];
BEGIN
    SELECT string_agg(format('%s::text COLLATE "C" AS c%s', dlx_converting(quote_ident(field), old, common), place), ', ' ORDER BY place),
        string_agg(format('%s::text COLLATE "C"', dlx_converting('c' || place, new, common)), ', ' ORDER BY place),
        string_agg('c' || place, ', ')
    INTO old_fields, new_fields, places
    FROM unnest(dlx_own_columns(name), dlx_own_types(name), types) WITH ORDINALITY AS own (field, old, new, place),
        coalesce(CASE WHEN old = new THEN old END, 'dlx_value'::regtype) AS common;
    EXECUTE format('SELECT ARRAY(SELECT unnest((array_agg(id ORDER BY id) FILTER (WHERE id IS NOT NULL))[1 + (count(id) < count(*))::int:])
        FROM (SELECT ctid AS id, %s FROM ONLY %s UNION ALL SELECT NULL, %s FROM (%s) AS new) AS either
        GROUP BY %s HAVING count(id) > 1 OR count(id) = count(*))', old_fields, target, new_fields, query, places) INTO gone;
    IF cardinality(gone) > 0 THEN
        CALL dlx_refuse(format('%I.%I is to lose %s of its rows', current_schema(), name, cardinality(gone)), dlx_losses(name, gone));
        EXECUTE format('DELETE FROM ONLY %s WHERE ctid IN (SELECT unnest($1))', target) USING gone;
    END IF;
END $$;

-- Gives a table's columns these types. Where that would cost the user something, a column keeps a
-- type that will do too.
CREATE OR REPLACE PROCEDURE dlx_change_types(name text, types regtype[], has_rows boolean) LANGUAGE plpgsql AS $$
DECLARE
    target regclass := dlx_own(name);
    columns text[] := dlx_own_columns(name);
    old regtype[] := dlx_own_types(name);
    changes text[];
    has_heirs boolean;
    may_stay boolean;
    batch int;
    failures text[];
    detail text;
BEGIN
    IF old = types THEN
        RETURN;
    END IF;
    changes := ARRAY(
        SELECT CASE WHEN old[at] <> types[at] THEN
            format('ALTER %I TYPE %s USING %s', columns[at], types[at], dlx_converting(quote_ident(columns[at]), old[at], types[at])) END
        FROM generate_subscripts(columns, 1) AS at);
    has_heirs := EXISTS (SELECT FROM pg_inherits WHERE inhparent = target);
    IF NOT has_heirs THEN
        BEGIN
            EXECUTE format('ALTER TABLE %s %s', target, array_to_string(changes, ', '));
            RETURN;
        EXCEPTION WHEN feature_not_supported OR syntax_error_or_access_rule_violation OR data_exception THEN
        END;
    END IF;
    FOR at IN 1 .. cardinality(columns) LOOP
        CONTINUE WHEN changes[at] IS NULL;
        may_stay := old[at] = 'dlx_value'::regtype OR NOT has_rows;
        BEGIN
            IF has_heirs THEN
                RAISE 'another table inherits it';
            END IF;
            batch := dlx_set_aside(target, columns[at]);
            EXECUTE format('ALTER TABLE %s %s', target, changes[at]);
            failures := dlx_put_back(batch);
            IF may_stay AND cardinality(failures) > 0 THEN
                RAISE '%', failures[1];
            END IF;
        EXCEPTION WHEN feature_not_supported OR syntax_error_or_access_rule_violation OR data_exception
            OR dependent_objects_still_exist OR raise_exception THEN
            CONTINUE WHEN may_stay;
            GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
            CALL dlx_make_anew(name, columns, types,
                format('column %I cannot become %s: %s', columns[at], types[at], coalesce(nullif(detail, ''), SQLERRM)));
            RETURN;
        END;
    END LOOP;
    PERFORM dlx_put_back(0);
END $$;

-- Leaves in a table the rows of a query, whose columns c1, c2 and so on have these types.
CREATE OR REPLACE PROCEDURE dlx_replace_rows(name text, query text, types regtype[], has_rows boolean) LANGUAGE plpgsql AS $$
DECLARE
    target regclass := dlx_own(name);
    columns text := dlx_quoted(dlx_own_columns(name));
    had_rows boolean;
    new_types regtype[];
    fields text;
BEGIN
    EXECUTE format('LOCK TABLE ONLY %s IN EXCLUSIVE MODE', target);
    EXECUTE format('SELECT EXISTS (SELECT FROM ONLY %s)', target) INTO had_rows;
    IF had_rows THEN
        CALL dlx_delete_others(name, query, types);
    END IF;
    UPDATE dlx_made SET digest = NULL WHERE relation = name AND digest IS NOT NULL;
    CALL dlx_change_types(name, types, has_rows);
    IF has_rows THEN
        -- The table may be a new one, which the planner of the next query would not see yet.
        target := dlx_own(name);
        new_types := dlx_own_types(name);
        SELECT string_agg(dlx_converting('c' || place, given, taken), ', ' ORDER BY place) INTO fields
        FROM unnest(types, new_types) WITH ORDINALITY AS own (given, taken, place);
        EXECUTE format('INSERT INTO %s (%s) SELECT %s FROM (%s) AS new %s', target, columns, fields, query,
            CASE WHEN had_rows THEN format('EXCEPT SELECT %s FROM ONLY %s', columns, target) END);
    END IF;
END $$;

-- Gives each column the plainest type that holds its values.
CREATE OR REPLACE FUNCTION dlx_publish(work regclass, name text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    types regtype[];
    has_rows boolean;
    fields text;
BEGIN
    EXECUTE format('SELECT ARRAY[%s]::regtype[] FROM %s HAVING count(*) > 0', string_agg(format($type$CASE
            WHEN bool_and(dlx_is_int(%1$s)) THEN 'bigint' WHEN bool_and(%1$s ^@ 'a') THEN 'text'
            WHEN bool_and(ascii(%1$s) < 97 AND NOT dlx_is_int(%1$s)) THEN 'float8' ELSE 'dlx_value' END$type$, 'c' || place),
        ', ' ORDER BY place), work) FROM dlx_columns(work) INTO types;
    has_rows := types IS NOT NULL;
    types := coalesce(types, dlx_own_types(name));
    SELECT string_agg(format('%s AS c%s', dlx_writing('c' || place, types[place]), place), ', ' ORDER BY place) INTO fields FROM dlx_columns(work);
    CALL dlx_replace_rows(name, format('SELECT %s FROM %s', fields, work), types, has_rows);
END $$;

-- Where the script puts one relation's facts at a time.
CREATE TEMP TABLE dlx_facts (fields text[]) ON COMMIT DROP;

CREATE OR REPLACE PROCEDURE dlx_state(name text, types regtype[]) LANGUAGE plpgsql AS $$
DECLARE
    fields text := string_agg(format('fields[%s]::%s AS c%1$s', at, types[at]), ', ' ORDER BY at) FROM generate_subscripts(types, 1) AS at;
    has_rows boolean := EXISTS (TABLE pg_temp.dlx_facts);
    stated numeric;
BEGIN
    CALL dlx_replace_rows(name, format('SELECT %s FROM pg_temp.dlx_facts', fields), types, has_rows);
    stated := dlx_digest(name);
    UPDATE dlx_made SET digest = stated WHERE relation = name;
    IF has_rows THEN
        TRUNCATE pg_temp.dlx_facts;
    END IF;
END $$;
