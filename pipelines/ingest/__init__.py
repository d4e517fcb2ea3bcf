"""From documents to versioned rows: archive, parse, place, quarantine and merge."""
