-- When was being short dearest, and how short was the system then?
SELECT market, settlement_date, settlement_period, currency,
    short_price_per_mwh, reference_price_per_mwh, system_imbalance_mwh
FROM periods
WHERE short_price_per_mwh IS NOT NULL
QUALIFY row_number() OVER (PARTITION BY market ORDER BY short_price_per_mwh DESC, start_utc) <= 10
ORDER BY market, short_price_per_mwh DESC;
