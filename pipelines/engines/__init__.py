"""One folder for each way of setting a price. The arithmetic is in `analytics.pricing`."""
