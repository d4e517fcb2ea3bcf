-- One row per hour in which energy is worth next to nothing on the exchange: 5 euros or less, or
-- their rough equivalent. A price of zero is then no surprise.
SELECT DISTINCT market, settlement_date, (settlement_period - 1) * minutes // 60 AS hour_of_day
FROM in_months('reference_prices')
LEFT JOIN _currency_scales USING (currency)
WHERE price_per_mwh <= 5 * coalesce(rough_units_per_eur, 1)
