"""System prices as the old bmreports site served them."""

from lxml import etree

from pipelines.errors import UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.sources.elexon.columns import GB_PERIOD
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.records import Field, day, number, read_fields, whole_number

_FIELDS = {
    "settlement_date": Field("SD", day),
    "settlement_period": Field("SP", whole_number),
    "short_price_per_mwh": Field("SBP", number),
    "long_price_per_mwh": Field("SSP", number),
    "system_imbalance_mwh": Field("NIV", number),
    "buy_adjuster_per_mwh": Field("BPPA", number, is_optional=True),
    "sell_adjuster_per_mwh": Field("SPPA", number, is_optional=True),
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    if etree.QName(document.xml).localname != "PAGE":
        return None
    records = [
        {etree.QName(field).localname: _value(field.text) for field in element.iterfind("*")}
        for element in document.xml.iter("{*}ELEMENT")
    ]
    if not records:
        raise UnusedError("it is a bmreports page with no periods")
    columns = GB_PERIOD | read_fields(records, _FIELDS)
    return Parsed("bmreports XML", [Rows("imbalance_versions", "initial", columns)])


def _value(text: str | None) -> str | None:
    value = (text or "").strip()
    return None if value in ("", "NULL") else value
