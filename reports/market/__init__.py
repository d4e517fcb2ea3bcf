"""The report on one market: a module for each section."""
