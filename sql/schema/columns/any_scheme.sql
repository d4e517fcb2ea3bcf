relative_spread DOUBLE, -- Mean spread over the mean size of the short price.
relative_volatility DOUBLE, -- Volatility over the mean size of the short price.
directional_asymmetry DOUBLE, -- (b - a) / (a + b). Negative: being short with the system cost more than being long with it.
directional_asymmetry_low DOUBLE, -- Lower end of its 95% interval.
directional_asymmetry_high DOUBLE, -- Upper end.
directional_asymmetry_reason VARCHAR, -- Why it is null.
balanced_short_gain_per_mwh DOUBLE, -- (b - a) / 2: the gain from leaning short, were the system short half the time.
balanced_short_gain_low_per_mwh DOUBLE, -- Lower end of its 95% interval.
balanced_short_gain_high_per_mwh DOUBLE, -- Upper end.
balanced_incentive VARCHAR, -- What prices would then reward: under_contract, over_contract or neutral.
balanced_incentive_reason VARCHAR, -- Why that is null.
net_imbalance_cost DOUBLE, -- What parties together paid beyond the exchange price, in the periods that have one. A lower bound under two prices.
