market VARCHAR NOT NULL, -- Market code, as in `markets`.
start_utc TIMESTAMP NOT NULL, -- Start of the period, UTC.
settlement_date DATE NOT NULL, -- Local date.
settlement_period INTEGER NOT NULL, -- Position in the local day, from 1.
