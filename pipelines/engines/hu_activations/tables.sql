-- One row per Hungarian period and direction: the best version of the energy activated.
CREATE TABLE activations (
    -- include period
    -- include priced
    -- include activation
);

-- One row per recomputed Hungarian period: the steps of its calculation.
CREATE TABLE activation_summaries (
    -- include period
    direction VARCHAR NOT NULL, -- The system's direction: up or down.
    products VARCHAR NOT NULL, -- The products that the rule counts.
    energy_mwh DOUBLE NOT NULL, -- Their energy in that direction.
    cost DOUBLE NOT NULL, -- Their cost.
    base_price_per_mwh DOUBLE, -- Cost over energy, or the avoided-activation price.
    bounded_price_per_mwh DOUBLE, -- After the day-ahead bound.
    band DOUBLE NOT NULL, -- Share added for short and taken off for long parties.
);

-- Every distinct published version of Hungary's activations.
CREATE TABLE activation_versions (
    -- include period
    -- include priced
    -- include activation
    -- include version
);
