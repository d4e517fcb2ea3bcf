-- One row per period, source and reason for which an imbalance figure that was loaded is not used.
WITH reasons AS (
    SELECT *, 'placeholder' AS reason FROM _usable WHERE has_placeholder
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
