market VARCHAR NOT NULL, -- Market code, as in `markets`.
month DATE NOT NULL, -- First date of the local month.
