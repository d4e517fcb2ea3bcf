-- The next load fills this, since it recomputes every month after an upgrade.
CREATE TABLE internal_expectation_results (
    table_name VARCHAR NOT NULL,
    failure VARCHAR NOT NULL,
    market VARCHAR,
    month DATE,
    tested_count BIGINT NOT NULL,
    unexpected_count BIGINT NOT NULL,
    first_date DATE
);
