-- dialect: duckdb
CREATE TABLE m (shop TEXT, jan INT, feb INT, spot STRUCT(x INT, inner_spot STRUCT(y INT, z INT)), spots STRUCT(u INT, v INT)[]);
CREATE VIEW turned AS SELECT shop, n FROM m UNPIVOT (n FOR mon IN (COLUMNS(* EXCLUDE (shop, spot, spots))));
-- answers lineage(turned,C,_,S): shop shop; n jan; n feb
CREATE VIEW least_of AS SELECT min(COLUMNS('^(j|f)..$')) AS "min_\0" FROM m;
-- answers lineage(least_of,C,_,S): min_jan jan; min_feb feb
CREATE VIEW flat AS SELECT unnest(spot), unnest(spots) AS one FROM m;
-- answers attr(flat,P,C): 1 x; 2 inner_spot; 3 one
CREATE VIEW deep AS SELECT unnest(spot, recursive := true), unnest(spots, recursive := true) FROM m;
-- answers attr(deep,P,C): 1 x; 2 y; 3 z; 4 u; 5 v
CREATE VIEW packed AS SELECT s.a, t.b FROM (SELECT {'a': jan, 'b': feb} AS s, struct_pack(a := jan, b := feb) AS t FROM m);
-- answers lineage(packed,C,_,S): a jan; b feb
CREATE VIEW twins AS SELECT * FROM (SELECT jan AS h, feb AS h FROM m);
-- answers lineage(twins,C,_,S): h jan; h_1 feb
CREATE VIEW numbers AS SELECT * FROM range(3), (VALUES (1, 2));
-- answers attr(numbers,P,C): 1 range; 2 col0; 3 col1
CREATE VIEW aliased AS SELECT i, i.i AS same, i.range AS too FROM range(3) i;
-- answers attr(aliased,_,C): i; same; too
CREATE VIEW textual AS SELECT * FROM query('SELECT 1');
CREATE VIEW unsure AS SELECT unnest(mystery(shop)) FROM m;
-- answers opaque(O,_): textual; unsure
