"""A party's own volumes: read from its files, matched to periods and assessed."""
