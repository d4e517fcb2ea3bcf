minutes INTEGER NOT NULL, -- Length of the period.
currency VARCHAR NOT NULL, -- Currency of the row's prices and costs.
