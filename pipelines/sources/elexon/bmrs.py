"""The retired BMRS API's CSV: a HDR line, records that begin with their type, and a FTR line."""

from dataclasses import replace

from analytics.support.wording import some_of
from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.reading.sheets import Sheet
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.sources.elexon import portal
from pipelines.sources.parsed import Parsed

# The file has no headings. These are the fields of each record, named as the Insights API has them.
_PRICES = (
    "type settlementDate settlementPeriod systemSellPrice systemBuyPrice bsadDefaulted"
    " priceDerivationCode reserveScarcityPrice netImbalanceVolume sellPriceAdjustment"
    " buyPriceAdjustment replacementPrice replacementPriceReferenceVolume"
)
_INDEX = "type dataProvider settlementDate settlementPeriod price volume"
_RECORDS = {"SSB": (_PRICES, portal.price_rows), "MID": (_INDEX, portal.index_rows)}


def parse(document: Document, markets: Markets) -> Parsed | None:
    for sheet in document.sheets:
        if any(names[:1] == ["hdr"] for names in sheet.leading_names):
            return _read(sheet, document.options.dates)
    return None


def _read(sheet: Sheet, date_order: str | None) -> Parsed:
    types = [str(row[0]).strip().upper() if row else "" for row in sheet.rows]
    parsed = Parsed("BMRS CSV", [])
    for kind, (fields, read) in _RECORDS.items():
        if kind in types:
            parsed.rows.append(read(_table(sheet, types, kind, fields.split(), date_order)))
    if not parsed.rows:
        title = " ".join(map(str, sheet.rows[types.index("HDR")][1:2])) if "HDR" in types else ""
        raise UnusedError(f"it is a BMRS file ({quoted(title)}) with no system prices or index")
    if others := sorted(set(types) - {*_RECORDS, "HDR", "FTR", ""}):
        parsed.notes.append(f"its lines that begin {some_of(map(quoted, others))} are not used")
    # Several replies may have been joined, so each HDR needs its FTR.
    if types.count("FTR") < types.count("HDR"):
        parsed.notes.append("it lacks its FTR line, so it may have been cut short")
    return parsed


def _table(
    sheet: Sheet, types: list[str], kind: str, fields: list[str], date_order: str | None
) -> Table:
    """The header takes the place of the first HDR line, so that each row keeps its number."""
    records = [row for row, own in zip(sheet.rows, types, strict=True) if own == kind]
    if (width := max(map(len, records))) < len(fields) or types.index(kind) == 0:
        raise FileError(f"its {kind} records have {width} fields, and need {len(fields)} after HDR")
    rows = [row if own == kind else [] for row, own in zip(sheet.rows, types, strict=True)]
    rows[0] = fields + [""] * (width - len(fields))
    table = Table(replace(sheet, rows=rows), 0, date_order)
    for row, record in enumerate(records):
        if len(record) < len(fields):
            table.problems[row] = "the record is cut short"
    return table
