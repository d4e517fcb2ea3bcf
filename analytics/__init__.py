"""Pricing rules and economics: pure functions over arrays and frames, with no I/O."""
