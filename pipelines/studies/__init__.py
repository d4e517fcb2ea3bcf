"""Questions asked of the warehouse on demand: other rules, and a party's own portfolio."""
