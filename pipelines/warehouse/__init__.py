"""The DuckDB warehouse: its layout, loading, models and queries."""
