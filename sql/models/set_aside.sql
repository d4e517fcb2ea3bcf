-- One row per period, source and reason for which an imbalance figure that was loaded is not used.
WITH latest AS (
    -- A placeholder that its source has since replaced in the same run is no longer missed.
    SELECT
        market, start_utc, settlement_date, settlement_period, minutes, source,
        arg_max(is_short_false IS TRUE, (last_published_utc, document_id))
            FILTER (is_short_false OR short_price_per_mwh IS NOT NULL)
        OR arg_max(is_long_false IS TRUE, (last_published_utc, document_id))
            FILTER (is_long_false OR long_price_per_mwh IS NOT NULL)
        OR arg_max(is_volume_false IS TRUE, (last_published_utc, document_id))
            FILTER (is_volume_false OR system_imbalance_mwh IS NOT NULL) AS has_placeholder
    FROM _usable
    SEMI JOIN (FROM _usable WHERE is_short_false OR is_long_false OR is_volume_false)
        USING (market, source, run, minutes, start_utc)
    GROUP BY market, start_utc, settlement_date, settlement_period, minutes, source, run
),

reasons AS (
    SELECT *, 'placeholder' AS reason FROM latest WHERE has_placeholder
    UNION ALL BY NAME
    SELECT *, 'no_rate' AS reason FROM _usable WHERE lacks_rate
    UNION ALL BY NAME
    SELECT market, start_utc, settlement_date, settlement_period, minutes, lead.source,
        'other_length' AS reason
    FROM _published
    WHERE is_passed_over
)

SELECT DISTINCT market, start_utc, settlement_date, settlement_period, minutes, source, reason
FROM reasons
