-- One row per period, with its larger price, and its month's mean premium on each side.
WITH premiums AS (
    SELECT
        *,
        -- In a month with no exchange price at all, the price itself stands in for the premium.
        (short_price_per_mwh + long_price_per_mwh) / 2
            - if(count(reference_price_per_mwh) OVER month > 0, reference_price_per_mwh, 0)
            AS premium_per_mwh,
        if(system_imbalance_mwh > 0, premium_per_mwh, NULL) AS when_short,
        if(system_imbalance_mwh < 0, premium_per_mwh, NULL) AS when_long
    FROM in_months('periods')
    WINDOW month AS (PARTITION BY market, date_trunc('month', settlement_date))
)

SELECT
    market,
    start_utc,
    settlement_date,
    currency,
    spread_per_mwh,
    reference_price_per_mwh,
    reference_source,
    greatest(abs(short_price_per_mwh), abs(long_price_per_mwh)) AS largest_price_per_mwh,
    -- Fewer than 48 periods on a side are too few to judge by.
    if(count(when_short) OVER month >= 48, avg(when_short) OVER month, NULL)
        AS mean_premium_when_short_per_mwh,
    if(count(when_long) OVER month >= 48, avg(when_long) OVER month, NULL)
        AS mean_premium_when_long_per_mwh
FROM premiums
WINDOW month AS (PARTITION BY market, date_trunc('month', settlement_date))
