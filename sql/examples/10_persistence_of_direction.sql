-- If the system is short now, how likely is it to be short in the next period?
SELECT now.market, if(now.system_imbalance_mwh > 0, 'short', 'long') AS system_now,
    avg((next.system_imbalance_mwh > 0)::INT) AS chance_short_next
FROM periods AS now
JOIN periods AS next
    ON next.market = now.market AND next.start_utc = now.start_utc + to_minutes(now.minutes)
WHERE now.system_imbalance_mwh <> 0
GROUP BY ALL
ORDER BY ALL;
