-- One row per change of a figure from one version to the next better one.
WITH imbalance AS (
    UNPIVOT (FROM in_months('imbalance_versions'))
    ON short_price_per_mwh, long_price_per_mwh, system_imbalance_mwh
    INTO NAME quantity VALUE value
),

figures AS (
    SELECT *, '' AS provider FROM imbalance
    UNION ALL BY NAME
    SELECT * EXCLUDE (price_per_mwh, volume_mwh),
        'reference_price_per_mwh' AS quantity, price_per_mwh AS value
    FROM in_months('reference_versions')
),

disputed AS (
    SELECT market, start_utc, minutes, currency, quantity, provider
    FROM figures
    GROUP BY ALL
    HAVING min(value) < max(value)
),

publications AS (
    -- A value that was replaced and then restored appears at both ends of its life.
    SELECT *, unnest([first_published_utc, last_published_utc]) AS published_utc
    FROM figures
    SEMI JOIN disputed USING (market, start_utc, minutes, currency, quantity, provider)
)

SELECT
    market,
    start_utc,
    settlement_date,
    settlement_period,
    quantity,
    lag(value) OVER history AS old_value,
    value AS new_value,
    published_utc AS revised_utc,
    lag(source) OVER history AS old_source,
    source AS new_source,
    lag(run) OVER history AS old_run,
    run AS new_run
FROM publications
WINDOW history AS (
    PARTITION BY market, start_utc, minutes, currency, quantity, provider
    ORDER BY precedence, published_utc, document_id
)
-- A smaller change is only one source rounding to two decimals.
QUALIFY abs(new_value - old_value) > 0.0051
