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

tested AS (
    -- Some operators leave a reserve's price at 0 while it is idle. docs/sources.md gives the pattern.
    SELECT
        best.*,
        _cheap_hours.market IS NULL AS is_dear,
        sum(minutes) FILTER (is_dear AND price_per_mwh = 0) OVER series AS zero_minutes,
        -- Selling for nothing is far less strange than being given energy for nothing.
        zero_minutes >= if(direction = 'up', 0.1, 0.5) * sum(minutes) FILTER (is_dear) OVER series
            AS is_often_zero,
        -- The manual reserves are idle most of the time, so less evidence is enough.
        regexp_matches(product, '^(mfrr|rr)\b')
            AND (zero_minutes > minutes OR min(product) OVER side <> max(product) OVER side)
            OR zero_minutes >= 1440 AS is_long_enough
    FROM best
    LEFT JOIN _cheap_hours
        ON (_cheap_hours.market, _cheap_hours.settlement_date) = (best.market, best.settlement_date)
        AND _cheap_hours.hour_of_day = (best.settlement_period - 1) * best.minutes // 60
    WINDOW
        side AS (PARTITION BY best.market, date_trunc('month', best.settlement_date), direction),
        series AS (
            PARTITION BY best.market, date_trunc('month', best.settlement_date), direction, product
        )
),

activated AS (FROM tested WHERE (price_per_mwh = 0 AND is_often_zero AND is_long_enough) IS NOT TRUE),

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
    JOIN activated AS best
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
