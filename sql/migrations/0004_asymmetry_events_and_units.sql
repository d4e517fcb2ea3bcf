-- Asymmetry under one price, events, rule changes and GB's units. The next load fills them.
-- A stored scenario gets the new columns when it is run again.
ALTER TABLE monthly_metrics ADD COLUMN relative_spread DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN relative_volatility DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN directional_asymmetry DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN directional_asymmetry_low DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN directional_asymmetry_high DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN directional_asymmetry_reason VARCHAR;
ALTER TABLE monthly_metrics ADD COLUMN balanced_short_gain_per_mwh DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN balanced_short_gain_low_per_mwh DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN balanced_short_gain_high_per_mwh DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN balanced_incentive VARCHAR;
ALTER TABLE monthly_metrics ADD COLUMN balanced_incentive_reason VARCHAR;
ALTER TABLE monthly_metrics ADD COLUMN net_imbalance_cost DOUBLE;

ALTER TABLE regime_metrics ADD COLUMN relative_spread DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN relative_volatility DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN directional_asymmetry DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN directional_asymmetry_low DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN directional_asymmetry_high DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN directional_asymmetry_reason VARCHAR;
ALTER TABLE regime_metrics ADD COLUMN balanced_short_gain_per_mwh DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN balanced_short_gain_low_per_mwh DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN balanced_short_gain_high_per_mwh DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN balanced_incentive VARCHAR;
ALTER TABLE regime_metrics ADD COLUMN balanced_incentive_reason VARCHAR;
ALTER TABLE regime_metrics ADD COLUMN net_imbalance_cost DOUBLE;

ALTER TABLE hourly_metrics ADD COLUMN relative_spread DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN relative_volatility DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN directional_asymmetry DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN directional_asymmetry_low DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN directional_asymmetry_high DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN directional_asymmetry_reason VARCHAR;
ALTER TABLE hourly_metrics ADD COLUMN balanced_short_gain_per_mwh DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN balanced_short_gain_low_per_mwh DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN balanced_short_gain_high_per_mwh DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN balanced_incentive VARCHAR;
ALTER TABLE hourly_metrics ADD COLUMN balanced_incentive_reason VARCHAR;
ALTER TABLE hourly_metrics ADD COLUMN net_imbalance_cost DOUBLE;

ALTER TABLE euro_metrics ADD COLUMN relative_spread DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN relative_volatility DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN directional_asymmetry DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN directional_asymmetry_low DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN directional_asymmetry_high DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN directional_asymmetry_reason VARCHAR;
ALTER TABLE euro_metrics ADD COLUMN balanced_short_gain_per_mwh DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN balanced_short_gain_low_per_mwh DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN balanced_short_gain_high_per_mwh DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN balanced_incentive VARCHAR;
ALTER TABLE euro_metrics ADD COLUMN balanced_incentive_reason VARCHAR;
ALTER TABLE euro_metrics ADD COLUMN net_imbalance_cost DOUBLE;

ALTER TABLE scenario_results ADD COLUMN relative_spread DOUBLE;
ALTER TABLE scenario_results ADD COLUMN relative_volatility DOUBLE;
ALTER TABLE scenario_results ADD COLUMN directional_asymmetry DOUBLE;
ALTER TABLE scenario_results ADD COLUMN directional_asymmetry_low DOUBLE;
ALTER TABLE scenario_results ADD COLUMN directional_asymmetry_high DOUBLE;
ALTER TABLE scenario_results ADD COLUMN directional_asymmetry_reason VARCHAR;
ALTER TABLE scenario_results ADD COLUMN balanced_short_gain_per_mwh DOUBLE;
ALTER TABLE scenario_results ADD COLUMN balanced_short_gain_low_per_mwh DOUBLE;
ALTER TABLE scenario_results ADD COLUMN balanced_short_gain_high_per_mwh DOUBLE;
ALTER TABLE scenario_results ADD COLUMN balanced_incentive VARCHAR;
ALTER TABLE scenario_results ADD COLUMN balanced_incentive_reason VARCHAR;
ALTER TABLE scenario_results ADD COLUMN net_imbalance_cost DOUBLE;

CREATE TABLE events (
    market VARCHAR NOT NULL,
    settlement_date DATE NOT NULL,
    currency VARCHAR NOT NULL,
    period_count INTEGER NOT NULL,
    first_period INTEGER NOT NULL,
    last_period INTEGER NOT NULL,
    peak_period INTEGER NOT NULL,
    peak_price_per_mwh DOUBLE NOT NULL,
    net_imbalance_cost DOUBLE,
    cost_share DOUBLE,
    mean_short_price_per_mwh DOUBLE NOT NULL,
    mean_short_price_without_per_mwh DOUBLE NOT NULL,
    mean_short_penalty_per_mwh DOUBLE,
    mean_short_penalty_without_per_mwh DOUBLE,
    setting_units VARCHAR
);

CREATE TABLE rule_changes (
    market VARCHAR NOT NULL,
    first_date DATE NOT NULL,
    regime_before VARCHAR NOT NULL,
    regime_after VARCHAR NOT NULL,
    currency VARCHAR NOT NULL,
    metric VARCHAR NOT NULL,
    value_before DOUBLE,
    value_after DOUBLE,
    coverage_before DOUBLE NOT NULL,
    coverage_after DOUBLE NOT NULL,
    comparison_count INTEGER,
    as_far_count INTEGER,
    is_unusual BOOLEAN,
    reason VARCHAR,
    caveat VARCHAR
);

CREATE TABLE units (
    unit_id VARCHAR NOT NULL,
    name VARCHAR,
    lead_party VARCHAR,
    fuel VARCHAR
);

CREATE TABLE unit_versions (
    list VARCHAR NOT NULL,
    unit_id VARCHAR,
    grid_id VARCHAR,
    name VARCHAR,
    lead_party VARCHAR,
    fuel VARCHAR,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);
