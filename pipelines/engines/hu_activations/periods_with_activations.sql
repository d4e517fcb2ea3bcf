-- One row per period whose own direction's activations are loaded, with both directions beside it.
WITH up AS (FROM in_months('activations') WHERE direction = 'up'),

down AS (FROM in_months('activations') WHERE direction = 'down')

SELECT
    period.*,
    up.start_utc IS NOT NULL AS has_up,
    down.start_utc IS NOT NULL AS has_down,
    COLUMNS(up.*) AS 'up_\0',
    COLUMNS(down.*) AS 'down_\0'
FROM in_months('periods') AS period
LEFT JOIN up USING (market, start_utc, minutes, currency)
LEFT JOIN down USING (market, start_utc, minutes, currency)
WHERE period.market = ?
    AND if(system_imbalance_mwh > 0, has_up, has_down AND system_imbalance_mwh <= 0)
ORDER BY period.start_utc
