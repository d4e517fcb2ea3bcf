direction INTEGER, -- The dominating direction: 1 up, -1 down, 0 none. Hourly data does not state it.
spot_price_per_mwh DOUBLE, -- The day-ahead price that applies when there is no direction.
mfrr_up_price_per_mwh DOUBLE, -- Marginal price of upward manual reserve; the spot price if none.
mfrr_down_price_per_mwh DOUBLE, -- The same, downward.
afrr_up_price_per_mwh DOUBLE, -- Volume-weighted mean price of upward automatic reserve.
afrr_down_price_per_mwh DOUBLE, -- The same, downward.
afrr_up_mw DOUBLE, -- Upward automatic reserve activated.
afrr_down_mw DOUBLE, -- Downward, as a negative figure.
