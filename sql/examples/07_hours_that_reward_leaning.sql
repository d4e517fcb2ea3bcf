-- In which hours of the day did prices most often give a clear reward for leaning?
SELECT market, local_hour, count(incentive) AS month_count,
    count_if(incentive = 'under_contract') AS months_rewarding_short,
    count_if(incentive = 'over_contract') AS months_rewarding_long
FROM hourly_metrics
GROUP BY ALL
ORDER BY ALL;
