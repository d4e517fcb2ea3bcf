-- One row per market and month. Formulas are in docs/method.md.
CREATE TABLE monthly_metrics (
    -- include month
    regime VARCHAR NOT NULL, -- The rules in force; several, if they changed in the month.
    -- include headline
    -- include incentives
);

-- One row per market, pricing regime and currency, over all the periods loaded.
CREATE TABLE regime_metrics (
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    regime VARCHAR NOT NULL, -- As in `regimes`.
    first_date DATE NOT NULL, -- First day loaded.
    last_date DATE NOT NULL, -- Last day loaded.
    -- include headline
    -- include incentives
);

-- One row per market, month and hour of the local day.
CREATE TABLE hourly_metrics (
    -- include month
    local_hour INTEGER NOT NULL, -- Hour on the local clock, 0 to 23.
    -- include headline
    -- include incentives
);

-- One row per market and month, in euros at each day's rate, for comparing markets.
CREATE TABLE euro_metrics (
    -- include month
    priced_share DOUBLE NOT NULL, -- Coverage: share of the month with both prices and a rate.
    -- include headline
);

-- One row per market, month and screen that its data can test.
CREATE TABLE screens (
    -- include month
    screen VARCHAR NOT NULL, -- The price relation tested. See docs/method.md.
    tested_period_count INTEGER NOT NULL, -- Periods with both prices.
    period_count INTEGER NOT NULL, -- Periods caught.
    imbalance_mwh DOUBLE, -- Total size of the system imbalance in those.
    mean_gap_per_mwh DOUBLE, -- Their mean price gap.
);

-- The five worst periods of each row of `screens`.
CREATE TABLE screened_periods (
    -- include month
    screen VARCHAR NOT NULL, -- As in `screens`.
    start_utc TIMESTAMP NOT NULL, -- Start of the period, UTC.
    gap_per_mwh DOUBLE NOT NULL, -- The price gap.
    imbalance_mwh DOUBLE, -- Size of the system imbalance.
);
