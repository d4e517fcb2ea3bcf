-- One row per recomputed Dutch period: the best version of the parts of its price.
CREATE TABLE nl_parts (
    -- include period
    -- include priced
    -- include nl_part_versions
    set_by VARCHAR, -- upward, downward, mid, or both when there are two prices.
    price_per_mwh DOUBLE, -- The price on the system's side. With two prices, it needs a volume.
);

-- Every distinct published version of the parts of the Dutch price.
CREATE TABLE nl_part_versions (
    -- include period
    -- include priced
    state INTEGER, -- The regulation state: 1 upward, -1 downward, 0 neither, 2 both.
    up_per_mwh DOUBLE, -- The highest upward bid used. In a state that needs it, null means 0.
    down_per_mwh DOUBLE, -- The lowest downward bid used, likewise.
    mid_per_mwh DOUBLE, -- Midway between the cheapest upward bid and the best downward one.
    -- include version
);
