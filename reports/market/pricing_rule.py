"""Average against marginal pricing, what the tagging did, and the most extreme periods."""

from collections.abc import Callable, Iterator

import pandas as pd

from reports import charts, special_charts, style
from reports.market.data import MarketData, period_name
from reports.model import Block, Table, Text, missing
from reports.plural import counted
from reports.words import is_known, number, percent

_METHODS = {
    "average": "Average",
    "par_500": "PAR 500",
    "par_50": "PAR 50",
    "in_force": "Rules in force",
    "marginal": "Marginal",
}
_TIGHTEST_SHARE = 0.1
_ROW_COUNT = 8


def blocks(data: MarketData) -> Iterator[Block]:
    if data.recomputed["main_price_per_mwh"].count():
        yield from _methods(data)
    elif data.engine and not data.has_engine_rules:
        yield missing("Prices are not recomputed under the rules of these dates.")
    elif data.engine:
        yield missing(
            "No period is recomputed, since its"
            f" {'stack is' if data.engine == 'stack' else 'activations are'} not loaded. The"
            " published prices stand.",
            data.how_to_load,
        )
    else:
        yield missing(
            "This market's price is not recomputed: the actions behind it are not published here."
        )
    stacked = data.periods[data.periods["par_mwh"].notna()]
    if len(stacked) and data.window.kind != "day":
        yield _tagging(data, stacked)
        yield from _setters(data, stacked)
    yield from _extremes(data)
    yield from _top_stack(data)


def _methods(data: MarketData) -> Iterator[Block]:
    money = data.money
    prices = data.recomputed.pivot(
        index="start_utc", columns="method", values="main_price_per_mwh"
    ).dropna()
    imbalance_mwh = data.recomputed.groupby("start_utc")["system_imbalance_mwh"].first()[
        prices.index
    ]
    is_tight = (imbalance_mwh > 0) & (imbalance_mwh >= imbalance_mwh.quantile(1 - _TIGHTEST_SHARE))
    means = pd.DataFrame(
        {
            "System short": prices[imbalance_mwh > 0].mean(),
            "System long": prices[imbalance_mwh < 0].mean(),
            "Tightest tenth": prices[is_tight].mean(),
            "Deviation": prices.std(ddof=0),
        }
    )
    means = means.loc[[method for method in _METHODS if method in means.index]].rename(_METHODS)
    scope = data.scope(prices.index.to_series())
    text = f"These figures cover {scope}."
    if (left_count := len(data.periods) - len(prices)) > 0:
        text = (
            f"These figures cover the recomputed part only: {scope}. Not recomputed, and kept at "
            f"the published price: {counted(left_count, 'period')}."
        )
    if data.engine == "activations":
        text += (
            " The rule is inferred from MAVIR's workbooks. They give totals by product, not bids,"
            " so the marginal price here is the dearest product's mean: a lower bound on the true"
            " margin."
            " Only the rules in force include the day-ahead bound."
        )
        if unbounded_count := data.periods["reference_price_per_mwh"].isna().sum():
            text += (
                f" It could not be applied in {counted(unbounded_count, 'period')} with no "
                "day-ahead price, so that row understates the published price's dearness."
            )
    yield Text(text)
    yield Table(
        f"Average against marginal: the mean main price under each rule ({money.unit})",
        ["", *means.columns],
        [[str(method), *map(money, row)] for method, row in means.iterrows()],
        "The main price is the one on the system's side, before any band. The tightest tenth are"
        " the periods with the greatest shortfall. The actions taken are held fixed.",
    )
    gaps = means.loc["Marginal"] - means.loc["Average"]
    changes = [
        f"{money(gaps[f'System {side}'], signed=True)} when {side}"
        for side in ("short", "long")
        if is_known(gaps[f"System {side}"])
    ]
    if changes and data.window.kind != "day":
        against_average = (means - means.loc["Average"]).drop("Average")[
            ["System short", "System long"]
        ]
        yield charts.ranked_bars(
            f"Against the average, marginal pricing moves the price by {' and '.join(changes)}"
            f" ({money.unit})",
            f"Mean main price less the average price, over {scope}.",
            against_average.rename_axis("Rule").reset_index(),
            {"System short": style.SHORT, "System long": style.LONG},
            money.unit,
        )


def _tagging(data: MarketData, stacked: pd.DataFrame) -> Table:
    accepted_mwh = stacked["offer_mwh"].sum() + stacked["bid_mwh"].sum()
    volumes = {
        "Accepted offers": "offer_mwh",
        "Accepted bids": "bid_mwh",
        "Flagged (SO or CADL)": "flagged_mwh",
        "Repriced": "repriced_mwh",
        "Dropped as de minimis": "de_minimis_mwh",
        "Cancelled as arbitrage": "arbitrage_mwh",
    }
    rows = [
        [
            label,
            number(stacked[name].sum(), 1),
            percent(stacked[name].sum() / (accepted_mwh or 1)),
            number((stacked[name] > 1e-6).sum()),
        ]
        for label, name in volumes.items()
    ]
    return Table(
        "What became of the accepted volume",
        ["", "MWh", "Share", "Periods"],
        rows,
        f"From the stacks of {data.scope(stacked['start_utc'])}.",
    )


def _setters(data: MarketData, stacked: pd.DataFrame) -> Iterator[Table]:
    unit = stacked["setting_unit_id"].mask(
        stacked["is_set_by_adjustment"].astype(bool), "Adjustment actions"
    )
    units = stacked.groupby(unit).agg(
        periods=("is_short", "size"),
        short=("is_short", "sum"),
        price=("main_price_per_mwh", "mean"),
    )
    rows = [
        [str(row.Index), number(row.periods), number(row.short), data.money(row.price)]
        for row in (
            units.sort_values("periods", ascending=False, kind="stable")
            .head(_ROW_COUNT)
            .itertuples()
        )
    ]
    if rows:
        note = (
            f"The unit with most volume in the price, in {data.scope(stacked['start_utc'])}."
            " Setting the price is no sign of fault."
        )
        yield Table(
            "Units that set the price most often",
            ["Unit", "Periods", "Of which short", f"Mean price ({data.money.unit})"],
            rows,
            note,
        )


def _extremes(data: MarketData) -> Iterator[Table]:
    periods, money = data.periods, data.money
    distance = extremeness(periods).dropna()
    columns: dict[str, tuple[str, Callable[[float], str]]] = {
        "Short price": ("short_price_per_mwh", money),
        "Long price": ("long_price_per_mwh", money),
        "Exchange price": ("reference_price_per_mwh", money),
        "Imbalance (MWh)": ("system_imbalance_mwh", number),
    }
    top = periods.loc[distance.nlargest(_ROW_COUNT).index]
    shown = {heading: column for heading, column in columns.items() if top[column[0]].count()}
    rows = [
        [period_name(row), *(show(row[name]) for name, show in shown.values())]
        for _, row in top.iterrows()
    ]
    if rows:
        yield Table(
            f"The most extreme periods ({money.unit})",
            ["", *shown],
            rows,
            "Ranked by either price's distance from the median short price.",
        )


def extremeness(periods: pd.DataFrame) -> pd.Series:
    prices = periods[["short_price_per_mwh", "long_price_per_mwh"]]
    return (prices - periods["short_price_per_mwh"].dropna().median()).abs().max(axis=1)


def _top_stack(data: MarketData) -> Iterator[Block]:
    if data.top_stack.empty:
        return
    start = data.top_stack["start_utc"].iloc[0]
    period = data.recomputed[
        (data.recomputed["start_utc"] == start) & (data.recomputed["method"] == "in_force")
    ].iloc[0]
    is_short, price = period["system_imbalance_mwh"] > 0, period["main_price_per_mwh"]
    actions = data.top_stack[data.top_stack["side"] == ("offer" if is_short else "bid")]
    if actions["price_per_mwh"][actions["volume_mwh"] != 0].count():
        yield special_charts.stack(
            f"On {period_name(period)}, a system {number(abs(period['system_imbalance_mwh']))} MWh "
            f"{'short' if is_short else 'long'} gave a price of {data.money.with_unit(price)}",
            "The most extreme period that has a stack. Repriced actions stand at the replacement"
            " price.",
            actions,
            price,
            is_short,
            data.money.unit,
        )
