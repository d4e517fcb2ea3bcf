-- One row per market known to this workspace.
CREATE TABLE markets (
    market VARCHAR NOT NULL, -- Market code.
    name VARCHAR NOT NULL, -- Its name.
    time_zone VARCHAR NOT NULL, -- The zone of its settlement days.
    currency VARCHAR NOT NULL, -- Currency assumed where a document names none.
    period_minutes INTEGER NOT NULL, -- Today's settlement period.
    fingerprint VARCHAR NOT NULL, -- Of the settings and code that its figures were computed with.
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

-- Internal: what the parts of a period's price say of it, where its prices and volume do not.
CREATE TABLE internal_period_facts (
    -- include period
    minutes INTEGER NOT NULL, -- Length of the period.
    stated_sign INTEGER, -- The direction that the publisher states: 1 short, -1 long or 0 balanced.
    implied_sign INTEGER, -- The direction that the prices imply, under the market's own rule.
    has_own_party_imbalance BOOLEAN, -- The system imbalance is not the parties'.
    party_imbalance_mwh DOUBLE, -- Theirs, in that case. Null if it cannot be told.
);

-- Internal: how each market and month of a table fared against each expectation of its suite.
CREATE TABLE internal_expectation_results (
    table_name VARCHAR NOT NULL, -- The table, which also names the suite.
    failure VARCHAR NOT NULL, -- The expectation, by what it says of a row that breaks it.
    market VARCHAR, -- Market code, if the rows have one.
    month DATE, -- First date of the month, if the rows have a date.
    tested_count BIGINT NOT NULL, -- Rows tested.
    unexpected_count BIGINT NOT NULL, -- Rows that break it.
    first_date DATE, -- Date of the first of those.
);

-- Internal: the months of each table that each document gave rows for, so that it can be withdrawn.
CREATE TABLE internal_document_months (
    document_id BIGINT NOT NULL, -- As in `documents`.
    table_name VARCHAR NOT NULL, -- The table.
    market VARCHAR NOT NULL, -- Market code, or * for a rate.
    month DATE NOT NULL, -- First date of the month.
);

-- Internal: what each market and month of each table holds, from which follows what has changed.
CREATE TABLE internal_digests (
    name VARCHAR NOT NULL, -- The table, or the settings and code that it was made with.
    market VARCHAR NOT NULL, -- Market code, or * for rows that have none.
    month DATE NOT NULL, -- First date of the month, or of the year 1 for rows that have none.
    digest VARCHAR NOT NULL, -- Of every column of every row.
);
