"""Calendar and wording helpers for both the pipeline and the reports. They are internal."""
