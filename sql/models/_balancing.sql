-- One row per period, with what balancing it took. Screens, generator models and reports read this.
WITH marginal AS (FROM stale('recomputed_prices') WHERE method = 'marginal')

SELECT
    period.*,
    date_trunc('month', period.settlement_date)::DATE AS month,
    regulation.* EXCLUDE (market, start_utc, settlement_date, settlement_period),
    stack.* EXCLUDE (market, start_utc, settlement_date, settlement_period),
    marginal.main_price_per_mwh AS marginal_price_per_mwh
FROM stale('periods') AS period
LEFT JOIN stale('regulation') AS regulation USING (market, start_utc)
LEFT JOIN stale('stack_summaries') AS stack USING (market, start_utc)
LEFT JOIN marginal USING (market, start_utc)
ORDER BY market, start_utc
