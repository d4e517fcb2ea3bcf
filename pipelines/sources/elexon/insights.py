"""Replies of the Insights API: system prices, one side of a stack, or the market index."""

from typing import Any

from pipelines.errors import FileError, UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.sources.elexon.columns import GB_PERIOD, market_price_used
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.records import (
    Field,
    day,
    flag,
    identifier,
    moment,
    number,
    read_fields,
    text,
    whole_number,
)

_PERIOD = {
    "settlement_date": Field("settlementDate", day),
    "settlement_period": Field("settlementPeriod", whole_number),
    "stated_start_utc": Field("startTime", moment, is_optional=True),
    "published_utc": Field("createdDateTime", moment, is_optional=True),
}
_PRICES = _PERIOD | {
    "short_price_per_mwh": Field("systemBuyPrice", number),
    "long_price_per_mwh": Field("systemSellPrice", number),
    "system_imbalance_mwh": Field("netImbalanceVolume", number),
    "buy_adjuster_per_mwh": Field("buyPriceAdjustment", number),
    "sell_adjuster_per_mwh": Field("sellPriceAdjustment", number),
    "replacement_per_mwh": Field("replacementPrice", number, is_optional=True),
    "replacement_mwh": Field("replacementPriceReferenceVolume", number, is_optional=True),
}
_STACK = _PERIOD | {
    "sequence_number": Field("sequenceNumber", whole_number),
    "unit_id": Field("id", text),
    "acceptance_id": Field("acceptanceId", identifier),
    "pair_id": Field("bidOfferPairId", whole_number),
    "volume_mwh": Field("volume", number),
    "price_per_mwh": Field("originalPrice", number),
    "is_so_flagged": Field("soFlag", flag),
    "is_cadl_flagged": Field("cadlFlag", flag),
    "is_stor": Field("storProviderFlag", flag),
    "scarcity_price_per_mwh": Field("reserveScarcityPrice", number),
    "loss_multiplier": Field("transmissionLossMultiplier", number),
    **{
        f"published_{step}_volume_mwh": Field(f"{step}AdjustedVolume", number, is_optional=True)
        for step in ("dmat", "arbitrage", "niv", "par")
    },
}
_INDEX = _PERIOD | {
    "provider": Field("dataProvider", text),
    "price_per_mwh": Field("price", number),
    "volume_mwh": Field("volume", number),
}
# Several signs for each kind, so that one renamed field is reported and not taken for another kind.
_SIGNS = {
    "prices": {"DISEBSP", "system-prices", "systemBuyPrice", "systemSellPrice"},
    "stack": {"ISPSTACK", "stack", "originalPrice", "nivAdjustedVolume"},
    "index": {"MID", "market-index", "dataProvider"},
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    content = document.json
    records = content.get("data") if isinstance(content, dict) else content
    kind = _kind(document, records)
    if isinstance(content, dict) and "statusCode" in content:
        raise UnusedError("it is an error reply from the Insights API, with no data")
    if kind is None:
        return None
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise FileError("the field 'data' is not a list of rows; its format may have changed")
    if not records:
        raise UnusedError("it is an Insights reply with no rows")
    if kind == "prices":
        columns = read_fields(records, _PRICES)
        used = market_price_used(columns.pop("replacement_per_mwh"), columns.pop("replacement_mwh"))
        rows = Rows("imbalance_versions", "initial", GB_PERIOD | columns | used)
    elif kind == "index":
        rows = Rows("reference_versions", "settled", GB_PERIOD | read_fields(records, _INDEX))
    else:
        columns = read_fields(records, _STACK)
        rows = Rows(
            "stack_actions",
            "initial",
            GB_PERIOD | columns | {"side": _sides(document, columns)},
        )
    return Parsed(f"Elexon Insights {kind}", [rows])


def _kind(document: Document, records: Any) -> str | None:
    signs: set[str] = set()
    if document.origin.startswith("elexon:"):
        signs.update(document.origin.partition("?")[0].split("/"))
    if isinstance(document.json, dict):
        signs.update(str(document.json.get("metadata")).split("'"))
    if isinstance(records, list) and records and isinstance(records[0], dict):
        signs.update(records[0])
    return next((kind for kind, own in _SIGNS.items() if own & signs), None)


def _sides(document: Document, columns: dict[str, Any]) -> str | list[str]:
    """A reply does not name its side. The route does, and in a saved file the volumes do."""
    if document.origin.startswith("elexon:"):
        return "offer" if "/offer/" in document.origin else "bid"
    signs = [(volume or 0) > 0 for volume in columns["volume_mwh"]]
    usual = sum(signs) * 2 > sum(bool(volume) for volume in columns["volume_mwh"])
    return [
        "offer" if (is_offer if volume else usual) else "bid"
        for is_offer, volume in zip(signs, columns["volume_mwh"], strict=True)
    ]
