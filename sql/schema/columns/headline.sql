period_count INTEGER NOT NULL, -- Periods with a price or an imbalance.
priced_period_count INTEGER NOT NULL, -- Periods with both imbalance prices.
compared_period_count INTEGER NOT NULL, -- Periods with both and an exchange price.
short_share DOUBLE, -- Share of the time with a known direction that the system was short.
mean_short_price_per_mwh DOUBLE, -- Mean short price.
mean_long_price_per_mwh DOUBLE, -- Mean long price.
short_price_sd_per_mwh DOUBLE, -- Volatility: standard deviation of the short price.
mean_spread_per_mwh DOUBLE, -- Mean of short less long price.
mean_short_penalty_per_mwh DOUBLE, -- Mean of short less exchange price.
mean_long_penalty_per_mwh DOUBLE, -- Mean of exchange less long price.
asymmetry DOUBLE, -- (long - short) / (long + short) of the mean penalties. Positive rewards under-contracting.
