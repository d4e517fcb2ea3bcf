-- How much of each month has prices, an exchange price and a recomputation?
SELECT market, date_trunc('month', settlement_date)::DATE AS month,
    sum(priced_minutes) / sum(day_minutes) AS priced_share,
    sum(reference_minutes) / sum(day_minutes) AS reference_share,
    sum(recomputed_minutes) / sum(day_minutes) AS recomputed_share
FROM coverage
GROUP BY ALL
ORDER BY ALL;
