source VARCHAR NOT NULL, -- Who published it: a source's name, such as elexon, entsoe or plain.
run VARCHAR NOT NULL, -- Settlement run.
precedence INTEGER NOT NULL, -- Rank of the run, then of the source. The highest wins.
first_published_utc TIMESTAMP NOT NULL, -- When these values were first published.
last_published_utc TIMESTAMP NOT NULL, -- When they were last published. Decides between equal ranks.
document_id BIGINT NOT NULL, -- The document that last held them, as in `documents`.
