-- One row per period that has no stack or activations: the mean price of each direction's
-- balancing energy, over the products published. Containment reserve is not balancing energy.
WITH best AS (
    SELECT *
    FROM in_months('energy_price_versions') AS v
    WHERE NOT starts_with(product, 'fcr')
        AND NOT is_retracted(v, 'energy_price')
        AND NOT (price_per_mwh = 0 AND is_known_placeholder(v, v.direction))
    QUALIFY row_number() OVER (
        PARTITION BY market, start_utc, minutes, direction, product
        ORDER BY precedence DESC, last_published_utc DESC, document_id DESC
    ) = 1
),

priced AS (
    SELECT
        period.market,
        period.start_utc,
        period.settlement_date,
        period.settlement_period,
        best.direction,
        converted(best.price_per_mwh, best.currency, period.currency, period.settlement_date)
            ::DECIMAL(18, 8) AS price_per_mwh
    FROM in_months('periods') AS period
    ANTI JOIN in_months('regulation') USING (market, start_utc)
    JOIN best
        ON (best.market, best.settlement_date) = (period.market, period.settlement_date)
        AND (best.settlement_period - 1) * best.minutes // 60
            = (period.settlement_period - 1) * period.minutes // 60
        AND best.start_utc < period.start_utc + to_minutes(period.minutes)
        AND period.start_utc < best.start_utc + to_minutes(best.minutes)
)

SELECT
    market,
    start_utc,
    settlement_date,
    settlement_period,
    avg(price_per_mwh) FILTER (direction = 'up') AS upward_price_per_mwh,
    avg(price_per_mwh) FILTER (direction = 'down') AS downward_price_per_mwh
FROM priced
GROUP BY ALL
