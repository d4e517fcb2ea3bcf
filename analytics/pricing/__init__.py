"""How each market sets its imbalance price, and how close a recomputation comes."""
