-- One row per market and exchange interval.
WITH best AS (
    SELECT *
    FROM _exchange
    QUALIFY row_number() OVER (
        PARTITION BY market, start_utc, minutes
        ORDER BY price_per_mwh IS NOT NULL DESC, standing DESC
    ) = 1
),

measured AS (
    SELECT
        *,
        (settlement_period - 1) * minutes // 60 AS hour_of_day,
        count(price_per_mwh) OVER (PARTITION BY market, settlement_date, hour_of_day, minutes)
            * minutes AS priced_minutes
    FROM best
)

-- An hour has intervals of one length, or they would overlap. The length whose prices fill most of
-- the hour wins, and between those that fill it equally, the highest-ranked source's.
SELECT * EXCLUDE (standing, hour_of_day, priced_minutes)
FROM measured
QUALIFY minutes = arg_max(minutes, (priced_minutes, price_per_mwh IS NOT NULL, standing, minutes)) OVER (
    PARTITION BY market, settlement_date, hour_of_day
)
