-- One row per break in a market's series: a month whose data is of another kind than the last's.
WITH months AS (
    SELECT
        market,
        min(settlement_date) AS settlement_date,
        mode(source ORDER BY source) AS source,
        mode(reference_source ORDER BY reference_source) AS reference_source,
        avg((run IN ('preliminary', 'initial'))::INT) > 0.5 AS is_provisional,
        min(currency) AS currency,
        median(minutes)::INT AS minutes
    FROM in_months('periods')
    GROUP BY market, date_trunc('month', settlement_date)
),

changes AS (
    SELECT
        market,
        settlement_date,
        unnest([
            if(source <> lag(source) OVER earlier, 'the source of prices became ' || source, NULL),
            if(
                reference_source <> lag(reference_source IGNORE NULLS) OVER earlier,
                'the source of exchange prices became ' || reference_source,
                NULL
            ),
            if(
                is_provisional <> lag(is_provisional) OVER earlier,
                'the prices loaded became ' || if(is_provisional, 'indicative', 'settled') || ' ones',
                NULL
            ),
            if(currency <> lag(currency) OVER earlier, 'the currency became ' || currency, NULL),
            if(minutes <> lag(minutes) OVER earlier, 'periods became ' || minutes || ' minutes long', NULL)
        ]) AS what
    FROM months
    WINDOW earlier AS (PARTITION BY market ORDER BY settlement_date)
)

FROM changes WHERE what IS NOT NULL
UNION ALL
SELECT market, min(first_date), 'prices stopped fitting the known rules'
FROM rule_breaks
GROUP BY market, regime
