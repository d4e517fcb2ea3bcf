side VARCHAR NOT NULL, -- offer or bid.
sequence_number INTEGER NOT NULL, -- Elexon's number for the action within its period and side.
