-- Every version of Toyland's two bids.
CREATE TABLE toy_part_versions (
    -- include period
    -- include priced
    up_per_mwh DOUBLE, -- The upward bid.
    down_per_mwh DOUBLE, -- The downward bid.
    -- include version
);

-- One row per recomputed period in Toyland: the best version of its bids.
CREATE TABLE toy_parts (
    -- include period
    -- include priced
    -- include toy_part_versions
    set_by VARCHAR, -- What set the price.
);
