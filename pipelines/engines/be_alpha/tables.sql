-- One row per recomputed Belgian period: the best version of the parts of its price.
CREATE TABLE be_parts (
    -- include period
    -- include priced
    -- include be_part_versions
    marginal_price_per_mwh DOUBLE, -- The marginal price on the system's side.
);

-- Every distinct published version of the parts of Belgium's price.
CREATE TABLE be_part_versions (
    -- include period
    -- include priced
    imbalance_mw DOUBLE NOT NULL, -- Elia's mean system imbalance, with our sign: positive when short.
    incremental_price_per_mwh DOUBLE, -- Marginal price of upward regulation.
    decremental_price_per_mwh DOUBLE, -- Marginal price of downward regulation.
    alpha_per_mwh DOUBLE, -- As published. It is added when the system is short, and else taken off.
    -- include version
);
