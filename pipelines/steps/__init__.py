"""The work of a run, with no Dagster in it. Each step returns what it did and what went wrong."""
