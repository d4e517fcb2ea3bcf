-- Whether a version's publisher has since withdrawn what it said of that quantity and time.
CREATE OR REPLACE TEMP MACRO is_retracted(version, of_quantity) AS EXISTS (
    FROM _retractions AS r
    WHERE r.market = (version).market
        AND r.settlement_date = (version).settlement_date
        AND r.source = (version).source
        AND r.quantity = of_quantity
        AND r.last_published_utc >= (version).last_published_utc
        AND (version).start_utc < r.start_utc + to_minutes(r.minutes)
        AND r.start_utc < (version).start_utc + to_minutes((version).minutes)
);
