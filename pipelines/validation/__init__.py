"""Great Expectations suites, and what follows when one fails."""
