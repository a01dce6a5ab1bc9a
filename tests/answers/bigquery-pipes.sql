-- dialect: bigquery
CREATE TABLE sale (id INT64, shop INT64, amount INT64, note STRING);
CREATE TABLE shop (id INT64, town STRING);
CREATE VIEW per_town AS
FROM sale s |> JOIN shop ON shop.id = s.shop |> WHERE s.amount > 0 |> EXTEND amount * 2 AS twice
|> AGGREGATE sum(twice) AS total GROUP BY town |> RENAME town AS place;
-- answers lineage(per_town,C,R,S): place shop town; total sale amount
-- answers column_key(per_town,K): {place}
CREATE VIEW changed AS SELECT * FROM sale |> DROP shop |> SET amount = id |> UNION ALL (SELECT id, id, town FROM shop) |> LIMIT 5;
-- answers lineage(changed,C,R,S): id sale id; amount sale id; note sale note; id shop id; amount shop id; note shop town
