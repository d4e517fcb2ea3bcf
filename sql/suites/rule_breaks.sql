-- One row per market and month: whether its prices broke with its rules, and from which day.
WITH months AS (
    SELECT DISTINCT market, date_trunc('month', settlement_date)::DATE AS month FROM in_months('periods')
)

SELECT market, coalesce(min(first_date), month) AS settlement_date, count(cause) > 0 AS is_broken
FROM months
LEFT JOIN rule_breaks USING (market, month)
GROUP BY market, month
