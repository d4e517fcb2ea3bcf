-- Which months' prices were restated, how often and by how much?
WITH changes AS (
    SELECT market, date_trunc('month', settlement_date)::DATE AS month, start_utc,
        abs(new_value - old_value) AS change_per_mwh
    FROM revisions
    WHERE quantity = 'short_price_per_mwh'
)

SELECT market, month, count(DISTINCT start_utc) AS restated_period_count,
    max(change_per_mwh) AS largest_change_per_mwh
FROM monthly_metrics
LEFT JOIN changes USING (market, month)
GROUP BY ALL
ORDER BY restated_period_count DESC, market, month;
