-- One row per priced version of a period for which its source and run have ever given a price of 0,
-- with what the tests for placeholders need to know of it.
WITH versions AS (
    SELECT
        *,
        date_trunc('month', settlement_date) AS month,
        (settlement_period - 1) * minutes // 60 AS hour_of_day,
        (precedence, last_published_utc, document_id) AS standing
    FROM _standing
),

priced AS (FROM versions WHERE coalesce(short_price_per_mwh, long_price_per_mwh) IS NOT NULL),

suspects AS (
    FROM priced
    SEMI JOIN (FROM priced WHERE 0 IN (short_price_per_mwh, long_price_per_mwh))
        USING (market, source, run, minutes, start_utc)
),

months AS (
    SELECT market, month, source, run, minutes, count(DISTINCT start_utc) AS period_count
    FROM priced
    SEMI JOIN suspects USING (market, month, source, run, minutes)
    GROUP BY ALL
),

volumes AS (
    FROM versions
    SEMI JOIN suspects USING (market, source, settlement_date, hour_of_day)
    WHERE system_imbalance_mwh IS NOT NULL
    QUALIFY row_number() OVER (
        PARTITION BY market, source, run, minutes, start_utc ORDER BY standing DESC
    ) = 1
),

volumes_by_run AS (
    -- A source's volumes may come in another document than its prices, of another run or length.
    SELECT
        price.version_id,
        volume.run = price.run AS is_same_run,
        bool_and(volume.system_imbalance_mwh = 0) AS is_zero,
        max(volume.standing) AS standing
    FROM suspects AS price
    JOIN volumes AS volume USING (market, source, settlement_date, hour_of_day)
    WHERE volume.start_utc < price.start_utc + to_minutes(price.minutes)
        AND price.start_utc < volume.start_utc + to_minutes(volume.minutes)
    GROUP BY price.version_id, is_same_run, volume.run, volume.minutes
),

paired AS (
    SELECT
        version_id,
        arg_max(is_zero, (is_same_run, standing)) AS is_paired_zero,
        arg_max(standing, (is_same_run, standing)) AS paired_standing,
        arg_max(is_zero, standing) AS is_best_volume_zero
    FROM volumes_by_run
    GROUP BY ALL
)

SELECT
    version_id, market, month, source, run, minutes, start_utc, settlement_date, hour_of_day,
    first_published_utc, last_published_utc, standing, period_count,
    sign(short_price_per_mwh) AS short_sign,
    sign(long_price_per_mwh) AS long_sign,
    coalesce(system_imbalance_mwh = 0, is_paired_zero, false) AS is_volume_zero,
    if(system_imbalance_mwh IS NULL, paired_standing, standing) AS volume_standing,
    is_best_volume_zero,
    _cheap_hours.market IS NOT NULL AS is_cheap
FROM suspects
JOIN months USING (market, month, source, run, minutes)
LEFT JOIN paired USING (version_id)
LEFT JOIN _cheap_hours USING (market, settlement_date, hour_of_day)
