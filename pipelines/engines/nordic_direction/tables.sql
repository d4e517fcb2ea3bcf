-- One row per recomputed Swedish or Norwegian period: the best version of the parts of its price.
CREATE TABLE nordic_parts (
    -- include period
    -- include priced
    -- include nordic_part_versions
    set_by VARCHAR, -- upward, downward or day_ahead.
    price_per_mwh DOUBLE, -- That price.
);

-- Every distinct published version of the parts of a Swedish, Norwegian or Finnish price.
CREATE TABLE nordic_part_versions (
    -- include period
    -- include priced
    direction INTEGER, -- The dominating direction: 1 up, -1 down, 0 none. Nord Pool does not state it.
    up_per_mwh DOUBLE, -- The upward regulation price; the day-ahead price if there was none.
    down_per_mwh DOUBLE, -- The same, downward.
    avoided_activation_per_mwh DOUBLE, -- The value of avoided activation, with no direction.
    incentive_per_mwh DOUBLE, -- The incentivising component, which brings that to the day-ahead price.
    -- include version
);
