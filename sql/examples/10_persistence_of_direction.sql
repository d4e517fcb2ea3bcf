-- If the system is short now, how likely is it to be short in the next period?
SELECT now.market, now.system_direction AS system_now,
    avg((next.system_direction = 'short')::INT) AS chance_short_next
FROM periods AS now
JOIN periods AS next
    ON next.market = now.market AND next.start_utc = now.start_utc + to_minutes(now.minutes)
WHERE now.system_direction <> 'balanced'
GROUP BY ALL
ORDER BY ALL;
