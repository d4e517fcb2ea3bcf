"""Sizes beyond which input is refused, each well above anything real."""

MEGABYTE = 2**20
FILE_BYTES = 512 * MEGABYTE
UNZIPPED_BYTES = 1024 * MEGABYTE
REPLY_BYTES = 128 * MEGABYTE
ZIP_MEMBERS = 50_000
ZIP_DEPTH = 3
XML_POINTS = 2_000_000
SHEET_CELLS = 50_000_000


def megabytes(size_bytes: int) -> str:
    return f"{size_bytes // MEGABYTE:,} MB"
