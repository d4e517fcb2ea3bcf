-- One row per market and exchange interval.
-- Where sources disagree on the length of an interval, the highest-ranked source decides, hour by hour.
WITH best AS (
    SELECT *
    FROM _exchange
    QUALIFY row_number() OVER (
        PARTITION BY market, start_utc, minutes
        ORDER BY price_per_mwh IS NOT NULL DESC, standing DESC
    ) = 1
)

SELECT * EXCLUDE (standing)
FROM best
QUALIFY minutes = arg_max(minutes, (price_per_mwh IS NOT NULL, standing, minutes)) OVER (
    PARTITION BY market, settlement_date, (settlement_period - 1) * minutes // 60
)
