-- Month by month, what did prices reward, and what did parties do?
SELECT market, month, incentive, short_gain_per_mwh, system_position, short_share, currency
FROM monthly_metrics
ORDER BY market, month;
