currency VARCHAR NOT NULL, -- Currency of the row's prices.
day_count INTEGER NOT NULL, -- Days with data.
imbalance_period_count INTEGER NOT NULL, -- Periods with a system imbalance.
is_single_price BOOLEAN NOT NULL, -- No material spread: see docs/method.md.
mean_reference_price_per_mwh DOUBLE, -- Mean exchange price.
short_share_low DOUBLE, -- Lower end of the 95% interval of `short_share`.
short_share_high DOUBLE, -- Upper end.
optimal_short_probability DOUBLE, -- How often a cost-minimising supplier would be short.
optimal_short_probability_low DOUBLE, -- Lower end of its 95% interval.
optimal_short_probability_high DOUBLE, -- Upper end.
is_corner BOOLEAN NOT NULL, -- The optimum is 0 or 1, because one penalty is not positive.
optimal_offset_sds DOUBLE, -- That supplier's offset in forecast-error deviations. Negative is under-contracting.
optimum_reason VARCHAR, -- Why the optimum or its offset is null.
short_penalty_when_short_per_mwh DOUBLE, -- a: mean short penalty while the system was short.
long_penalty_when_long_per_mwh DOUBLE, -- b: mean long penalty while it was long.
break_even_short_share DOUBLE, -- b / (a + b): the short share at which leaning gains nothing. Periods exactly in balance count towards neither side.
break_even_reason VARCHAR, -- Why that is null.
p78_short_probability DOUBLE, -- The optimum if a and b applied under P78.
p74_short_gain_per_mwh DOUBLE, -- Gain per MWh short if a and b applied under one price. This model counts a balanced period as long.
short_gain_per_mwh DOUBLE, -- Gain on the first MWh of leaning short. Negative: leaning long gains.
short_gain_low_per_mwh DOUBLE, -- Lower end of its 95% interval.
short_gain_high_per_mwh DOUBLE, -- Upper end.
incentive VARCHAR, -- What prices rewarded: under_contract, over_contract or neutral.
incentive_reason VARCHAR, -- Why that is null.
mean_system_imbalance_mwh DOUBLE, -- Mean published imbalance per period.
mean_system_imbalance_mw DOUBLE, -- The same as power.
mean_system_imbalance_low_mw DOUBLE, -- Lower end of its 95% interval.
mean_system_imbalance_high_mw DOUBLE, -- Upper end.
system_imbalance_sd_mw DOUBLE, -- Standard deviation of the imbalance.
system_position VARCHAR, -- What parties did, from `mean_party_imbalance_mw`: under_contracted, over_contracted or balanced.
position_reason VARCHAR, -- Why that is null.
is_position_against_incentive BOOLEAN NOT NULL, -- Parties leaned the way that prices penalised.
implied_offset_sds DOUBLE, -- The aggregate's mean position over its deviation. Negative is under-contracted.
implied_party_offset_sds DOUBLE, -- The same for each of `party_count` equal parties.
upward_reserve_mw DOUBLE, -- Reserve that meets the loss-of-load probability in the settings.
extra_upward_reserve_mw DOUBLE, -- The part due to the observed bias. Negative: the bias moves it downward.
extra_upward_reserve_at_optimum_mw DOUBLE, -- The same if every party held the optimal offset.
supplier_cost_per_mwh DOUBLE, -- Imbalance cost per MWh of demand of an unbiased supplier, independent of the system.
supplier_cost_at_optimum_per_mwh DOUBLE, -- The same at the optimal offset.
correlated_supplier_cost_per_mwh DOUBLE, -- The same for an unbiased supplier that is one of the parties making up the system.
neutral_price_dual_per_mwh DOUBLE, -- Exchange price at which the observed position is optimal under two prices.
neutral_price_p74_per_mwh DOUBLE, -- The same under one price.
neutral_price_p78_per_mwh DOUBLE, -- The same under P78.
