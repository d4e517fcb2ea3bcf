-- One row per recomputed Danish period: the best version of its parts. An hour's direction is inferred.
CREATE TABLE dk_parts (
    -- include period
    -- include priced
    -- include dk_part_versions
    set_by VARCHAR, -- Whose price the rule takes: mfrr, afrr or spot. Null with no direction.
    price_per_mwh DOUBLE, -- That price.
    mfrr_only_price_per_mwh DOUBLE, -- The price if aFRR did not count.
);

-- Every distinct published version of the parts of Denmark's prices.
CREATE TABLE dk_part_versions (
    -- include period
    -- include priced
    direction INTEGER, -- The dominating direction: 1 up, -1 down, 0 none. Hourly data does not state it.
    spot_price_per_mwh DOUBLE, -- The day-ahead price that applies when there is no direction.
    mfrr_up_price_per_mwh DOUBLE, -- Marginal price of upward manual reserve; the spot price if none.
    mfrr_down_price_per_mwh DOUBLE, -- The same, downward.
    afrr_up_price_per_mwh DOUBLE, -- Volume-weighted mean price of upward automatic reserve.
    afrr_down_price_per_mwh DOUBLE, -- The same, downward.
    afrr_up_mw DOUBLE, -- Upward automatic reserve activated.
    afrr_down_mw DOUBLE, -- Downward, as a negative figure.
    -- include version
);
