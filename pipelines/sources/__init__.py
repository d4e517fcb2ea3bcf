"""One folder for each publisher, with its client and parsers."""
