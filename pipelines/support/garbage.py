"""Python's garbage collector, set for our kind of work."""

import gc


def collect_less_often() -> None:
    """Parsing makes millions of short-lived lists, and by default every 700 start a sweep."""
    gc.set_threshold(200_000)
