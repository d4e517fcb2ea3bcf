-- One row per market and month. Formulas are in docs/method.md.
CREATE TABLE monthly_metrics (
    -- include month
    regime VARCHAR NOT NULL, -- The rules in force; several, if they changed in the month.
    -- include headline
    -- include incentives
    -- include any_scheme
    -- include parties
);

-- One row per market, pricing regime and currency, over all the periods loaded.
CREATE TABLE regime_metrics (
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    regime VARCHAR NOT NULL, -- As in `regimes`.
    first_date DATE NOT NULL, -- First day loaded.
    last_date DATE NOT NULL, -- Last day loaded.
    -- include headline
    -- include incentives
    -- include any_scheme
    -- include parties
);

-- One row per market, month and hour of the local day. A month's 24 intervals are wide enough to hold all together.
CREATE TABLE hourly_metrics (
    -- include month
    local_hour INTEGER NOT NULL, -- Hour on the local clock, 0 to 23.
    -- include headline
    -- include incentives
    -- include any_scheme
    -- include parties
);

-- One row per market and month, in euros at each day's rate, for comparing markets.
CREATE TABLE euro_metrics (
    -- include month
    priced_share DOUBLE NOT NULL, -- Coverage: share of the month with both prices and a rate.
    -- include headline
    -- include any_scheme
    -- include parties
);

-- One row per day that made its month, by its share of the cost or its effect on the mean price.
CREATE TABLE events (
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    settlement_date DATE NOT NULL, -- Local date.
    currency VARCHAR NOT NULL, -- Currency of the row's prices.
    period_count INTEGER NOT NULL, -- The fewest periods that make 80% of the day's cost, or of its move in price.
    first_period INTEGER NOT NULL, -- The first of them.
    last_period INTEGER NOT NULL, -- The last.
    peak_period INTEGER NOT NULL, -- The one whose price is furthest from the month's median.
    peak_price_per_mwh DOUBLE NOT NULL, -- That price, on the system's side.
    net_imbalance_cost DOUBLE, -- The day's.
    cost_share DOUBLE, -- Its share of the month's. Null without 14 days of costs, or if days of gain cancel much of them.
    mean_short_price_per_mwh DOUBLE NOT NULL, -- The month's mean.
    mean_short_price_without_per_mwh DOUBLE NOT NULL, -- The same without this day.
    mean_short_penalty_per_mwh DOUBLE, -- The month's mean.
    mean_short_penalty_without_per_mwh DOUBLE, -- The same without this day.
    setting_units VARCHAR, -- Where stacks are loaded, the units that set the price from the first period to the last, most often first.
);

-- One row per change of regime and figure: the year before against the year after.
CREATE TABLE rule_changes (
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    first_date DATE NOT NULL, -- First day of the new rules.
    regime_before VARCHAR NOT NULL, -- As in `regimes`.
    regime_after VARCHAR NOT NULL, -- The new rules.
    currency VARCHAR NOT NULL, -- Currency of the row's prices. Days in another are left out.
    metric VARCHAR NOT NULL, -- A column of `monthly_metrics`.
    value_before DOUBLE, -- Over the 12 months before.
    value_after DOUBLE, -- Over the 12 months from `first_date`.
    coverage_before DOUBLE NOT NULL, -- Share of the year before for which the figure is known.
    coverage_after DOUBLE NOT NULL, -- Of the year after.
    comparison_count INTEGER, -- Other months' starts with the same comparison and no rule change in either year.
    as_far_count INTEGER, -- Those that moved as far, either way. They overlap, so this is no p-value.
    is_unusual BOOLEAN, -- The move is rare and clear of any trend. Null with under 12 comparisons.
    reason VARCHAR, -- Why the two years cannot be compared.
    caveat VARCHAR, -- Other rule changes and breaks in the series that fall in them.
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
