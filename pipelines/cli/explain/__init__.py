"""`imbalance explain`: one period's price, step by step, from what the warehouse stored."""
