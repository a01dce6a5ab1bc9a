-- dialect: postgres
--liquibase formatted sql
--changeset app:1
CREATE TABLE person (id int PRIMARY KEY, e varchar(50) NOT NULL, f int NOT NULL, g int NOT NULL, CONSTRAINT e_u UNIQUE (e));
--rollback DROP TABLE person;
--changeset app:2
INSERT INTO person VALUES (1, 'a', 1, 1)
--changeset app:3 endDelimiter://
ALTER TABLE person DROP CONSTRAINT e_u
//
ALTER TABLE person ADD UNIQUE (g)
--changeset app:4 dbms:oracle
ALTER TABLE person ADD UNIQUE (f)
-- answers key(person,K): {1}; {4}
-- answers opaque(O,_): person
