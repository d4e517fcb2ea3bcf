-- One row per market and exchange interval.
-- Each hour keeps the interval length of its best version, so that no two rows overlap.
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
