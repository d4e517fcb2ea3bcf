-- One row per recomputed period, with its stack's totals: what the generator model and reports read.
WITH marginal AS (FROM in_months('recomputed_prices') WHERE method = 'marginal')

SELECT
    period.*,
    date_trunc('month', period.settlement_date)::DATE AS month,
    regulation.* EXCLUDE (market, start_utc, settlement_date, settlement_period),
    stack.* EXCLUDE (market, start_utc, settlement_date, settlement_period),
    marginal.main_price_per_mwh AS marginal_price_per_mwh
FROM in_months('stack_summaries') AS stack
JOIN in_months('periods') AS period USING (market, start_utc)
JOIN in_months('regulation') AS regulation USING (market, start_utc)
JOIN marginal USING (market, start_utc)
ORDER BY market, start_utc
