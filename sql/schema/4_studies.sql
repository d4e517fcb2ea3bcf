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
    -- include parties
);

-- One row per scenario and period.
CREATE TABLE scenario_prices (
    scenario VARCHAR NOT NULL, -- As in `scenario_results`.
    first_date DATE NOT NULL, -- First day asked for.
    last_date DATE NOT NULL, -- Last day asked for.
    -- include period
    -- include prices
);

-- One row per scenario run and rule, and one for the rules in force: where the market settles once parties respond. See docs/method.md.
CREATE TABLE scenario_equilibria (
    scenario VARCHAR NOT NULL, -- As in `scenario_results`.
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    first_date DATE NOT NULL, -- First day asked for.
    last_date DATE NOT NULL, -- Last day asked for.
    is_baseline BOOLEAN NOT NULL, -- This row is the rules in force, for comparison.
    currency VARCHAR NOT NULL, -- Currency of the row's prices.
    period_count INTEGER NOT NULL, -- Periods with the parties' imbalance, and both penalties in force and under the rule.
    party_imbalance_sd_mw DOUBLE, -- Standard deviation of the parties' imbalance.
    wedge_per_mwh DOUBLE, -- What leaning a little further short costs under the rules in force. Parties leave it unclaimed.
    shift_mw DOUBLE, -- How much shorter the parties together would be. Negative is longer, and it is 0 in force.
    shift_low_mw DOUBLE, -- Lower end of its 95% interval. An end at two deviations means at least that far.
    shift_high_mw DOUBLE, -- Upper end.
    free_shift_mw DOUBLE, -- The shift with no wedge. Null if that is over two deviations.
    reason VARCHAR, -- Why there is no answer. The rule's figures are then null.
    short_share DOUBLE, -- Share of the time that the parties together are short.
    short_share_low DOUBLE, -- The figure in force, plus the lower end of the 95% interval of the change.
    short_share_high DOUBLE, -- Upper end.
    mean_short_price_per_mwh DOUBLE, -- Mean short price.
    mean_short_price_low_per_mwh DOUBLE, -- Lower end.
    mean_short_price_high_per_mwh DOUBLE, -- Upper end.
    mean_long_price_per_mwh DOUBLE, -- Mean long price.
    mean_long_price_low_per_mwh DOUBLE, -- Lower end.
    mean_long_price_high_per_mwh DOUBLE, -- Upper end.
    net_imbalance_cost DOUBLE, -- What parties together pay beyond the exchange price.
    net_imbalance_cost_low DOUBLE, -- Lower end.
    net_imbalance_cost_high DOUBLE, -- Upper end.
    upward_energy_mwh DOUBLE, -- Sum of the parties' net shortfalls, which the operator must cover.
    upward_energy_low_mwh DOUBLE, -- Lower end.
    upward_energy_high_mwh DOUBLE, -- Upper end.
    downward_energy_mwh DOUBLE, -- Sum of their net surpluses.
    downward_energy_low_mwh DOUBLE, -- Lower end.
    downward_energy_high_mwh DOUBLE, -- Upper end.
    upward_reserve_mw DOUBLE, -- Reserve that meets the loss-of-load probability in the settings.
    upward_reserve_low_mw DOUBLE, -- Lower end.
    upward_reserve_high_mw DOUBLE, -- Upper end.
    party_cost_per_mwh DOUBLE, -- Imbalance cost per MWh of demand of one of `party_count` equal parties, its share of the lean included.
    party_cost_low_per_mwh DOUBLE, -- Lower end.
    party_cost_high_per_mwh DOUBLE, -- Upper end.
);
