-- dialect: mysql
CREATE TABLE span (id int PRIMARY KEY, lo int UNIQUE);
CREATE TABLE mark (k int PRIMARY KEY);

-- This is 0 = (1 BETWEEN lo AND 0), which is true for a NULL lo.
CREATE VIEW outside AS SELECT lo, id FROM span WHERE 0 = 1 BETWEEN lo AND 0;
-- nokey outside: lo

-- `!` binds tightly, so this is (!lo) IS NULL.
CREATE VIEW unset AS SELECT lo, id FROM span WHERE !lo IS NULL;
-- nokey unset: lo
CREATE VIEW is_set AS SELECT lo, id FROM span WHERE NOT lo IS NULL;
-- key is_set: lo

-- A comma binds more loosely than a join, in parentheses too, so only `s` is padded.
CREATE VIEW listed AS SELECT m.k, s.id FROM (mark m, span s RIGHT JOIN mark n ON n.k = s.id);
-- filled listed: k
-- nullable listed: id

-- A JOIN may lack its ON, and the next join then takes both tables as its left side.
CREATE VIEW chained AS SELECT m.k FROM mark m JOIN span s RIGHT JOIN mark n ON n.k = s.id;
-- nullable chained: k
