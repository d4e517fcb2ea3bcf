-- Which markets have the widest spread and the most volatile price, in their latest whole month?
SELECT market, month, mean_spread_per_mwh, mean_short_penalty_per_mwh, mean_long_penalty_per_mwh,
    short_price_sd_per_mwh, short_share
FROM euro_metrics
WHERE priced_share > 0.95
QUALIFY month = max(month) OVER (PARTITION BY market)
ORDER BY mean_spread_per_mwh DESC, short_price_sd_per_mwh DESC;
