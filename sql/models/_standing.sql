-- One row per version of a period's imbalance figures, less what its publisher has withdrawn.
WITH versions AS (
    SELECT
        * REPLACE (
            if(is_retracted(v, 'imbalance_price'), NULL, short_price_per_mwh) AS short_price_per_mwh,
            if(is_retracted(v, 'imbalance_price'), NULL, long_price_per_mwh) AS long_price_per_mwh,
            if(is_retracted(v, 'imbalance_volume'), NULL, system_imbalance_mwh) AS system_imbalance_mwh
        )
    FROM in_months('imbalance_versions') AS v
),

areas AS (
    SELECT *
    FROM in_months('area_volume_versions') AS v
    WHERE NOT is_retracted(v, 'imbalance_volume')
    QUALIFY row_number() OVER (
        PARTITION BY market, start_utc, minutes, area
        ORDER BY precedence DESC, last_published_utc DESC, document_id DESC
    ) = 1
),

whole_market AS (
    -- The sum of the control areas, once all are there. A figure for the whole market outranks it.
    SELECT
        market,
        start_utc,
        settlement_date,
        settlement_period,
        minutes,
        sum(system_imbalance_mwh::DECIMAL(18, 6))::DOUBLE AS system_imbalance_mwh,
        min(source) AS source,
        arg_min(run, precedence) AS run,
        min(precedence) - 1 AS precedence,
        max(last_published_utc) AS last_published_utc,
        max(document_id) AS document_id
    FROM areas
    GROUP BY ALL
    HAVING count(*) = max(area_count)
)

SELECT *, row_number() OVER () AS version_id FROM (FROM versions UNION ALL BY NAME FROM whole_market)
