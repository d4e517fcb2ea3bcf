-- One row per market, month and regime in which whole days of recomputed prices are wrong.
-- One such day may be bad data, so it takes two, unless it is the only day there is to judge by.
WITH days AS (
    SELECT
        market,
        date_trunc('month', periods.settlement_date)::DATE AS month,
        regime,
        periods.settlement_date,
        count(*) AS period_count,
        count_if(NOT is_match) AS misfit_count,
        misfit_count >= 0.25 * period_count AS is_misfit
    FROM in_months('reconciliation')
    JOIN in_months('periods') AS periods USING (market, start_utc)
    ANTI JOIN _excused USING (market, reason)
    GROUP BY ALL
    HAVING count(*) >= 12
)

SELECT
    market,
    month,
    regime,
    'reconciliation' AS cause,
    min(settlement_date) FILTER (is_misfit) AS first_date,
    sum(period_count) AS period_count,
    sum(misfit_count) AS misfit_count
FROM days
GROUP BY market, month, regime
HAVING count_if(is_misfit) >= least(2, count(*))
