"""The File Library's monthly tables, and those of the SFTP server before it: every zone in one."""

import re
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from analytics.arrays import Flags
from analytics.support.wording import some_of
from pipelines.errors import UnusedError
from pipelines.markets import Markets, Quantity
from pipelines.reading.clocks import to_utc
from pipelines.reading.document import Document
from pipelines.reading.finding import find_tables
from pipelines.reading.tables import Table, rows_of_each
from pipelines.sources.day_ahead import markets_of_zone
from pipelines.sources.entsoe import table_rows
from pipelines.sources.entsoe.areas import Area, find_area
from pipelines.sources.entsoe.export_figures import TableFigure, energy_prices
from pipelines.sources.entsoe.table_rows import VOLUME
from pipelines.sources.parsed import Parsed

_TIME = "(datetime|isp|mtu)(utc)?"
_PRICE = "price(currencymwh|permwh)?"
_SIDES = {
    "long_price_per_mwh": "positiveimbalanceprice(currencymwh|permwh)?",
    "short_price_per_mwh": "negativeimbalanceprice(currencymwh|permwh)?",
}
_VOLUME = "totalimbalance(volume)?(mwh)?"
_EXAA_ZONES = ("10Y1001A1001A82H", "10Y1001A1001A63L", "10YAT-APG------L")
_QUARTER_HOURS_FROM_UTC = np.datetime64("2025-09-30T22:00")


def parse(document: Document, markets: Markets) -> Parsed | None:
    tables = find_tables(document, _TIME, "resolutioncode", "areacode")
    parsed = Parsed("ENTSO-E File Library", [])
    for table in tables:
        _read(table, markets, parsed)
    return parsed.unless_empty() if tables else None


def _read(table: Table, markets: Markets, parsed: Parsed) -> None:
    figures, period = _figures(table), _period(table)
    quantity = figures[0].quantity
    if quantity != "imbalance_volume":
        currencies = table.texts(table.require("currency", "the currency"))
        period["currency"] = np.array(list(map(cache(str.upper), currencies)), object)
    codes = table.texts(table.require("areacode", "the area"))
    is_used = np.ones(len(table), bool)
    if quantity == "reference_price":
        is_used = _is_coupled_auction(table, codes, period, parsed.notes)
    runs, unused = table_rows.runs(table, table.find("status")), []
    labels = table.texts(table.find("area(display)?name"))
    for code, rows in rows_of_each(codes).items():
        areas = _areas(markets, code, quantity)
        if not areas:
            unused.append(labels[rows[0]] or code)
        is_own = np.zeros(len(table), bool)
        is_own[rows] = is_used[rows]
        for area, figure in product(areas, figures):
            columns = period | area.columns | figure.columns_for(area)
            if quantity == "imbalance_volume":
                market = markets[area.market]
                columns["currency"] = market.currency
                columns[VOLUME] = table_rows.rightly_signed(
                    table, columns[VOLUME], market, columns["start_utc"], is_own, parsed.notes
                )
            parsed.rows.extend(table_rows.rows_by_run(table, area, columns, is_own, runs))
    if unused:
        parsed.notes.append(f"no market takes its figures for {some_of(unused)}")


def _figures(table: Table) -> list[TableFigure]:
    if (column := table.find(_VOLUME)) is not None:
        return [TableFigure("imbalance_volume", (), {VOLUME: table_rows.volumes(table, column)})]
    if table.matching("|".join(_SIDES.values())):
        prices = {name: table.numbers(table.find(side)) for name, side in _SIDES.items()}
        return [TableFigure("imbalance_price", (), prices)]
    if energy := energy_prices(table):
        return energy
    # Tables of auctions and reserves have a price too, and say what it is for.
    is_other = table.matching(".*(reserve|direction|product|capacity).*")
    if (column := table.find(_PRICE)) is None or is_other:
        raise UnusedError("it is from ENTSO-E's File Library, but of a kind that is not used")
    prices = {"price_per_mwh": table.numbers(column)}
    return [TableFigure("reference_price", (), prices, {"provider": "exchange"})]


def _period(table: Table) -> dict[str, Any]:
    resolution = table.require("resolutioncode", "the resolution")
    written = table.texts(resolution)
    lengths = {text: re.fullmatch(r"PT(\d\d?)M", text.upper()) for text in set(written)}
    minutes = np.array([float(each[1]) if (each := lengths[text]) else np.nan for text in written])
    table.flag_cells(np.isnan(minutes), resolution, "is not a number of minutes, such as PT15M")
    start_utc = to_utc(table.moments(table.require(_TIME, "the time")), "UTC")
    period = {"start_utc": start_utc, "minutes": minutes}
    if (updated := table.find("updatetime(utc)?")) is not None:
        # A row that lacks this time is still sound, and is as of the file's own.
        period["published_utc"] = table.apart().moments(updated).clock
    return table.located | period


def _is_coupled_auction(
    table: Table, codes: np.ndarray, period: dict[str, Any], notes: list[str]
) -> Flags:
    contracts = table.texts(table.find("contracttype"))
    is_used = table_rows.is_any_of(contracts, "|dayahead")
    is_used &= table_rows.is_first_auction(table)
    # The older tables do not number the auctions, but then only EXAA's was in quarter-hours.
    is_early = (period["minutes"] == 15) & (period["start_utc"] < _QUARTER_HOURS_FROM_UTC)
    is_used &= ~(is_early & np.isin(codes, _EXAA_ZONES))
    if not is_used.all():
        notes.append("its prices of auctions other than the coupled day-ahead one are not used")
    return np.asarray(is_used)


def _areas(markets: Markets, code: str, quantity: Quantity) -> list[Area]:
    if quantity == "reference_price":
        return [Area(market, quantity, code) for market in markets_of_zone(markets, code)]
    try:
        return [find_area(markets, code, quantity)]
    except UnusedError:
        return []
