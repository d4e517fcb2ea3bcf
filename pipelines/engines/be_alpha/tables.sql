-- One row per recomputed Belgian period: the best version of the parts of its price.
CREATE TABLE be_parts (
    -- include period
    -- include priced
    -- include alpha_parts
    marginal_price_per_mwh DOUBLE, -- The marginal price on the system's side. Null under the new rule.
    alpha_fades BOOLEAN, -- Whether alpha then faded as the marginal price became extreme.
    -- include be_part_versions
);

-- Every distinct published version of the parts of Belgium's price.
CREATE TABLE be_part_versions (
    -- include period
    -- include priced
    -- include alpha_parts
    -- include version
    incentive_per_mwh DOUBLE, -- The incentivising component, which is added. Only rows of the rule announced for November 2026 have one.
);
