-- What the user has put on a table, or built on it.

-- All that DROP TABLE ... CASCADE would take along.
CREATE OR REPLACE FUNCTION dlx_additions(relation regclass, own text[]) RETURNS text[] LANGUAGE sql STABLE AS $$
    WITH RECURSIVE doomed (catalog, id, part) AS (
        VALUES ('pg_class'::regclass::oid, relation::oid, 0)
        UNION
        SELECT next.* FROM doomed, LATERAL (
            SELECT classid, objid, objsubid FROM pg_depend WHERE refclassid = catalog AND refobjid = id AND part IN (0, refobjsubid)
            UNION ALL
            -- A view goes with its rule.
            SELECT refclassid, refobjid, refobjsubid FROM pg_depend WHERE classid = catalog AND objid = id AND deptype = 'i' AND part = 0
        ) AS next
    )
    SELECT ARRAY(
        SELECT pg_describe_object(catalog, id, part) FROM doomed
        WHERE (catalog, id) <> ('pg_class'::regclass::oid, relation::oid)
          AND (pg_identify_object(catalog, id, part)).schema IS DISTINCT FROM 'pg_toast'
          AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = catalog AND objid = id AND deptype = 'i' AND objsubid = 0)
        UNION
        SELECT format(what, attname) FROM pg_attribute, LATERAL (VALUES
            ('column %I', attname <> ALL (own)),
            ('the comment on column %I', col_description(attrelid, attnum) IS NOT NULL),
            ('the grants on column %I', attacl IS NOT NULL),
            ('NOT NULL on column %I', attnotnull)) AS trait (what, holds)
        WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped AND holds
        UNION
        SELECT what FROM pg_class, LATERAL (VALUES
            ('its row security', relrowsecurity),
            ('its storage settings', reloptions IS NOT NULL OR relpersistence <> 'p' OR relreplident <> 'd'),
            ('its place in another table', EXISTS (SELECT FROM pg_inherits WHERE inhrelid = relation)),
            ('its security labels', EXISTS (SELECT FROM pg_seclabel WHERE classoid = pg_class.tableoid AND objoid = relation))) AS trait (what, holds)
        WHERE oid = relation AND holds
        ORDER BY 1)
$$;

-- Takes back what default privileges have given to others on a new relation.
CREATE OR REPLACE PROCEDURE dlx_revoke(relation regclass) LANGUAGE plpgsql AS $$
DECLARE
    others text := string_agg(DISTINCT coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'), ', ')
        FROM pg_class, aclexplode(relacl) WHERE oid = relation AND grantee <> relowner;
BEGIN
    IF others IS NOT NULL THEN
        EXECUTE format('REVOKE ALL ON %s FROM %s', relation, others);
    END IF;
END $$;

-- Statements that give a new relation of this name the same owner and grants.
CREATE OR REPLACE FUNCTION dlx_grants(relation regclass, with_columns boolean) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT concat_ws(';',
        format('ALTER TABLE %s OWNER TO %s; CALL dlx_revoke(%1$L)', whole, relowner::regrole),
        CASE WHEN relacl IS NOT NULL THEN format('REVOKE ALL ON %s FROM %s', whole, relowner::regrole) END,
        (SELECT string_agg(format('GRANT %s %s ON %s TO %s %s', privilege_type, part, whole,
                coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'), CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END), ';')
         FROM (SELECT '', relacl UNION ALL SELECT format('(%I)', attname), attacl FROM pg_attribute WHERE attrelid = relation AND with_columns)
            AS granted (part, acl), aclexplode(acl)))
    FROM pg_class, format('%s.%I', relnamespace::regnamespace, relname) AS whole WHERE oid = relation
$$;

-- The views, rules, triggers and policies that keep a column from changing its type, with statements
-- to drop and to make each. A view needs only those of a lower depth, and the other kinds have none.
-- Without a search path, the server qualifies every name.
CREATE OR REPLACE FUNCTION dlx_dependents(relation regclass, number int)
RETURNS TABLE (depth int, object text, view regclass, making text) LANGUAGE sql STABLE SET search_path = '' AS $$
    WITH RECURSIVE changed (id, part, depth) AS (
        VALUES (relation::oid, number, 0)
        UNION
        SELECT c.oid, 0, changed.depth + 1 FROM changed
        JOIN pg_depend d ON d.refclassid = 'pg_class'::regclass AND d.refobjid = id AND part IN (0, d.refobjsubid)
        JOIN pg_rewrite w ON w.tableoid = d.classid AND w.oid = d.objid AND w.rulename = '_RETURN' AND w.ev_class <> id
        JOIN pg_class c ON c.oid = w.ev_class AND c.relkind = 'v' AND c.relpersistence = 'p'
        -- Views can read each other in a circle.
        WHERE changed.depth < (SELECT count(*) FROM pg_rewrite)
          AND NOT EXISTS (SELECT FROM pg_seclabel WHERE classoid = c.tableoid AND objoid = c.oid)
    ),
    attached AS (
        SELECT DISTINCT classid, objid FROM changed
        JOIN pg_depend ON refclassid = 'pg_class'::regclass AND refobjid = id AND part IN (0, refobjsubid)
    ),
    made (depth, catalog, id, statement) AS (
        SELECT max(changed.depth), c.tableoid, c.oid, concat_ws(';',
            concat('CREATE VIEW ', c.oid::regclass, ' WITH (' || array_to_string(c.reloptions, ', ') || ')', ' AS ', pg_get_viewdef(c.oid)),
            (SELECT string_agg(format('COMMENT ON COLUMN %s.%I IS %L', c.oid::regclass, attname, col_description(c.oid, attnum)), ';')
             FROM pg_attribute WHERE attrelid = c.oid),
            (SELECT string_agg(format('ALTER VIEW %s ALTER %I SET DEFAULT %s', c.oid::regclass, attname, pg_get_expr(adbin, adrelid)), ';')
             FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum WHERE adrelid = c.oid))
        FROM changed JOIN pg_class c ON c.oid = changed.id WHERE changed.depth > 0 GROUP BY c.tableoid, c.oid, c.reloptions
        UNION ALL
        SELECT NULL, catalog, id, concat(statement, CASE WHEN state <> 'O' THEN format(';ALTER TABLE %s %s %s', home::regclass,
            CASE state WHEN 'D' THEN 'DISABLE' WHEN 'R' THEN 'ENABLE REPLICA' ELSE 'ENABLE ALWAYS' END, called) END)
        FROM (
            SELECT classid, objid, pg_get_ruledef(objid), ev_class, ev_enabled, format('RULE %I', rulename)
            FROM attached JOIN pg_rewrite w ON w.tableoid = classid AND w.oid = objid WHERE rulename <> '_RETURN'
            UNION ALL
            SELECT classid, objid, pg_get_triggerdef(objid), tgrelid, tgenabled, format('TRIGGER %I', tgname)
            FROM attached JOIN pg_trigger t ON t.tableoid = classid AND t.oid = objid WHERE NOT tgisinternal
        ) AS firing (catalog, id, statement, home, state, called)
        UNION ALL
        SELECT NULL, classid, objid, concat(
            format('CREATE POLICY %I ON %s', polname, polrelid::regclass), CASE WHEN NOT polpermissive THEN ' AS RESTRICTIVE' END,
            ' FOR ' || CASE polcmd WHEN 'r' THEN 'SELECT' WHEN 'a' THEN 'INSERT' WHEN 'w' THEN 'UPDATE' WHEN 'd' THEN 'DELETE' END,
            (SELECT ' TO ' || string_agg(who::regrole::text, ', ') FROM unnest(polroles) AS who WHERE who <> 0),
            ' USING (' || pg_get_expr(polqual, polrelid) || ')', ' WITH CHECK (' || pg_get_expr(polwithcheck, polrelid) || ')')
        FROM attached JOIN pg_policy p ON p.tableoid = classid AND p.oid = objid
    )
    SELECT made.depth, called, CASE WHEN made.depth > 0 THEN id END::regclass,
        format('%s; COMMENT ON %s IS %L', statement, called, (SELECT description FROM pg_description WHERE (classoid, objoid, objsubid) = (catalog, id, 0)))
    FROM made, pg_identify_object(catalog, id, 0) AS identified, concat(identified.type, ' ', identified.identity) AS called
$$;

-- Drops those dependents, and notes how to put them back. Any other kind stays in the way.
CREATE OR REPLACE FUNCTION dlx_set_aside(relation regclass, name text) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
    number int := attnum FROM pg_attribute WHERE attrelid = relation AND attname = name;
    this_batch int;
    drops text;
BEGIN
    CREATE TEMP TABLE IF NOT EXISTS dlx_aside (batch int, depth int, object text, making text) ON COMMIT DROP;
    SELECT coalesce(max(batch), 0) + 1 INTO this_batch FROM pg_temp.dlx_aside;
    INSERT INTO pg_temp.dlx_aside
    SELECT this_batch, depth, object, concat_ws(';', making, dlx_grants(view, true)) FROM dlx_dependents(relation, number);
    SELECT string_agg('DROP ' || object, ';' ORDER BY depth DESC) INTO drops FROM pg_temp.dlx_aside WHERE batch = this_batch;
    EXECUTE coalesce(drops, '');
    RETURN this_batch;
END $$;

-- Puts back what can be, and names the rest with the server's reasons. A view that joins two tables
-- may fit again only when both have changed.
CREATE OR REPLACE FUNCTION dlx_put_back(first_batch int) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    aside record;
    failures text[] := '{}';
BEGIN
    IF to_regclass('pg_temp.dlx_aside') IS NULL THEN
        RETURN failures;
    END IF;
    FOR aside IN SELECT ctid AS id, * FROM pg_temp.dlx_aside WHERE batch >= first_batch ORDER BY batch DESC, depth, object LOOP
        BEGIN
            EXECUTE aside.making;
            DELETE FROM pg_temp.dlx_aside WHERE ctid = aside.id;
        EXCEPTION WHEN syntax_error_or_access_rule_violation OR data_exception OR feature_not_supported THEN
            failures := failures || format('%s (%s)', aside.object, SQLERRM);
        END;
    END LOOP;
    RETURN failures;
END $$;

CREATE OR REPLACE PROCEDURE dlx_put_all_back() LANGUAGE plpgsql AS $$
DECLARE
    failures text[] := dlx_put_back(0);
BEGIN
    CALL dlx_refuse('a column has to change its type', failures);
    DROP TABLE IF EXISTS pg_temp.dlx_aside;
END $$;
