-- One row per period, source and run whose zeros stand for "no figure". Zero is also a legal price,
-- so each test looks for a pattern that real zeros do not make. docs/sources.md lists them.
WITH given AS (
    SELECT *, date_trunc('month', settlement_date) AS month
    FROM _standing
    WHERE coalesce(short_price_per_mwh, long_price_per_mwh) IS NOT NULL
),

cheap_hours AS (
    -- When energy is worth next to nothing on the exchange, a price of zero is no surprise.
    SELECT market, settlement_date, (settlement_period - 1) * minutes // 60 AS hour_of_day
    FROM in_months('reference_prices')
    WHERE price_per_mwh <= 5
),

zeros AS (
    SELECT
        market, month, source, run, minutes, start_utc,
        bool_or(short_price_per_mwh = 0) AS is_short_zero,
        bool_or(long_price_per_mwh = 0) AS is_long_zero,
        bool_or(short_price_per_mwh = 0 AND long_price_per_mwh > 0) AS is_short_under_long,
        bool_or(short_price_per_mwh = 0 AND long_price_per_mwh <> 0) AS is_only_short_zero,
        bool_or(short_price_per_mwh = 0 AND long_price_per_mwh = 0 AND system_imbalance_mwh = 0)
            AS is_all_zero,
        bool_or(
            (market, settlement_date, (settlement_period - 1) * minutes // 60)
            IN (SELECT (market, settlement_date, hour_of_day) FROM cheap_hours)
        ) AS is_cheap
    FROM given
    WHERE 0 IN (short_price_per_mwh, long_price_per_mwh)
    GROUP BY ALL
),

months AS (
    SELECT market, month, source, run, minutes, count(DISTINCT start_utc) AS period_count
    FROM given
    SEMI JOIN zeros USING (market, month, source, run, minutes)
    GROUP BY ALL
),

stretches AS (
    -- Periods in a row share a value of their start less their position.
    SELECT
        *,
        start_utc - to_minutes(minutes * count(*) FILTER (is_all_zero) OVER in_order)
            AS all_zero_stretch,
        start_utc - to_minutes(minutes * count(*) FILTER (is_short_zero) OVER in_order)
            AS short_zero_stretch
    FROM zeros
    WINDOW in_order AS (PARTITION BY market, month, source, run, minutes ORDER BY start_utc)
),

tested AS (
    SELECT
        *,
        is_all_zero AND count(*) FILTER (is_all_zero AND NOT is_cheap) OVER all_zero
            >= greatest(4, 120 / minutes) AS is_filled_row,
        is_short_zero AND sum(minutes) FILTER (is_short_zero AND NOT is_cheap) OVER short_zero
            >= 20 * 60 AS is_day_of_zeros,
        is_only_short_zero AND count(*) FILTER (is_short_under_long) OVER series
            >= greatest(0.1 * period_count, 1440 / minutes) AS is_short_missing,
        is_long_zero AND count(*) FILTER (is_long_zero) OVER series >= 0.95 * period_count
            AND sum(minutes) FILTER (is_long_zero AND NOT is_cheap) OVER series >= 7 * 1440
            AS is_long_missing
    FROM stretches
    JOIN months USING (market, month, source, run, minutes)
    WINDOW
        series AS (PARTITION BY market, month, source, run, minutes),
        all_zero AS (PARTITION BY market, month, source, run, minutes, all_zero_stretch),
        short_zero AS (PARTITION BY market, month, source, run, minutes, short_zero_stretch)
)

SELECT
    market, source, run, minutes, start_utc,
    is_filled_row OR is_day_of_zeros OR is_short_missing AS is_short_placeholder,
    is_filled_row OR (is_day_of_zeros AND NOT is_only_short_zero) OR is_long_missing
        AS is_long_placeholder,
    is_filled_row AS is_volume_placeholder
FROM tested
WHERE is_short_placeholder OR is_long_placeholder
