-- A small web shop, in PostgreSQL.

CREATE TABLE country (
    code char(2) PRIMARY KEY,
    name text NOT NULL
);

CREATE TABLE customer (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    email       text NOT NULL UNIQUE,
    phone       text UNIQUE,
    first_name  text NOT NULL,
    last_name   text NOT NULL,
    country     char(2) NOT NULL REFERENCES country,
    referred_by bigint REFERENCES customer ON DELETE SET NULL
);

CREATE TABLE product (
    sku     text PRIMARY KEY,
    title   text NOT NULL,
    price   numeric(10, 2) NOT NULL CHECK (price >= 0),
    changed timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE purchase (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    customer_id bigint NOT NULL REFERENCES customer,
    placed      date NOT NULL DEFAULT current_date
);
CREATE INDEX ON purchase (customer_id);

CREATE TABLE purchase_line (
    purchase_id bigint NOT NULL REFERENCES purchase ON DELETE CASCADE,
    sku         text NOT NULL REFERENCES product,
    quantity    integer NOT NULL
);
ALTER TABLE purchase_line ADD PRIMARY KEY (purchase_id, sku);

-- Purchases from before the move to this database. Their numbers overlap with today's.
CREATE TABLE old_purchase (LIKE purchase INCLUDING ALL);

CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.changed = now();
    RETURN NEW;
END $$;
CREATE TRIGGER product_changed BEFORE UPDATE ON product FOR EACH ROW EXECUTE FUNCTION touch();

CREATE FUNCTION full_name(first text, last text) RETURNS text
    LANGUAGE sql IMMUTABLE RETURN first || ' ' || last;

-- The phone number is unique too, but may be NULL, so it determines nothing.
CREATE VIEW contact AS
SELECT c.email, c.phone, full_name(c.first_name, c.last_name) AS name, n.name AS country
FROM customer c
JOIN country n ON n.code = c.country;

CREATE VIEW invoice_line AS
SELECT p.id AS purchase, c.email, sku, product.title, l.quantity * product.price AS amount
FROM purchase p
JOIN customer c ON c.id = p.customer_id
JOIN purchase_line l ON l.purchase_id = p.id
JOIN product USING (sku);

CREATE VIEW invoice AS
SELECT purchase, email, sum(amount) AS total
FROM invoice_line
GROUP BY purchase, email;

-- Each table has id as its key; their union has no FD at all.
CREATE VIEW any_purchase AS
SELECT id, placed FROM purchase
UNION ALL
SELECT id, placed FROM old_purchase;

CREATE VIEW referral AS
WITH RECURSIVE chain (customer, referrer, ancestor) AS (
    SELECT id, referred_by, referred_by FROM customer
    UNION
    SELECT chain.customer, chain.referrer, up.referred_by
    FROM chain
    JOIN customer up ON up.id = chain.ancestor
)
SELECT * FROM chain;
