-- dialect: trino
CREATE TABLE t (id bigint, parts array(row(sku integer, qty integer)), props map(varchar, integer));
CREATE VIEW a AS SELECT id, u.* FROM t CROSS JOIN UNNEST(parts) WITH ORDINALITY AS u(s, q, nth);
-- answers lineage(a,C,_,S): id id; s parts; q parts
CREATE VIEW b AS SELECT k, v FROM t CROSS JOIN UNNEST(props) AS m(k, v);
-- answers lineage(b,C,_,S): k props; v props
CREATE VIEW c AS SELECT filter(parts, id -> id.qty > 0) AS kept FROM t;
-- answers lineage(c,C,_,S): kept parts
CREATE TABLE quote (symbol varchar, day date, price double);
CREATE VIEW dips AS SELECT * FROM quote MATCH_RECOGNIZE (
  PARTITION BY symbol ORDER BY day MEASURES last(down.price) AS bottom PATTERN (top down+) DEFINE down AS price < prev(price));
-- answers lineage(dips,C,_,S): symbol symbol; bottom price
-- answers selects_rows_by(dips,_,C): symbol; day; price
