-- One row per scenario run and rule, and one for the rules in force over the same periods.
CREATE TABLE scenario_results (
    scenario VARCHAR NOT NULL, -- The rule's name.
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    first_date DATE NOT NULL, -- First day asked for.
    last_date DATE NOT NULL, -- Last day asked for.
    is_baseline BOOLEAN NOT NULL, -- This row is the rules in force, for comparison.
    rule VARCHAR NOT NULL, -- The rule, in words.
    capped_period_count INTEGER NOT NULL, -- Periods in which a shift ran past the accepted actions.
    -- include headline
    -- include incentives
    -- include any_scheme
);

-- One row per scenario and period.
CREATE TABLE scenario_prices (
    scenario VARCHAR NOT NULL, -- As in `scenario_results`.
    first_date DATE NOT NULL, -- First day asked for.
    last_date DATE NOT NULL, -- Last day asked for.
    -- include period
    -- include prices
);
