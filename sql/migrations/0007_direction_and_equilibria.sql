-- The system's direction, the parties' imbalance and equilibria. The next load fills the metrics,
-- and the directions that prices imply. A stored scenario gets its equilibrium when it is run again.
ALTER TABLE periods ADD COLUMN system_direction VARCHAR;
ALTER TABLE periods ADD COLUMN direction_basis VARCHAR;
ALTER TABLE periods ADD COLUMN party_imbalance_mwh DOUBLE;

UPDATE periods SET
    system_direction = ['long', 'balanced', 'short'][sign(system_imbalance_mwh) + 2],
    direction_basis = 'volume',
    party_imbalance_mwh = system_imbalance_mwh
WHERE system_imbalance_mwh IS NOT NULL;

UPDATE periods SET
    system_direction = ['long', 'balanced', 'short'][parts.direction + 2],
    direction_basis = 'published'
FROM dk_parts AS parts
WHERE (parts.market, parts.start_utc) = (periods.market, periods.start_utc)
    AND parts.minutes = 15 AND parts.direction IS NOT NULL;

UPDATE periods SET party_imbalance_mwh = net.energy_mwh
FROM (
    SELECT market, start_utc, if(count(*) = 2, round(sum(if(direction = 'up', 1, -1) * list_sum([
        0, afrr_energy_mwh, mfrr_energy_mwh, netting_energy_mwh, schedule_energy_mwh, help_energy_mwh
    ])), 8), NULL) AS energy_mwh
    FROM activations
    WHERE settlement_date >= '2022-01-01'
    GROUP BY ALL
) AS net
WHERE (net.market, net.start_utc) = (periods.market, periods.start_utc);

ALTER TABLE monthly_metrics ADD COLUMN direction_period_count INTEGER;
ALTER TABLE monthly_metrics ADD COLUMN mean_party_imbalance_mw DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN mean_party_imbalance_low_mw DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN mean_party_imbalance_high_mw DOUBLE;
ALTER TABLE monthly_metrics ADD COLUMN party_imbalance_sd_mw DOUBLE;

ALTER TABLE regime_metrics ADD COLUMN direction_period_count INTEGER;
ALTER TABLE regime_metrics ADD COLUMN mean_party_imbalance_mw DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN mean_party_imbalance_low_mw DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN mean_party_imbalance_high_mw DOUBLE;
ALTER TABLE regime_metrics ADD COLUMN party_imbalance_sd_mw DOUBLE;

ALTER TABLE hourly_metrics ADD COLUMN direction_period_count INTEGER;
ALTER TABLE hourly_metrics ADD COLUMN mean_party_imbalance_mw DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN mean_party_imbalance_low_mw DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN mean_party_imbalance_high_mw DOUBLE;
ALTER TABLE hourly_metrics ADD COLUMN party_imbalance_sd_mw DOUBLE;

ALTER TABLE euro_metrics ADD COLUMN direction_period_count INTEGER;
ALTER TABLE euro_metrics ADD COLUMN mean_party_imbalance_mw DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN mean_party_imbalance_low_mw DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN mean_party_imbalance_high_mw DOUBLE;
ALTER TABLE euro_metrics ADD COLUMN party_imbalance_sd_mw DOUBLE;

ALTER TABLE scenario_results ADD COLUMN direction_period_count INTEGER;
ALTER TABLE scenario_results ADD COLUMN mean_party_imbalance_mw DOUBLE;
ALTER TABLE scenario_results ADD COLUMN mean_party_imbalance_low_mw DOUBLE;
ALTER TABLE scenario_results ADD COLUMN mean_party_imbalance_high_mw DOUBLE;
ALTER TABLE scenario_results ADD COLUMN party_imbalance_sd_mw DOUBLE;

CREATE TABLE internal_period_facts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    stated_sign INTEGER,
    implied_sign INTEGER,
    has_own_party_imbalance BOOLEAN,
    party_imbalance_mwh DOUBLE
);

CREATE TABLE scenario_equilibria (
    scenario VARCHAR NOT NULL,
    market VARCHAR NOT NULL,
    first_date DATE NOT NULL,
    last_date DATE NOT NULL,
    is_baseline BOOLEAN NOT NULL,
    currency VARCHAR NOT NULL,
    period_count INTEGER NOT NULL,
    party_imbalance_sd_mw DOUBLE,
    wedge_per_mwh DOUBLE,
    shift_mw DOUBLE,
    shift_low_mw DOUBLE,
    shift_high_mw DOUBLE,
    free_shift_mw DOUBLE,
    reason VARCHAR,
    short_share DOUBLE,
    short_share_low DOUBLE,
    short_share_high DOUBLE,
    mean_short_price_per_mwh DOUBLE,
    mean_short_price_low_per_mwh DOUBLE,
    mean_short_price_high_per_mwh DOUBLE,
    mean_long_price_per_mwh DOUBLE,
    mean_long_price_low_per_mwh DOUBLE,
    mean_long_price_high_per_mwh DOUBLE,
    net_imbalance_cost DOUBLE,
    net_imbalance_cost_low DOUBLE,
    net_imbalance_cost_high DOUBLE,
    upward_energy_mwh DOUBLE,
    upward_energy_low_mwh DOUBLE,
    upward_energy_high_mwh DOUBLE,
    downward_energy_mwh DOUBLE,
    downward_energy_low_mwh DOUBLE,
    downward_energy_high_mwh DOUBLE,
    upward_reserve_mw DOUBLE,
    upward_reserve_low_mw DOUBLE,
    upward_reserve_high_mw DOUBLE,
    party_cost_per_mwh DOUBLE,
    party_cost_low_per_mwh DOUBLE,
    party_cost_high_per_mwh DOUBLE
);
