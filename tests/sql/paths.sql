CREATE SCHEMA app;
BEGIN;
SET LOCAL search_path = app;
CREATE TABLE inside (id int);
COMMIT;
CREATE TABLE after_commit (id int);

BEGIN;
SET search_path = app;
ROLLBACK;
CREATE TABLE after_rollback (id int);

BEGIN;
SET search_path = app;
SELECT set_config('search_path', 'public', true);
CREATE TABLE configured (id int);
COMMIT;
CREATE TABLE lasting (id int);
