-- dialect: duckdb
CREATE TABLE item (id int PRIMARY KEY, kind varchar, sold int NOT NULL);
CREATE TABLE guest (badge int PRIMARY KEY, sold int NOT NULL);

-- An argument `a = b` is a comparison.
CREATE VIEW flags AS SELECT id, coalesce(kind = 'food', false) AS is_food FROM item;
-- fails flags: -> is_food
-- holds flags: id -> is_food

-- POSITIONAL JOIN pads the shorter side.
CREATE VIEW seated AS SELECT id, badge, coalesce(badge, id) AS either FROM item POSITIONAL JOIN guest;
-- fails seated: badge -> either
-- nullable seated: badge; id

-- The last column of an ASOF join's USING is not equal on the two sides.
CREATE VIEW latest AS SELECT i.sold, g.sold AS earlier FROM item i ASOF JOIN guest g USING (sold);
-- fails latest: earlier -> sold
CREATE VIEW padded AS SELECT id, badge FROM item i ASOF LEFT JOIN guest g ON i.sold >= g.sold;
-- nullable padded: badge
-- filled padded: id

CREATE VIEW matched AS FROM item SEMI JOIN guest USING (sold) SELECT number: id WHERE kind IS NULL USING SAMPLE 10%;
-- key matched: number

-- IN of a list is no equality.
CREATE TABLE pick (n int NOT NULL, choices int[] NOT NULL);
CREATE VIEW picked AS SELECT n, choices FROM pick WHERE n IN choices;
-- fails picked: choices -> n
