-- One row per market and day of each month that has periods.
WITH recomputed AS (
    SELECT market, start_utc, main_price_per_mwh
    FROM in_months('recomputed_prices')
    WHERE method = 'in_force'
),

loaded AS (
    SELECT
        market,
        settlement_date,
        sum(minutes) FILTER (spread_per_mwh IS NOT NULL) AS priced_minutes,
        sum(minutes) FILTER (reference_price_per_mwh IS NOT NULL) AS reference_minutes,
        sum(minutes) FILTER (system_imbalance_mwh IS NOT NULL) AS imbalance_minutes,
        sum(minutes) FILTER (main_price_per_mwh IS NOT NULL) AS recomputed_minutes,
        sum(minutes) FILTER (spread_per_mwh IS NOT NULL AND run IN ('preliminary', 'initial'))
            AS provisional_minutes
    FROM in_months('periods')
    LEFT JOIN recomputed USING (market, start_utc)
    GROUP BY ALL
)

SELECT
    market,
    settlement_date,
    day_minutes,
    coalesce(priced_minutes, 0) AS priced_minutes,
    coalesce(reference_minutes, 0) AS reference_minutes,
    coalesce(imbalance_minutes, 0) AS imbalance_minutes,
    coalesce(recomputed_minutes, 0) AS recomputed_minutes,
    coalesce(provisional_minutes, 0) AS provisional_minutes
FROM _calendar
LEFT JOIN loaded USING (market, settlement_date)
