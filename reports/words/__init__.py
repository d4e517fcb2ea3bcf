"""Numbers, verdicts and terms as a reader sees them."""
