"""A guess at what a table's columns hold. It is only ever shown to the user, never loaded."""

import re

from pipelines.errors import FileError, UnsaidError
from pipelines.reading.days import period_columns
from pipelines.reading.stamps import edge_named_in
from pipelines.reading.tables import Table
from pipelines.reading.time_columns import TimeColumns, has_times_of_day, time_columns
from pipelines.reading.units import units_stated

_PRICE = "(?=.*(price|preis|prijs|pris|prix|prezzo|rebap|mwh))"
_FIGURES = {
    "system_imbalance_mwh": "(?!.*(price|preis|eur)).*(imbalance|saldo).*|niv.*",
    "short_price": f"sbp|short(age)?|{_PRICE}.*(short|deficit|unterdeckt|negativeimb|systembuy).*",
    "long_price": f"ssp|long|surplus|{_PRICE}.*(long|surplus|ue?berdeckt|positiveimb|systemsell).*",
    "price": ".*(imbalance.*price|systemprice|rebap|ausgleichsenergiepreis).*",
    "reference_price": "da|.*(dayahead|spot|daprice|exchange|auction|auktion).*",
}
_MARKET = "market|(bidding)?zone|(price)?area|country|mba"


def is_volume(table: Table, column: int) -> bool:
    is_price = re.search(
        "/|per|pr(ice|eis)", f"{table.headings[column]} {table.units[column]}", re.I
    )
    in_cells = table.mostly(column, lambda cell: re.search(r"(?<![/-])\bkwh\b", str(cell), re.I))
    return bool(units_stated(table, column) or in_cells) and not is_price


def _times(table: Table) -> TimeColumns:
    try:
        return time_columns(table, {})
    except UnsaidError:
        table.day = "2000-01-01"  # any day will show its columns; the real one is asked for later
        return time_columns(table, {})


def guess_columns(table: Table) -> dict[str, str]:
    """Our names with the table's headings. NAME stands for a figure that could be any."""
    table.take_units_row()
    if not has_times_of_day(table) and (by_period := period_columns(table)):
        return {"NAME": table.label(by_period[0])}
    try:
        times = _times(table)
    except FileError:
        times = TimeColumns(next(filter(table.holds_times, range(len(table.names))), None))
    figures = [
        column
        for column in range(len(table.names))
        if column not in times.used and table.holds_figures(column)
    ]
    anchor = times.time if times.date is None else times.date
    if anchor is None or not figures or not table.holds_times(anchor):
        return {}
    is_end = times.time is not None and edge_named_in(table.headings[times.time]) == "end"
    found = {"market": next((c for c in table.matching(_MARKET) if c not in figures), None)}
    found |= {"date": times.date, "period": times.number, "start": times.time, "end": times.end}
    if times.day:
        del found["date"]
    if is_end:
        found |= {"start": None, "end": times.time}
    left = sorted(figures, key=lambda column: "eur" not in table.names[column])
    for name, pattern in _FIGURES.items():
        is_needless = name == "price" and {"short_price", "long_price"} <= found.keys()
        fitting = [column for column in left if re.fullmatch(pattern, table.names[column])]
        fitting = [c for c in fitting if name.endswith("mwh") or not is_volume(table, c)]
        if fitting and not is_needless:
            found[name] = fitting[0]
            left = [column for column in left if column not in fitting]
    priced = [column for column in left if re.search("pr(ice|eis|ezzo)", table.names[column])]
    if found.keys().isdisjoint(_FIGURES):
        found["NAME"] = (priced or left)[0]
    elif priced and not any("price" in name for name in found):
        found["NAME"] = priced[0]
    return {name: table.label(column) for name, column in found.items() if column is not None}
