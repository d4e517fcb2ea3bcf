"""The titles of a comparison's sections, to which its findings point."""

MARKETS, CHARTS, COVERAGE = "The markets", "Penalties and volatility", "Coverage"
