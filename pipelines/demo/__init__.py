"""A seeded simulator of source files. Nothing that it writes is real."""
