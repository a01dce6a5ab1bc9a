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
    rounds numeric;
    -- The first steps of the blocks that run in this round of a recursion, and in the next.
    due int[];
    nth_due int;
    woken int[] := '{}';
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
        WHEN 'start' THEN
            due := statements[at];
            nth_due := 1;
            rounds := 0;
        WHEN 'next' THEN
            IF filled > 0 THEN
                woken := woken || statements[at]::int[];
            END IF;
            nth_due := nth_due + 1;
            at := coalesce(due[nth_due], target) - 1;
        WHEN 'repeat' THEN
            CONTINUE WHEN woken = '{}';
            rounds := rounds + 1;
            IF rounds > dlx_most_rounds() THEN
                EXECUTE statements[at];
            END IF;
            due := ARRAY(SELECT DISTINCT unnest(woken) ORDER BY 1);
            woken := '{}';
            nth_due := 1;
            at := due[1] - 1;
        WHEN 'prune' THEN
            EXECUTE statements[at] INTO count;
            at := CASE count WHEN 0 THEN target - 1 ELSE at END;
        END CASE;
    END LOOP;
    CALL dlx_put_all_back();
END $$;

DO $$ BEGIN EXECUTE format('COMMENT ON PROCEDURE refresh() IS %L', dlx_marker() || 'refresh'); END $$;
