"""What all of Elexon's formats have in common."""

GB_PERIOD = {"market": "GB", "minutes": 30, "currency": "GBP"}
