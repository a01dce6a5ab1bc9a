CREATE SCHEMA app CREATE TABLE item (id int PRIMARY KEY, "Label" text) CREATE VIEW inside AS SELECT * FROM item;
CREATE TABLE Item (ID int PRIMARY KEY, size int, tags text[]);
CREATE TABLE "it's <b>" ("a, b" int);

CREATE VIEW shadowed AS WITH item AS (SELECT id FROM app.item) SELECT * FROM item;
CREATE VIEW merged AS SELECT * FROM item JOIN app.item other USING (id);
CREATE VIEW renamed (x, y) AS SELECT i.size, i.tags[1], upper('a'), 1::bigint, id + 1 FROM ONLY item i;
CREATE VIEW nested AS SELECT (SELECT max(size) FROM item WHERE id = o.id) FROM app.item o ORDER BY "Label";
CREATE VIEW outside AS SELECT c.relname FROM pg_class c;
SET search_path = app, public;
CREATE VIEW searched AS SELECT * FROM item, "it's <b>";
RESET search_path;

-- A view keeps its columns, whatever happens to its tables' names.
CREATE VIEW frozen AS SELECT * FROM item;
ALTER TABLE item ADD COLUMN late int;
ALTER TABLE item RENAME size TO weight;
ALTER TABLE item RENAME TO thing;
