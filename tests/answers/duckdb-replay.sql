-- dialect: duckdb
-- A key compares bytes, whatever the column's collation.
CREATE TABLE tag (name varchar COLLATE NOCASE PRIMARY KEY, spot STRUCT(x int, y int));
ALTER TABLE tag DROP COLUMN spot.y;
CREATE TABLE post (id int PRIMARY KEY, tags int[]);
CREATE MACRO each_of(x) AS unnest(x);
CREATE MACRO posts() AS TABLE SELECT id, tags AS list FROM post;
CREATE VIEW post_tag AS SELECT id, each_of(tags) AS tag FROM post;
CREATE VIEW listed AS SELECT * FROM posts();
-- answers key(T,_): post
-- answers attr(R,2,Name): tag spot; post tags; post_tag tag; listed list
