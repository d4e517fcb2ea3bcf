"""The Dagster assets, schedules and sensors, and how the command line launches them."""
