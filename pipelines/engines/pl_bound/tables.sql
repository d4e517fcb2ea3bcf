-- One row per recomputed Polish period: the best version of the parts of its price.
CREATE TABLE pl_parts (
    -- include period
    -- include priced
    -- include pl_part_versions
    set_by VARCHAR, -- balancing or day_ahead.
    price_per_mwh DOUBLE, -- That price.
);

-- Every distinct published version of the parts of the Polish price.
CREATE TABLE pl_part_versions (
    -- include period
    -- include priced
    imbalance_mwh DOUBLE, -- The parties' imbalance (SK), with our sign: positive when short.
    balancing_price_per_mwh DOUBLE, -- The price of balancing energy (CEB).
    day_ahead_price_per_mwh DOUBLE, -- The day-ahead price (CSDAC).
    -- include version
);
