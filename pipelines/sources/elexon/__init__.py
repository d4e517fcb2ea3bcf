"""Elexon: Great Britain's prices, stacks and market index."""
