-- The next load finds no digests, and so reads the archive again and fills them.
DROP TABLE internal_reader;

CREATE TABLE internal_digests (
    name VARCHAR NOT NULL,
    market VARCHAR NOT NULL,
    month DATE NOT NULL,
    digest VARCHAR NOT NULL
);

ALTER TABLE documents ADD COLUMN kept_row_count INTEGER;
