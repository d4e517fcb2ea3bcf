direction_period_count INTEGER, -- Periods with a known direction.
mean_party_imbalance_mw DOUBLE, -- Mean of what all the parties together were short by.
mean_party_imbalance_low_mw DOUBLE, -- Lower end of its 95% interval.
mean_party_imbalance_high_mw DOUBLE, -- Upper end.
party_imbalance_sd_mw DOUBLE, -- Standard deviation of the parties' imbalance.
