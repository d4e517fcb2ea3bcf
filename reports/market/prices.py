"""The level, spread and timing of prices."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from analytics.support.windows import long_date
from analytics.support.wording import counted
from reports import weighted
from reports.drawing import charts, special_charts, style
from reports.drawing.charts import Panel
from reports.market import events
from reports.market.data import MarketData, hour_name, period_name
from reports.model import Block, Chart, Table, Text, missing
from reports.words.numbers import number

EXCHANGE = "Exchange price"
COLOURS = {
    "System short": style.SHORT,
    "System long": style.LONG,
    "Short price": style.SHORT,
    "Long price": style.LONG,
    "Imbalance price": style.INK,
    EXCHANGE: style.EXCHANGE,
}


def blocks(data: MarketData) -> Iterator[Block]:
    if data.periods[["short_price_per_mwh", "long_price_per_mwh"]].isna().all(axis=None):
        yield missing("No imbalance price is loaded.", data.how_to_load)
        return
    yield Text(_lead(data))
    yield _statistics(data)
    if data.window.kind == "day":
        yield by_period(data)
        return
    sides = _sides(data)
    yield from events.table(data)
    yield _distribution(data, sides)
    yield from _by_day_and_hour(data, sides)
    yield _heat_map(data)
    yield history(data)


def _lead(data: MarketData) -> str:
    money, (name, prices, _) = data.money, _peak(data)
    low, high = prices.quantile([0.05, 0.95])
    text = (
        f"Nine periods in ten had {'an' if name[0] == 'I' else 'a'} {name.lower()} between"
        f" {money(low)} and {money.with_unit(high)}, and the extremes were {money(prices.min())}"
        f" and {money(prices.max())}."
    )
    if len((split := _by_system_side(data)).columns) == 2:
        short, long = map(money, weighted.mean(split, data.periods["minutes"]))
        text += (
            f" Those who added to the system's imbalance paid {short} on average when it was short,"
            f" and were paid {long} when it was long."
        )
    if negative_count := int((prices < 0).sum()):
        text += f" The {name.lower()} was negative in {counted(negative_count, 'period')}."
    return text


def _settlement_prices(data: MarketData) -> pd.DataFrame:
    periods = data.periods
    prices = {
        "Short price": periods["short_price_per_mwh"],
        "Long price": periods["long_price_per_mwh"],
    }
    single = {"Imbalance price": periods["short_price_per_mwh"]}
    return pd.DataFrame(single if data.metrics["is_single_price"] else prices).dropna(
        axis=1, how="all"
    )


def _by_system_side(data: MarketData) -> pd.DataFrame:
    periods, main = data.periods, data.periods["main_price_per_mwh"]
    sides = {
        "System short": main.where(periods["is_short"]),
        "System long": main.where(periods["is_long"]),
    }
    return pd.DataFrame(sides).dropna(axis=1, how="all")


def _sides(data: MarketData) -> pd.DataFrame:
    """Prices split by the system's direction, or by the party's where that is not known."""
    split = _by_system_side(data)
    return split if len(split.columns) else _settlement_prices(data)


def _statistics(data: MarketData) -> Table:
    money, extreme = data.money, data.extreme_price_per_mwh
    split = _by_system_side(data)
    prices = split.join(_settlement_prices(data)).assign(
        **{EXCHANGE: data.periods["reference_price_per_mwh"]}
    )
    rows = [
        [
            str(name),
            number(values.count()),
            *(
                money(value)
                for value in (
                    values.min(),
                    values.median(),
                    weighted.mean(values, data.periods["minutes"]),
                    values.max(),
                    weighted.deviation(values, data.periods["minutes"]),
                )
            ),
            number((values < 0).sum()),
            number((values.abs() > extreme).sum()),
        ]
        for name, values in prices.items()
        if values.count()
    ]
    note = f"Extreme is beyond {money.with_unit(extreme)} either way."
    if len(split.columns):
        note += (
            " Only periods with a price are counted. A short system's price is the short price, and"
            " a long system's the long price."
        )
    headings = ["", "Periods", "Min", "Median", "Mean", "Max", "Volatility", "Negative", "Extreme"]
    return Table(f"Prices ({money.unit})", headings, rows, note)


def _distribution(data: MarketData, sides: pd.DataFrame) -> Chart:
    def phrase(name: str) -> str:
        return {"System short": "in a short system", "System long": "in a long system"}.get(
            name, f"for the {name.lower()}"
        )

    medians = " and ".join(
        f"{data.money(values.median())} {phrase(str(name))}" for name, values in sides.items()
    )
    title = f"The median, in {data.money.unit}, was {medians}"
    return charts.histogram(
        title, "Periods in each range of prices.", dict(sides.items()), COLOURS, data.money.unit
    )


def _by_day_and_hour(data: MarketData, sides: pd.DataFrame) -> Iterator[Chart]:
    periods, money = data.periods, data.money
    prices = sides.assign(**{EXCHANGE: periods["reference_price_per_mwh"]})
    lead = str(sides.columns[0])
    subject = {
        "System short": "A short system was",
        "System long": "A long system's price was",
    }.get(lead, f"The {lead.lower()} was")
    highest = "dearest" if lead == "System short" else "highest"
    panel = Panel(money.unit, COLOURS)
    daily = data.by_day(prices)
    title = (
        f"{subject} {highest} on {long_date(daily[lead].idxmax())}, averaging"
        f" {money.with_unit(daily[lead].max())}"
    )
    yield charts.series(
        title, "Mean price by day.", daily.reset_index(), replace(panel, is_clipped=False)
    )
    hourly = data.by_hour(prices)
    title = (
        f"{subject} {highest} in the hour from {hour_name(hourly[lead].idxmax())}, averaging"
        f" {money.with_unit(hourly[lead].max())}"
    )
    yield charts.series(title, "Mean price by time of day.", hourly.reset_index(), panel)


def _peak(data: MarketData) -> tuple[str, pd.Series, str]:
    """The first settlement price's name and values, and a title that gives its peak."""
    name, prices = next(iter(_settlement_prices(data).items()))
    peak = period_name(data.periods.loc[prices.idxmax()])
    return (
        str(name),
        prices,
        f"The {str(name).lower()} peaked at {data.money.with_unit(prices.max())} on {peak}",
    )


def _heat_map(data: MarketData) -> Chart:
    name, prices, title = _peak(data)
    periods = data.periods
    grid = (
        prices.groupby([periods["settlement_date"], periods["settlement_period"]]).mean().unstack()
    )
    grid = grid.reindex(index=data.days, columns=range(1, periods["settlement_period"].max() + 1))
    return special_charts.heat_map(title, f"{name} by day and period.", grid, data.money.unit)


def by_period(data: MarketData) -> Chart:
    prices = _settlement_prices(data).assign(**{EXCHANGE: data.periods["reference_price_per_mwh"]})
    return charts.series(
        _peak(data)[2],
        "Price by settlement period.",
        data.by_period(prices),
        Panel(data.money.unit, COLOURS),
    )


def history(data: MarketData) -> Block:
    if data.months["mean_short_price_per_mwh"].count() < 2:
        return missing(
            "No other month of the last 13 is loaded, so there is no trend to show.",
            "Earlier months load in the same way as this one.",
        )
    months = data.history
    prices = pd.DataFrame(
        {"Imbalance price": months["mean_short_price_per_mwh"]}
        if data.months["is_single_price"].all()
        else {
            "Short price": months["mean_short_price_per_mwh"],
            "Long price": months["mean_long_price_per_mwh"],
        }
    ).assign(**{EXCHANGE: months["mean_reference_price_per_mwh"]})
    lead = prices.iloc[:, 0]
    title = (
        f"Of the {lead.count()} months shown, {lead.idxmax():%B %Y} had the highest mean "
        f"{str(lead.name).lower()}, {data.money.with_unit(lead.max())}"
    )
    description = f"Mean price by month.{partial_months(data)}"
    return charts.series(title, description, prices.reset_index(), Panel(data.money.unit, COLOURS))


def partial_months(data: MarketData) -> str:
    """The end of a monthly chart's description."""
    partial = [f"{month:%b %Y}" for month in data.months["month"][data.months["is_partial"]]]
    which = f"{len(partial)} of the months" if len(partial) > 2 else ", ".join(partial)
    return f" Only partly loaded: {which}." if partial else ""
