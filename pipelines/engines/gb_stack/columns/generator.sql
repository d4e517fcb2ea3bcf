period_count INTEGER NOT NULL, -- Periods with a stack, prices and an exchange price.
reason VARCHAR, -- Why the other columns are null.
fuel_cost_per_mwh DOUBLE, -- Assumed: the mean price while the system was long.
offer_price_per_mwh DOUBLE, -- Volume-weighted mean of unflagged accepted offers.
bid_price_per_mwh DOUBLE, -- The same for bids.
offer_probability DOUBLE, -- Share of periods in which an offer that dear was accepted.
bid_probability DOUBLE, -- The same for the bid.
sale_benefit_per_mwh DOUBLE, -- Net benefit of selling ahead.
non_sale_benefit_per_mwh DOUBLE, -- Net benefit of the better of spilling and offering.
bottom_stop_per_mwh DOUBLE, -- Least exchange price worth selling at, with trip risk, at the published prices.
bottom_stop_dual_per_mwh DOUBLE, -- The same without trip risk, under two prices.
bottom_stop_p74_per_mwh DOUBLE, -- Under one price.
bottom_stop_p78_per_mwh DOUBLE, -- Under P78.
least_offer_dual_per_mwh DOUBLE, -- Offer price below which spilling pays better, under two prices.
least_offer_p74_per_mwh DOUBLE, -- Under one price.
least_offer_p78_per_mwh DOUBLE, -- Under P78.
spill_revenue_per_mwh DOUBLE, -- Expected revenue from spilling or contracting, under one average price.
offer_revenue_per_mwh DOUBLE, -- From the first offer, if the operator buys only when short.
offer_revenue_both_ways_per_mwh DOUBLE, -- From it, if the operator buys and sells in one period.
