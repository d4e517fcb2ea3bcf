-- One row per recomputed French period: the best version of the parts of its price.
CREATE TABLE fr_parts (
    -- include period
    -- include priced
    -- include fr_part_versions
    price_per_mwh DOUBLE, -- The average on the trend's side, around which the two prices lie.
    marginal_price_per_mwh DOUBLE, -- The marginal price on that side.
    k DOUBLE, -- The share added for short parties and taken off for long ones, fitted to the month's published prices.
);

-- Every distinct published version of the parts of the French price.
CREATE TABLE fr_part_versions (
    -- include period
    -- include priced
    direction INTEGER, -- RTE's trend: 1 for HAUSSE, a short system, and -1 for BAISSE.
    average_up_per_mwh DOUBLE, -- Volume-weighted mean price of upward energy (PMP).
    average_down_per_mwh DOUBLE, -- The same, downward.
    marginal_up_per_mwh DOUBLE, -- The highest price of upward energy.
    marginal_down_per_mwh DOUBLE, -- The lowest price of downward energy.
    -- include version
);
