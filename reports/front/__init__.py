"""What the front page says of each market's latest days. It is no edition."""
