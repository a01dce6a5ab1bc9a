-- dialect: postgres
CREATE TABLE entry (id int PRIMARY KEY, slug text UNIQUE, lo int NOT NULL, hi int NOT NULL, tags text[] NOT NULL);
CREATE TABLE banned (pattern text NOT NULL);

-- Without the row itself, a frame's count starts at 0.
CREATE VIEW first_two AS SELECT id, earlier FROM
  (SELECT id, count(*) OVER (ORDER BY id ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS earlier FROM entry) e WHERE earlier <= 1;
-- fails first_two: -> earlier
-- key first_two: id

-- Over an empty array, ALL is true and SOME is false, even of NULL.
CREATE VIEW allowed AS SELECT slug, id FROM entry WHERE slug NOT LIKE ALL (ARRAY(SELECT pattern FROM banned));
-- nokey allowed: slug
CREATE VIEW unmatched AS SELECT slug, id FROM entry WHERE NOT slug LIKE SOME (ARRAY(SELECT pattern FROM banned));
-- nokey unmatched: slug

-- SYMMETRIC makes another function.
CREATE VIEW in_range AS SELECT lo, hi, 1 BETWEEN lo AND hi AS has_one FROM entry
  UNION ALL SELECT lo, hi, 1 BETWEEN SYMMETRIC lo AND hi FROM entry;
-- fails in_range: lo, hi -> has_one

-- The second ON belongs to the first join.
CREATE VIEW nested AS SELECT a.id, b.id AS other, c.id AS third
  FROM entry a LEFT JOIN entry b JOIN entry c ON c.id = b.lo ON b.id = a.lo;
-- key nested: id
-- nullable nested: third
