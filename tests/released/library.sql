-- A lending library, in PostgreSQL, with a few mistakes left in for `dlx check` to find.

CREATE TABLE member (
    id      integer PRIMARY KEY,
    email   text NOT NULL CONSTRAINT one_email UNIQUE,
    name    text NOT NULL,
    zip     text,
    city    text,
    balance real NOT NULL DEFAULT 0
);

CREATE TABLE book (
    id    integer PRIMARY KEY,
    title text NOT NULL,
    shelf text
);

CREATE TABLE loan (
    id        integer PRIMARY KEY,
    member_id integer NOT NULL REFERENCES member ON DELETE CASCADE,
    book_id   integer REFERENCES book ON DELETE SET NULL,
    due       date NOT NULL
);

CREATE TABLE loan_history (
    loan_id integer NOT NULL,
    due     date NOT NULL
);

CREATE FUNCTION archive_loan() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO loan_history (loan_id, due) VALUES (OLD.id, OLD.due);
    RETURN OLD;
END $$;
CREATE TRIGGER archived AFTER DELETE ON loan FOR EACH ROW EXECUTE FUNCTION archive_loan();

CREATE VIEW contact AS
SELECT email, name, zip || ' ' || city AS town
FROM member;

CREATE VIEW overdue AS
SELECT l.id AS loan, m.email, b.title
FROM loan l
JOIN member m ON m.id = l.member_id
JOIN book b ON b.id = l.book_id
WHERE l.due < current_date;

CREATE VIEW reminder AS
SELECT c.email, c.name, c.town, o.title
FROM contact c
JOIN overdue o ON o.email = c.email;

CREATE VIEW debt_by_city AS
SELECT m.city, sum(m.balance) AS debt, count(*) AS loans
FROM member m
JOIN loan l ON l.member_id = m.id
GROUP BY m.city;

CREATE VIEW on_shelf AS
SELECT id, title
FROM book
WHERE id NOT IN (SELECT book_id FROM loan);
