"""Energy-Charts: day-ahead prices without a key."""
