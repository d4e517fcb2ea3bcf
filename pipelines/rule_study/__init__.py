"""A rule study: a range of periods priced again under some scenarios."""
