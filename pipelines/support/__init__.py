"""What every part of the pipeline may use: locks, progress, workers and notices."""
