-- One row per period, with its month and what balancing it took. Screens and reports read this.
SELECT
    period.*,
    date_trunc('month', period.settlement_date)::DATE AS month,
    regulation.* EXCLUDE (market, start_utc, settlement_date, settlement_period)
FROM in_months('periods') AS period
LEFT JOIN in_months('regulation') AS regulation USING (market, start_utc)
ORDER BY market, start_utc
