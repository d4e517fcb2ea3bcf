-- How did the spread, volatility and lean differ under each set of rules?
SELECT market, regime, first_date, last_date, currency,
    mean_spread_per_mwh, short_price_sd_per_mwh, short_share, implied_offset_sds
FROM regime_metrics
ORDER BY market, first_date;
