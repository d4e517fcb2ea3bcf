-- One row per market known to this workspace.
CREATE TABLE markets (
    market VARCHAR NOT NULL, -- Market code.
    name VARCHAR NOT NULL, -- Its name.
    time_zone VARCHAR NOT NULL, -- The zone of its settlement days.
    currency VARCHAR NOT NULL, -- Currency assumed where a document names none.
    period_minutes INTEGER NOT NULL, -- Today's settlement period.
    fingerprint VARCHAR NOT NULL, -- Of the settings that its figures were computed with.
);

-- One row per market and set of pricing rules.
CREATE TABLE regimes (
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    regime VARCHAR NOT NULL, -- Its name.
    first_date DATE NOT NULL, -- First day in force.
);

-- One row: the version of this file's layout.
CREATE TABLE schema_version (
    version INTEGER NOT NULL, -- Raised by each migration.
);

-- Internal: working sums from which a regime's metrics follow without reading its periods.
CREATE TABLE internal_daily_sums (
    market VARCHAR NOT NULL, -- Market code.
    regime VARCHAR NOT NULL, -- Regime.
    currency VARCHAR NOT NULL, -- Currency.
    settlement_date DATE NOT NULL, -- Local date.
    term VARCHAR NOT NULL, -- As in `analytics.sums.period_terms`.
    total DOUBLE NOT NULL, -- The day's sum.
);
