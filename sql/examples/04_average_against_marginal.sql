-- How far above or below the average price is each other rule, in a short and in a long system?
WITH average AS (
    SELECT market, start_utc, main_price_per_mwh AS average_per_mwh
    FROM recomputed_prices
    WHERE method = 'average'
)

SELECT market, method, if(system_imbalance_mwh > 0, 'short', 'long') AS system,
    count(*) AS period_count, avg(main_price_per_mwh - average_per_mwh) AS mean_gap_per_mwh
FROM recomputed_prices
JOIN average USING (market, start_utc)
WHERE method <> 'average' AND system_imbalance_mwh <> 0
GROUP BY ALL
ORDER BY ALL;
