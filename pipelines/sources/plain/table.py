"""A table with a time and any of four figures: under our headings, or those that the user names."""

from dataclasses import replace
from typing import Any

import numpy as np

from analytics.arrays import Floats
from pipelines.errors import FileError, MissingColumnError, UnsaidError
from pipelines.markets import Market, Markets, markets_called
from pipelines.reading.days import period_columns, read_days
from pipelines.reading.document import Document
from pipelines.reading.finding import any_tables, find_tables, tables_headed
from pipelines.reading.options import TIME_NAMES, Options
from pipelines.reading.tables import Table
from pipelines.reading.text import quoted
from pipelines.reading.time_columns import has_times_of_day, time_columns
from pipelines.reading.times import Times, read_times
from pipelines.reading.units import price_unit, prices_per_mwh, unit_of, units_stated
from pipelines.reading.zones import WINTER_ZONE, zone_column
from pipelines.sources.day_ahead import lengths_of, require_periods
from pipelines.sources.parsed import Parsed, Rows, exchange_price
from pipelines.sources.unsaid import currency_of, given_market

_START, _VOLUME, _REFERENCE = "start(utc)?", "system_imbalance_mwh", "reference_price"
_FIGURES = {
    "short_price": "shortprice(permwh)?",
    "long_price": "longprice(permwh)?",
    _VOLUME: "systemimbalancemwh",
    _REFERENCE: "referenceprice(permwh)?",
}
_OWN_HEADINGS = _FIGURES | {"market": "market", "currency": "currency"}


def parse(document: Document, markets: Markets) -> Parsed | None:
    options = document.options
    if options.columns:
        tables = tables_headed(document, list(options.columns.values())) or any_tables(document)
    else:
        tables = find_tables(document, "|".join(_FIGURES.values()))
        tables = tables or find_tables(document, "market", _START)
    parsed = Parsed("Table with named columns" if options.columns else "Plain table", [])
    parsed.labels.update({name: code for name, code in document.labels.items() if code in markets})
    for table in tables:
        table.take_units_row()
        _read_sheet(table, options, markets, parsed)
    if tables and not parsed.rows and any(map(len, tables)):
        raise MissingColumnError(
            "it has no short_price, long_price, reference_price or system_imbalance_mwh"
        )
    return parsed if tables else None


def _read_sheet(table: Table, options: Options, markets: Markets, parsed: Parsed) -> None:
    named = {name: table.headed(heading) for name, heading in options.columns.items()}
    if "price" in named:
        named = dict.fromkeys(("short_price", "long_price"), named["price"]) | named
    own = {
        name: table.find(pattern) for name, pattern in _OWN_HEADINGS.items() if name not in named
    }
    columns = {n: c for n, c in own.items() if c is not None and c not in named.values()} | named
    if columns.keys().isdisjoint(_FIGURES) or not len(table):
        return
    if "market" not in columns:
        _read_market(table, columns, given_market(options, markets), options, markets, parsed)
        return
    labels = table.texts(columns["market"])
    known = {label: parsed.labels.get(label) or _code(markets, label) for label in set(labels)}
    parsed.labels.update({label: code for label, code in known.items() if code in markets})
    codes = np.array([known[label] for label in labels], object)
    is_unknown = ~np.isin(codes, list(markets))
    table.flag_cells(is_unknown, columns["market"], "is not a market; add it to imbalance.toml")
    for code in sorted(set(codes[~is_unknown])):
        _read_market(table.where(codes == code), columns, code, options, markets, parsed)
    if is_unknown.any():
        strays = table.where(is_unknown).located | {"market": codes[is_unknown]}
        is_exchange = columns.keys() & _FIGURES.keys() == {_REFERENCE}
        dataset = "reference_versions" if is_exchange else "imbalance_versions"
        parsed.rows.append(Rows(dataset, "own", strays))


def _code(markets: Markets, label: str) -> str:
    called = markets_called(markets, label)
    by_area = (code for code, market in markets.items() if market.area == label.upper())
    return called[0] if len(called) == 1 else next(by_area, label.upper())


def _read_market(
    table: Table,
    columns: dict[str, int],
    code: str,
    options: Options,
    markets: Markets,
    parsed: Parsed,
) -> None:
    market = markets[code]
    figures_at = [column for name, column in columns.items() if name in _FIGURES]
    by_period = period_columns(table, f"#{figures_at[0] + 1}")  # one stands for them all
    is_timed = options.columns.keys() & {"start", "start_utc", "end", "period"}
    if by_period and not is_timed and not has_times_of_day(table, options.columns.get("date")):
        table, times = _a_day_a_row(table, by_period, figures_at, market, options)
    else:
        times = _times(table, market, options, figures_at, parsed.notes)
    period = {"market": code, "start_utc": times.start_utc, "minutes": times.minutes}
    exchange = table.apart()
    prices = {name: columns[name] for name in ("short_price", "long_price") if name in columns}
    if prices or _VOLUME in columns:
        figures: dict[str, Any] = {
            f"{name}_per_mwh": prices_per_mwh(table, column) for name, column in prices.items()
        }
        if _VOLUME in columns:
            figures[_VOLUME] = _volumes(table, columns[_VOLUME], times, options, parsed.notes)
        currency = _currency(table, columns, list(prices.values()), options, market, parsed.notes)
        parsed.rows.append(
            Rows("imbalance_versions", "own", table.located | period | figures | currency)
        )
    if (column := columns.get(_REFERENCE)) is not None:
        figures = exchange_price(prices_per_mwh(exchange, column))
        if not times.are_lengths_stated:
            hourly = lengths_of(times.start_utc, figures["price_per_mwh"]) == 60
            figures["minutes"] = np.where(hourly, 60, times.minutes)
        currency = _currency(table, columns, [column], options, market, parsed.notes)
        parsed.rows.append(
            Rows("reference_versions", "own", exchange.located | period | figures | currency)
        )


def _a_day_a_row(
    table: Table, by_period: list[int], figures_at: list[int], market: Market, options: Options
) -> tuple[Table, Times]:
    if len(set(figures_at)) > 1:
        raise FileError("it has a day a row, and so only one figure; import each on its own")
    days = read_days(table, by_period, market.time_zone, options, must_agree=True)
    table.units[figures_at[0]] = table.preamble  # its headings are times, so a title has the unit
    periods = table.unpivoted(*days.cells, into=figures_at[0])
    periods.problems = days.rows["problem"].to_numpy(object, na_value=None).copy()
    start_utc, minutes = (days.rows[name].to_numpy() for name in ("start_utc", "minutes"))
    return periods, Times(start_utc, minutes, days.reading, are_lengths_stated=True)


def _times(
    table: Table, market: Market, options: Options, figures_at: list[int], notes: list[str]
) -> Times:
    """Under our own heading, a time without an offset is a start on the market's clock."""
    headings = options.columns
    start = table.find(_START) if headings.keys() & set(TIME_NAMES) <= {"minutes"} else None
    if start is not None:
        is_utc = table.names[start] == "startutc"
        headings = headings | {"start_utc" if is_utc else "start": table.label(start)}
        has_zone = is_utc or table.mostly(start, lambda cell: WINTER_ZONE.search(str(cell)))
        has_zone = has_zone or zone_column(table) is not None
        clock = options.clock or (None if has_zone else "local")
        options = replace(options, clock=clock, stamp=options.stamp or "start")
    columns = time_columns(table, headings)
    if columns.day and not options.date:
        notes.append(f"its day, {columns.day}, was taken from its title (if not, pass --date)")
    times = read_times(table, columns, market.time_zone, options, figures=figures_at)
    if columns.minutes is None:
        require_periods(times.minutes)
    has_no_length = np.isnan(times.minutes).all() and not np.isnat(times.start_utc).all()
    if has_no_length and not times.are_lengths_stated:
        raise UnsaidError(
            "one row alone does not show how long its period is; pass --period-minutes",
            period_minutes="MINUTES",
        )
    return times


def _volumes(table: Table, column: int, times: Times, options: Options, notes: list[str]) -> Floats:
    subject = f"the volumes under {quoted(table.label(column))}"
    unsaid = []
    if not (units_stated(table, column) or options.unit):
        unsaid.append("in MWh (if not, pass --unit)")
    if not options.positive and _VOLUME in options.columns:
        unsaid.append("positive when the system is short (if not, pass --positive long)")
    if unsaid:
        notes.append(f"{subject} were read as {' and '.join(unsaid)}")
    unit = unit_of(table, column, options.unit or "mwh", must_agree=bool(options.unit))
    sign = -1 if options.positive == "long" else 1
    return sign * unit.to_mwh(table.numbers(column), times.minutes) + 0.0


def _currency(
    table: Table,
    columns: dict[str, int],
    priced: list[int],
    options: Options,
    market: Market,
    notes: list[str],
) -> dict[str, Any]:
    """A price's own heading comes first, since one table may hold two currencies."""
    named = {price_unit(table, column)[0] for column in priced} - {None}
    if len(named) > 1:
        raise FileError("its short and long prices are in different currencies")
    if not named and "currency" in columns:
        return {"currency": [name.upper() for name in table.texts(columns["currency"])]}
    if not priced:
        return {"currency": market.currency}
    return {"currency": currency_of(next(iter(named), None), options, market, notes)}
