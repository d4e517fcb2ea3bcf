-- One row per day from a market's first with any data to its last. Days outside those are not gaps.
WITH days AS (
    SELECT *, if(priced_minutes + imbalance_minutes > 0, settlement_date, NULL) AS loaded_day
    FROM coverage
)

SELECT market, settlement_date, day_minutes, priced_minutes
FROM days
QUALIFY settlement_date BETWEEN min(loaded_day) OVER (PARTITION BY market)
    AND max(loaded_day) OVER (PARTITION BY market)
