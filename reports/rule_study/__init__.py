"""A rule study: the same periods under other rules, and where the market would then settle."""
