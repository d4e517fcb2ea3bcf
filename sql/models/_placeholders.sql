-- One row per version whose zeros stand for "no figure". Zero is also a legal price, so each test
-- looks for a pattern that real zeros do not make. docs/sources.md lists them.
WITH judged AS (
    -- A zero is judged in its series as that stood when the zero was first and last published, so
    -- that a correction and what it replaces are never mixed.
    SELECT zero.*, change.since_utc AS as_of_utc
    FROM (
        SELECT *, unnest([first_published_utc, last_published_utc]) AS published_utc
        FROM _suspects
        WHERE 0 IN (short_sign, long_sign)
    ) AS zero
    ASOF JOIN (SELECT DISTINCT market, month, source, run, minutes, since_utc FROM _zero_spells) AS change
        ON change.market = zero.market AND change.month = zero.month AND change.source = zero.source
        AND change.run = zero.run AND change.minutes = zero.minutes
        AND change.since_utc <= zero.published_utc
),

zeros AS (
    SELECT
        *,
        short_sign = 0 AS is_short_zero,
        long_sign = 0 AS is_long_zero,
        short_sign = 0 AND long_sign > 0 AS is_short_under_long,
        short_sign = 0 AND long_sign <> 0 AS is_only_short_zero,
        short_sign = 0 AND long_sign = 0 AND is_volume_zero AS is_all_zero
    FROM (SELECT DISTINCT market, month, source, run, minutes, as_of_utc FROM judged)
    JOIN _zero_spells USING (market, month, source, run, minutes)
    WHERE since_utc <= as_of_utc AND as_of_utc < until_utc AND 0 IN (short_sign, long_sign)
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
    WINDOW in_order AS (PARTITION BY market, month, source, run, minutes, as_of_utc ORDER BY start_utc)
),

tested AS (
    SELECT
        market, source, run, minutes, as_of_utc, start_utc, is_only_short_zero,
        is_all_zero AND count(*) FILTER (is_all_zero AND NOT is_cheap) OVER all_zero
            >= greatest(4, 120 / minutes) AS is_filled_row,
        bool_and(is_best_volume_zero) FILTER (is_all_zero) OVER all_zero AS is_volume_uncorrected,
        is_short_zero AND sum(minutes) FILTER (is_short_zero AND NOT is_cheap) OVER short_zero
            >= 20 * 60 AS is_day_of_zeros,
        is_only_short_zero AND count(*) FILTER (is_short_under_long) OVER series
            >= greatest(0.1 * period_count, 1440 / minutes) AS is_short_missing,
        is_long_zero AND count(*) FILTER (is_long_zero) OVER series >= 0.95 * period_count
            AND sum(minutes) FILTER (is_long_zero AND NOT is_cheap) OVER series >= 7 * 1440
            AS is_long_missing
    FROM stretches
    WINDOW
        series AS (PARTITION BY market, month, source, run, minutes, as_of_utc),
        all_zero AS (PARTITION BY market, month, source, run, minutes, as_of_utc, all_zero_stretch),
        short_zero AS (PARTITION BY market, month, source, run, minutes, as_of_utc, short_zero_stretch)
),

prices AS (
    SELECT
        version_id,
        bool_and((is_filled_row OR is_day_of_zeros OR is_short_missing) IS TRUE)
            AS is_short_placeholder,
        bool_and(
            (is_filled_row OR (is_day_of_zeros AND NOT is_only_short_zero) OR is_long_missing) IS TRUE
        ) AS is_long_placeholder,
        bool_and(is_filled_row IS TRUE) AS is_volume_placeholder,
        bool_and(is_volume_uncorrected) AS is_volume_uncorrected
    FROM judged
    JOIN tested USING (market, source, run, minutes, as_of_utc, start_utc)
    GROUP BY ALL
),

lone_volumes AS (
    -- Those that came apart from the filler's prices. A later run's 0 is real if it corrects others.
    SELECT DISTINCT volume.version_id, true AS is_volume_placeholder
    FROM prices
    JOIN _suspects AS price USING (version_id)
    JOIN _standing AS volume USING (market, source, settlement_date)
    WHERE prices.is_volume_placeholder
        AND coalesce(volume.short_price_per_mwh, volume.long_price_per_mwh) IS NULL
        AND volume.system_imbalance_mwh = 0
        AND (volume.settlement_period - 1) * volume.minutes // 60 = price.hour_of_day
        AND volume.start_utc < price.start_utc + to_minutes(price.minutes)
        AND price.start_utc < volume.start_utc + to_minutes(volume.minutes)
        AND (
            is_volume_uncorrected
            OR (volume.precedence, volume.last_published_utc, volume.document_id) <= volume_standing
        )
)

SELECT * EXCLUDE (is_volume_uncorrected) FROM prices WHERE is_short_placeholder OR is_long_placeholder
UNION ALL BY NAME
FROM lone_volumes
