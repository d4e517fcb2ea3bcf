-- One row per market and month with any published data, and whether it needs a euro rate.
WITH days AS (
    SELECT market, settlement_date, currency FROM imbalance_versions
    UNION SELECT market, settlement_date, currency FROM reference_versions
    UNION SELECT market, settlement_date, currency FROM energy_price_versions
    UNION SELECT market, settlement_date, NULL FROM stack_summaries
)

SELECT market, date_trunc('month', settlement_date)::DATE AS month, bool_or(currency <> 'EUR') AS needs_rates
FROM days
GROUP BY ALL
