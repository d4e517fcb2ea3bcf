-- Every distinct published version of a period's imbalance prices and volume. Null: not in that document.
CREATE TABLE imbalance_versions (
    -- include period
    -- include priced
    -- include prices
    buy_adjuster_per_mwh DOUBLE, -- GB's buy price adjuster.
    sell_adjuster_per_mwh DOUBLE, -- GB's sell price adjuster.
    market_price_per_mwh DOUBLE, -- The market price that Elexon used, where its reply shows it.
    -- include version
);

-- Every distinct published version of an exchange price.
CREATE TABLE reference_versions (
    -- include period
    -- include priced
    provider VARCHAR NOT NULL, -- GB's index provider; otherwise `exchange`.
    price_per_mwh DOUBLE NOT NULL, -- As published.
    volume_mwh DOUBLE, -- Volume traded, where published.
    -- include version
);

-- Every distinct published version of a price of activated balancing energy (ENTSO-E A84).
CREATE TABLE energy_price_versions (
    -- include period
    -- include priced
    direction VARCHAR NOT NULL, -- up or down.
    product VARCHAR NOT NULL, -- fcr, afrr, mfrr or rr, then any codes that tell two series apart.
    price_per_mwh DOUBLE NOT NULL, -- As published.
    -- include version
);

-- Every distinct published version of one control area's imbalance, in a market that has several.
CREATE TABLE area_volume_versions (
    -- include period
    minutes INTEGER NOT NULL, -- Length of the period.
    area VARCHAR NOT NULL, -- The control area's code.
    area_count INTEGER NOT NULL, -- How many areas make up the market. Its imbalance is the sum of all.
    system_imbalance_mwh DOUBLE NOT NULL, -- The area's own. Positive when it is short.
    -- include version
);

-- One row per interval and figure for which a publisher has withdrawn what it had published.
CREATE TABLE retractions (
    -- include period
    minutes INTEGER NOT NULL, -- Length of the interval.
    quantity VARCHAR NOT NULL, -- imbalance_price, imbalance_volume, reference_price or energy_price.
    reason VARCHAR NOT NULL, -- How the publisher said so.
    -- include version
);

-- Every distinct published version of a euro reference rate.
CREATE TABLE rate_versions (
    currency VARCHAR NOT NULL, -- The currency quoted.
    rate_date DATE NOT NULL, -- The working day.
    units_per_eur DOUBLE NOT NULL, -- Units of the currency that one euro buys.
    -- include version
);

-- One row per change of a published figure, in the order in which versions outrank each other.
CREATE TABLE revisions (
    -- include period
    quantity VARCHAR NOT NULL, -- The column of `periods` that changed, in its published currency.
    old_value DOUBLE NOT NULL, -- Before.
    new_value DOUBLE NOT NULL, -- After.
    revised_utc TIMESTAMP NOT NULL, -- When the new value was published.
    old_source VARCHAR NOT NULL, -- Who published the old value.
    new_source VARCHAR NOT NULL, -- Who published the new.
    old_run VARCHAR NOT NULL, -- Settlement run of the old value.
    new_run VARCHAR NOT NULL, -- Of the new.
);

-- One row per period, source and reason for which an imbalance price was loaded but is not used.
CREATE TABLE set_aside (
    -- include period
    minutes INTEGER NOT NULL, -- Length of the period.
    source VARCHAR NOT NULL, -- Who published it.
    reason VARCHAR NOT NULL, -- placeholder (a false zero), no_rate (to convert it) or other_length.
);

-- One row per arrival of a file or reply in the archive, and what became of it.
CREATE TABLE documents (
    receipt_id BIGINT NOT NULL, -- Order of arrival.
    document_id BIGINT NOT NULL, -- Identifies the content.
    sha256 VARCHAR NOT NULL, -- Its key in the archive.
    origin VARCHAR NOT NULL, -- The file's path, or the source and route.
    received_utc TIMESTAMP NOT NULL, -- When it was archived.
    format VARCHAR, -- The format found.
    status VARCHAR NOT NULL, -- loaded, skipped (a kind we do not use), unrecognised, failed or withdrawn (also by a later import with other options).
    note VARCHAR, -- Why it was not loaded, or what to know about it.
    row_count INTEGER NOT NULL, -- Rows read, including any quarantined.
    is_simulated BOOLEAN NOT NULL, -- It says that its data is simulated.
    options VARCHAR, -- Those that it was imported with. A file with other options is another document.
    kept_row_count INTEGER, -- Rows that stand as they were first read, because they can no longer be read from it.
);

-- One row per impossible row of a document. Nothing here reaches another table.
CREATE TABLE quarantine (
    document_id BIGINT NOT NULL, -- As in `documents`.
    row_number INTEGER NOT NULL, -- Line of the file, or position in the reply.
    dataset VARCHAR NOT NULL, -- The table it was meant for.
    market VARCHAR, -- Its market, if known.
    settlement_date DATE, -- Its date, if readable.
    settlement_period INTEGER, -- Its period, if readable.
    check_name VARCHAR NOT NULL, -- types, keys, ranges or signs.
    reason VARCHAR NOT NULL, -- What is impossible about it.
    content VARCHAR NOT NULL, -- The row as read, in JSON.
);
