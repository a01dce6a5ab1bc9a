"""Schemas that grow in one direction each. All have a table `t` with a primary key, and a view `v` on it."""

from collections.abc import Callable, Iterator

TABLE = "CREATE TABLE t (id int PRIMARY KEY, up int NOT NULL, n int);"


def stacked_views(size: int) -> Iterator[str]:
    yield TABLE
    names = ["t", *(f"v{n}" for n in range(1, size)), "v"]
    for below, name in zip(names, names[1:]):
        yield f"CREATE VIEW {name} AS SELECT * FROM {below} WHERE n > 0;"


def joins(size: int) -> Iterator[str]:
    yield TABLE
    for n in range(size):
        yield f"CREATE TABLE d{n} (id int PRIMARY KEY, up int NOT NULL, label text);"
    labels = ", ".join(f"d{n}.label AS label{n}" for n in range(size))
    chain = " ".join(f"JOIN d{n} ON d{n}.id = {f'd{n - 1}' if n else 't'}.up" for n in range(size))
    yield f"CREATE VIEW v AS SELECT t.id, {labels} FROM t {chain};"


def columns(size: int) -> Iterator[str]:
    yield f"CREATE TABLE t (id int PRIMARY KEY, {', '.join(f'c{n} int' for n in range(size))});"
    yield "CREATE VIEW v AS SELECT DISTINCT * FROM t;"


def partitions(size: int) -> Iterator[str]:
    yield TABLE.replace(";", " PARTITION BY RANGE (id);")
    yield (
        "CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        "IF NEW.n > 0 THEN UPDATE t SET n = 0 WHERE id = NEW.up; END IF; RETURN NULL; END $$;"
    )
    yield "CREATE TRIGGER g AFTER UPDATE ON t FOR EACH ROW EXECUTE FUNCTION f();"
    for n in range(size):
        yield f"CREATE TABLE t{n} PARTITION OF t FOR VALUES FROM ({n}) TO ({n + 1});"
    yield "CREATE VIEW v AS SELECT * FROM t;"


def migrations(size: int) -> Iterator[str]:
    yield f"{TABLE} CREATE VIEW v AS SELECT * FROM t;"
    for n in range(size // 4):
        steps = [
            f"CREATE TABLE a{n} (id serial PRIMARY KEY, up int, name text, old int)",
            f"CREATE VIEW w{n} AS SELECT a.id, name, n FROM a{n} a JOIN t ON t.id = a.up",
            f"ALTER TABLE a{n} RENAME name TO title",
            f"ALTER TABLE a{n} DROP old",
        ]
        yield from (f"BEGIN; {step}; COMMIT;" for step in steps)


# Each with its usual size.
SHAPES: dict[Callable[[int], Iterator[str]], int] = {
    stacked_views: 100,
    joins: 12,
    columns: 150,
    partitions: 300,
    migrations: 1000,
}
