"""The DuckDB file: opening and publishing it, its schema and its migrations."""
