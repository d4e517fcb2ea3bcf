-- Which GB units set the price most often, and at what level?
SELECT
    setting_unit_id, name, fuel,
    count(*) AS period_count,
    avg(main_price_per_mwh) AS mean_price_per_mwh
FROM stack_summaries
JOIN recomputed_prices USING (market, start_utc)
LEFT JOIN units ON unit_id = setting_unit_id
WHERE method = 'in_force' AND setting_unit_id IS NOT NULL AND NOT is_set_by_adjustment
GROUP BY ALL
ORDER BY period_count DESC, setting_unit_id
LIMIT 20;
