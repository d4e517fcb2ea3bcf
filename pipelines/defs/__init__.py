"""Dagster, and nothing else: assets, checks, jobs, the schedule and the sensors."""
