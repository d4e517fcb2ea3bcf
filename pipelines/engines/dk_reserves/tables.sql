-- One row per recomputed Danish period: the best version of its parts. An hour's direction is inferred.
CREATE TABLE dk_parts (
    -- include period
    -- include priced
    -- include dk_part
    set_by VARCHAR, -- Whose price the rule takes: mfrr, afrr or spot. Null with no direction.
    price_per_mwh DOUBLE, -- That price.
    mfrr_only_price_per_mwh DOUBLE, -- The price if aFRR did not count.
);

-- Every distinct published version of the parts of Denmark's prices.
CREATE TABLE dk_part_versions (
    -- include period
    -- include priced
    -- include dk_part
    -- include version
);
