-- Triggers, rules and row security.
SELECT 1, t.tableoid, t.oid,
       pg_get_triggerdef(t.oid) || CASE t.tgenabled WHEN 'O' THEN '' ELSE
           format(E';\nALTER TABLE %s %s TRIGGER %I', r.name, switch.words, t.tgname)
       END
FROM own_relation r JOIN pg_trigger t ON t.tgrelid = r.oid JOIN switch ON switch.state = t.tgenabled
WHERE NOT t.tgisinternal
  -- A partition's clone of its parent's trigger.
  AND (t.tableoid, t.oid) NOT IN (SELECT classid, objid FROM pg_depend WHERE deptype = 'P')

UNION ALL
-- A clone can be in another state.
SELECT 2, t.tableoid, t.oid, format('ALTER TABLE %s %s TRIGGER %I', r.name, switch.words, t.tgname)
FROM own_relation r JOIN pg_trigger t ON t.tgrelid = r.oid JOIN switch ON switch.state = t.tgenabled
JOIN pg_depend d ON (d.classid, d.objid, d.refclassid, d.deptype) = (t.tableoid, t.oid, t.tableoid, 'P')
JOIN pg_trigger parent ON parent.oid = d.refobjid
WHERE t.tgenabled <> parent.tgenabled AND t.tgfoid >= 16384

UNION ALL
SELECT 2, w.tableoid, w.oid,
       pg_get_ruledef(w.oid) || CASE w.ev_enabled WHEN 'O' THEN '' ELSE
           format(E'\nALTER TABLE %s %s RULE %I', r.name, switch.words, w.rulename)
       END
FROM own_relation r JOIN pg_rewrite w ON w.ev_class = r.oid JOIN switch ON switch.state = w.ev_enabled
WHERE w.rulename <> '_RETURN'

UNION ALL
SELECT 3, p.tableoid, p.oid, concat(
    format('CREATE POLICY %I ON %s', p.polname, r.name),
    CASE WHEN NOT p.polpermissive THEN ' AS RESTRICTIVE' END,
    ' FOR ' || CASE p.polcmd WHEN 'r' THEN 'SELECT' WHEN 'a' THEN 'INSERT' WHEN 'w' THEN 'UPDATE' WHEN 'd' THEN 'DELETE' END,
    (SELECT ' TO ' || string_agg(id::regrole::text, ', ') FROM unnest(p.polroles) AS id WHERE id <> 0),
    ' USING (' || pg_get_expr(p.polqual, p.polrelid) || ')',
    ' WITH CHECK (' || pg_get_expr(p.polwithcheck, p.polrelid) || ')')
FROM own_relation r JOIN pg_policy p ON p.polrelid = r.oid

UNION ALL
SELECT 4, catalog, oid, format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', name)
FROM own_relation
WHERE relrowsecurity

UNION ALL
SELECT 5, catalog, oid, format('ALTER TABLE %s FORCE ROW LEVEL SECURITY', name)
FROM own_relation
WHERE relforcerowsecurity

UNION ALL
SELECT 6, e.tableoid, e.oid, concat(
    format('CREATE EVENT TRIGGER %I ON %I', evtname, evtevent),
    (SELECT ' WHEN TAG IN (' || string_agg(quote_literal(tag), ', ') || ')' FROM unnest(evttags) AS tag),
    ' EXECUTE FUNCTION ', evtfoid::regproc, '()',
    CASE WHEN evtenabled <> 'O' THEN format(E';\nALTER EVENT TRIGGER %I %s', evtname, switch.words) END)
FROM pg_event_trigger e JOIN switch ON switch.state = evtenabled
WHERE (e.tableoid, e.oid) NOT IN (TABLE implied)
