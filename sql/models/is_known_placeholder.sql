-- Whether a version's source is known to publish 0 on that day for a price that it does not have.
CREATE OR REPLACE TEMP MACRO is_known_placeholder(version, of_price) AS EXISTS (
    FROM _known_placeholders AS k
    WHERE k.market = (version).market
        AND k.source = (version).source
        AND k.price = of_price
        AND (version).settlement_date BETWEEN k.first_date AND k.last_date
);
