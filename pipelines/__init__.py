"""Sources, archive, validation, warehouse, orchestration and the command line."""
