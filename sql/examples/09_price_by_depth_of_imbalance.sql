-- How does the penalty for being short grow with the system's shortfall?
WITH ranked AS (
    SELECT *, ntile(10) OVER (PARTITION BY market, currency ORDER BY system_imbalance_mwh, start_utc) AS tenth
    FROM periods
    WHERE system_imbalance_mwh IS NOT NULL AND short_penalty_per_mwh IS NOT NULL
)

SELECT market, currency, tenth, avg(system_imbalance_mwh) AS mean_imbalance_mwh,
    median(short_penalty_per_mwh) AS median_short_penalty_per_mwh
FROM ranked
GROUP BY ALL
ORDER BY ALL;
