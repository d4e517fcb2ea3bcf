"""Elexon's TIBCO message archive: stacks (ISPSTACK) and price adjusters (NETBSAD)."""

import re
from collections import defaultdict
from datetime import datetime
from typing import Any

from pipelines.errors import UnusedError
from pipelines.markets import Markets
from pipelines.reading.document import Document
from pipelines.sources.elexon.columns import GB_PERIOD
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.records import (
    Field,
    day,
    flag,
    identifier,
    number,
    read_fields,
    text,
    whole_number,
)

Message = dict[str, Any]
_MESSAGE = re.compile(
    r"(\d{4}(?::\d\d){5}):GMT: *subject=BMRA\.SYSTEM\.(ISPSTACK|NETBSAD), *message=\{([^}\r\n]*)"
)


def side(value: str) -> str:
    return {"O": "offer", "B": "bid"}[value]


def time_stamp(value: str) -> datetime:
    return datetime.fromisoformat(value.replace(":", "-", 2).replace(":", "T", 1))


_PERIOD = {
    "row_number": Field("line", whole_number),
    "published_utc": Field("sent", time_stamp),
    "settlement_date": Field("SD", day),
    "settlement_period": Field("SP", whole_number),
}
_STACK = _PERIOD | {
    "side": Field("BO", side),
    "sequence_number": Field("SN", whole_number),
    "unit_id": Field("CI", text, is_optional=True),
    "acceptance_id": Field("NK", identifier, is_optional=True),
    "pair_id": Field("NN", whole_number, is_optional=True),
    "volume_mwh": Field("IV", number),
    "price_per_mwh": Field("IP", number, is_optional=True),
    "is_so_flagged": Field("SO", flag),
    "is_cadl_flagged": Field("CF", flag, is_optional=True),
    "is_stor": Field("PF", flag, is_optional=True),
    "scarcity_price_per_mwh": Field("RSP", number, is_optional=True),
    "loss_multiplier": Field("TM", number, is_optional=True),
    "published_dmat_volume_mwh": Field("DA", number, is_optional=True),
    "published_arbitrage_volume_mwh": Field("AV", number, is_optional=True),
    "published_niv_volume_mwh": Field("NV", number, is_optional=True),
    "published_par_volume_mwh": Field("PV", number, is_optional=True),
}
_ADJUSTERS = _PERIOD | {
    "sell_adjuster_per_mwh": Field("A3", number),
    "buy_adjuster_per_mwh": Field("A6", number),
}


def parse(document: Document, markets: Markets) -> Parsed | None:
    if "subject=BMRA." not in document.text[:10_000]:
        return None
    messages: dict[str, list[Message]] = defaultdict(list)
    for line_number, line in enumerate(document.text.splitlines(), 1):
        if match := _MESSAGE.search(line):
            pairs = (pair.partition("=") for pair in match[3].split(","))
            fields = {name.strip(): value.strip() or None for name, _, value in pairs}
            messages[match[2]].append(fields | {"line": line_number, "sent": match[1]})
    rows = []
    if stacks := _latest_stacks(messages["ISPSTACK"]):
        rows.append(Rows("stack_actions", "initial", GB_PERIOD | read_fields(stacks, _STACK)))
    if adjusters := _latest(messages["NETBSAD"], "SD", "SP"):
        columns = GB_PERIOD | read_fields(adjusters, _ADJUSTERS)
        rows.append(Rows("imbalance_versions", "preliminary", columns))
    if not rows:
        raise UnusedError("it is a TIBCO archive with no ISPSTACK or NETBSAD messages")
    return Parsed("Elexon TIBCO archive", rows)


def _latest(messages: list[Message], *key: str) -> list[Message]:
    in_order = sorted(messages, key=lambda message: message["sent"])
    return list({tuple(map(message.get, key)): message for message in in_order}.values())


def _latest_stacks(messages: list[Message]) -> list[Message]:
    """The last issue of each action. A whole side issued again may be shorter than it was."""
    sides = defaultdict(list)
    for message in _latest(messages, "SD", "SP", "BO", "SN"):
        sides[message.get("SD"), message.get("SP"), message.get("BO")].append(message)
    kept = []
    for actions in sides.values():
        # One issue's messages go out within a minute or two.
        minutes = [_minute(action["sent"]) for action in actions]
        since = max(minutes) - 2
        last = [action for action, minute in zip(actions, minutes, strict=True) if minute >= since]
        is_whole = len(last) > 1 and {a.get("SN") for a in last} == {
            str(n + 1) for n in range(len(last))
        }
        kept += last if is_whole else actions
    return kept


def _minute(stamp: str) -> float:
    try:
        return (time_stamp(stamp) - datetime(2001, 1, 1)).total_seconds() / 60
    except ValueError:
        return 0
