"""Great Expectations: declaring a table's suite, running it, and keeping its results."""
