"""Holding the work on a document in proportion to its size."""

from pipelines.errors import FileError


def refuse_over(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise FileError(f"it is over the limit of {limit:,} {things}; split it into smaller files")


def most_cells(input_count: int) -> int:
    """How many cells, blank ones too, may be made from so many values or bytes."""
    return 2_000_000 + 10 * input_count
