"""Sizes beyond which input is refused, each well above anything real."""

MEGABYTE = 2**20
FILE_BYTES = 512 * MEGABYTE
UNZIPPED_BYTES = 1024 * MEGABYTE
WHOLE_TABLE_BYTES = 16 * MEGABYTE  # a longer text of many parties is read one party at a time
REPLY_BYTES = 128 * MEGABYTE
ZIP_MEMBERS = 50_000
ZIP_DEPTH = 3
XML_POINTS = 2_000_000
WORKBOOK_CELLS = 50_000_000
TEXT_CELLS = 80_000_000
TEXT_LINES = 6_000_000
TREE_NODES = 20_000_000  # the values of JSON, or the tags of XML
SHEETS = 1_000
COLUMNS = 2_000
AREAS = 500
PARTIES = 5_000
LABEL_CHARACTERS = 500  # a heading or a name is cut to this, since patterns are tried on it


def megabytes(size_bytes: int) -> str:
    return f"{size_bytes // MEGABYTE:,} MB"
