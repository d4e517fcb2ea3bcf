-- One row per recomputed German period: the best version of the parts of its price.
CREATE TABLE de_parts (
    -- include period
    -- include priced
    -- include de_part_versions
    direction INTEGER, -- The side that the rule used: 1 short, -1 long, 0 in balance.
    set_by VARCHAR, -- module_1, module_2 or module_3.
    price_per_mwh DOUBLE, -- That module's price.
);

-- Every distinct published version of the parts of the German price.
CREATE TABLE de_part_versions (
    -- include period
    -- include priced
    module_1_per_mwh DOUBLE, -- The price of balancing energy.
    module_2_per_mwh DOUBLE, -- The intraday index, with a margin on the system's side.
    module_3_per_mwh DOUBLE, -- The price of scarcity. Null or 0 if there was none.
    index_per_mwh DOUBLE, -- The intraday index (ID AEP).
    balance_mw DOUBLE, -- The system balance (NRV-Saldo): positive when short.
    -- include version
);
