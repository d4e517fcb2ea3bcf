ALTER TABLE be_part_versions ADD COLUMN incentive_per_mwh DOUBLE;
ALTER TABLE be_parts ADD COLUMN alpha_fades BOOLEAN;
ALTER TABLE be_parts ADD COLUMN incentive_per_mwh DOUBLE;

CREATE TABLE de_parts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    module_1_per_mwh DOUBLE,
    module_2_per_mwh DOUBLE,
    module_3_per_mwh DOUBLE,
    index_per_mwh DOUBLE,
    balance_mw DOUBLE,
    direction INTEGER,
    set_by VARCHAR,
    price_per_mwh DOUBLE
);

CREATE TABLE de_part_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    module_1_per_mwh DOUBLE,
    module_2_per_mwh DOUBLE,
    module_3_per_mwh DOUBLE,
    index_per_mwh DOUBLE,
    balance_mw DOUBLE,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);

CREATE TABLE fr_parts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    direction INTEGER,
    average_up_per_mwh DOUBLE,
    average_down_per_mwh DOUBLE,
    marginal_up_per_mwh DOUBLE,
    marginal_down_per_mwh DOUBLE,
    price_per_mwh DOUBLE,
    marginal_price_per_mwh DOUBLE,
    k DOUBLE
);

CREATE TABLE fr_part_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    direction INTEGER,
    average_up_per_mwh DOUBLE,
    average_down_per_mwh DOUBLE,
    marginal_up_per_mwh DOUBLE,
    marginal_down_per_mwh DOUBLE,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);

CREATE TABLE nl_parts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    state INTEGER,
    up_per_mwh DOUBLE,
    down_per_mwh DOUBLE,
    mid_per_mwh DOUBLE,
    set_by VARCHAR,
    price_per_mwh DOUBLE
);

CREATE TABLE nl_part_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    state INTEGER,
    up_per_mwh DOUBLE,
    down_per_mwh DOUBLE,
    mid_per_mwh DOUBLE,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);

CREATE TABLE nordic_parts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    direction INTEGER,
    up_per_mwh DOUBLE,
    down_per_mwh DOUBLE,
    avoided_activation_per_mwh DOUBLE,
    incentive_per_mwh DOUBLE,
    set_by VARCHAR,
    price_per_mwh DOUBLE
);

CREATE TABLE nordic_part_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    direction INTEGER,
    up_per_mwh DOUBLE,
    down_per_mwh DOUBLE,
    avoided_activation_per_mwh DOUBLE,
    incentive_per_mwh DOUBLE,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);

CREATE TABLE pl_parts (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    imbalance_mwh DOUBLE,
    balancing_price_per_mwh DOUBLE,
    day_ahead_price_per_mwh DOUBLE,
    set_by VARCHAR,
    price_per_mwh DOUBLE
);

CREATE TABLE pl_part_versions (
    market VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    settlement_date DATE NOT NULL,
    settlement_period INTEGER NOT NULL,
    minutes INTEGER NOT NULL,
    currency VARCHAR NOT NULL,
    imbalance_mwh DOUBLE,
    balancing_price_per_mwh DOUBLE,
    day_ahead_price_per_mwh DOUBLE,
    source VARCHAR NOT NULL,
    run VARCHAR NOT NULL,
    precedence INTEGER NOT NULL,
    first_published_utc TIMESTAMP NOT NULL,
    last_published_utc TIMESTAMP NOT NULL,
    document_id BIGINT NOT NULL
);
