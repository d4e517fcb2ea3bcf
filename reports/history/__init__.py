"""One market over several years, with its rule changes."""
