-- What withdrawals, set-aside prices, rule breaks, retractions and control areas need.
-- The next load fills all of it, since it finds `internal_reader` empty and reads the archive again.
ALTER TABLE imbalance_versions ADD COLUMN market_price_per_mwh DOUBLE;
ALTER TABLE stack_summaries ADD COLUMN is_market_price_unknown BOOLEAN;
ALTER TABLE coverage ADD COLUMN provisional_minutes INTEGER;

-- `status` reads this one, and must be right before that load.
UPDATE coverage SET provisional_minutes = (
    SELECT coalesce(sum(minutes), 0)
    FROM periods
    WHERE (periods.market, periods.settlement_date) = (coverage.market, coverage.settlement_date)
        AND spread_per_mwh IS NOT NULL
        AND run IN ('preliminary', 'initial')
);

CREATE TABLE area_volume_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    area VARCHAR NOT NULL,
    area_count INTEGER NOT NULL,
    system_imbalance_mwh DOUBLE NOT NULL,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);

CREATE TABLE retractions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    quantity VARCHAR NOT NULL,
    reason VARCHAR NOT NULL,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);

CREATE TABLE set_aside (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    reason VARCHAR NOT NULL
);

CREATE TABLE rule_breaks (
    market VARCHAR NOT NULL,
    month DATE NOT NULL,
    regime VARCHAR NOT NULL,
    cause VARCHAR NOT NULL,
    first_date DATE NOT NULL,
    period_count INTEGER NOT NULL,
    misfit_count INTEGER NOT NULL
);

CREATE TABLE internal_document_months (
    document_id BIGINT NOT NULL,
    table_name VARCHAR NOT NULL,
    market VARCHAR NOT NULL,
    month DATE NOT NULL
);

CREATE TABLE internal_reader (
    fingerprint VARCHAR NOT NULL
);
