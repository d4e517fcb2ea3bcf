"""The report on a party's own volumes."""
