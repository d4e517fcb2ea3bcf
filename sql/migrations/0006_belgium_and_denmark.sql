CREATE TABLE be_parts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    imbalance_mw DOUBLE NOT NULL,
    incremental_price_per_mwh DOUBLE,
    decremental_price_per_mwh DOUBLE,
    alpha_per_mwh DOUBLE,
    marginal_price_per_mwh DOUBLE
);

CREATE TABLE be_part_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    imbalance_mw DOUBLE NOT NULL,
    incremental_price_per_mwh DOUBLE,
    decremental_price_per_mwh DOUBLE,
    alpha_per_mwh DOUBLE,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);

CREATE TABLE dk_parts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    direction INTEGER,
    spot_price_per_mwh DOUBLE,
    mfrr_up_price_per_mwh DOUBLE,
    mfrr_down_price_per_mwh DOUBLE,
    afrr_up_price_per_mwh DOUBLE,
    afrr_down_price_per_mwh DOUBLE,
    afrr_up_mw DOUBLE,
    afrr_down_mw DOUBLE,
    set_by VARCHAR,
    price_per_mwh DOUBLE,
    mfrr_only_price_per_mwh DOUBLE
);

CREATE TABLE dk_part_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    direction INTEGER,
    spot_price_per_mwh DOUBLE,
    mfrr_up_price_per_mwh DOUBLE,
    mfrr_down_price_per_mwh DOUBLE,
    afrr_up_price_per_mwh DOUBLE,
    afrr_down_price_per_mwh DOUBLE,
    afrr_up_mw DOUBLE,
    afrr_down_mw DOUBLE,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);
