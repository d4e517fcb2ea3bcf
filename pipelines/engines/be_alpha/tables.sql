-- One row per recomputed Belgian period: the best version of the parts of its price.
CREATE TABLE be_parts (
    -- include period
    -- include priced
    -- include be_part
    marginal_price_per_mwh DOUBLE, -- The marginal price on the system's side.
);

-- Every distinct published version of the parts of Belgium's price.
CREATE TABLE be_part_versions (
    -- include period
    -- include priced
    -- include be_part
    -- include version
);
