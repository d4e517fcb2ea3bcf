-- Every version of Toyland's two bids.
CREATE TABLE toy_bid_versions (
    -- include period
    -- include priced
    up_per_mwh DOUBLE, -- The upward bid.
    down_per_mwh DOUBLE, -- The downward bid.
    -- include version
);
