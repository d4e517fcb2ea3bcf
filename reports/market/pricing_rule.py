"""Average against marginal pricing, and the most extreme periods."""

from collections.abc import Callable, Iterator

import pandas as pd

from analytics.sides import direction_signs
from analytics.support.windows import long_date
from analytics.support.wording import counted
from reports import weighted
from reports.drawing import charts, style
from reports.market.data import EngineNotes, MarketData, period_name
from reports.model import Block, Table, Text, missing
from reports.words.numbers import is_known, number

_TIGHTEST_SHARE = 0.1
_TIGHTEST = " The tightest tenth are the periods with the greatest shortfall."
ROW_COUNT = 6


def blocks(data: MarketData) -> Iterator[Block]:
    engine = data.engine
    if engine is None:
        yield missing(
            "This market's price is not recomputed: the actions behind it are not published here."
        )
    elif data.recomputed["main_price_per_mwh"].count():
        yield from _methods(data, engine)
    elif not data.has_engine_rules:
        yield missing("Prices are not recomputed under the rules of these dates.")
    else:
        yield missing(
            f"No period is recomputed, since {engine.missing_inputs}. The published prices stand.",
            data.how_to_load,
        )
    yield from engine.workings if engine else ()
    yield from _energy_prices(data)
    yield from _extremes(data)
    yield from engine.example if engine else ()


def _lead(data: MarketData, engine: EngineNotes, means: pd.DataFrame) -> str:
    text = engine.rule
    checked = data.reconciliation.dropna(subset="recomputed_price_per_mwh")
    if len(checked) and not data.is_simulated:
        text += (
            f" We recomputed it for {counted(len(checked), 'period')}, and agree with the published"
            f" price in {number(checked['is_match'].sum())}."
        )
    if {"Average", "Marginal"} <= set(means.index) and is_known(
        means["System short"].sum(min_count=1)
    ):
        which = "When the system was short"
        days = data.recomputed["settlement_date"]
        if days.nunique() < data.window.day_count / 2:
            span = " to ".join(dict.fromkeys(map(long_date, (days.min(), days.max()))))
            text += f" Only {span} can be recomputed, which need not be like the other days."
            which += " there"
        average, marginal = means["System short"][["Average", "Marginal"]]
        text += (
            f" {which}, the average of the actions was {data.money.with_unit(average)}, and the"
            f" dearest {data.money(marginal)}."
        )
    return text


def _methods(data: MarketData, engine: EngineNotes) -> Iterator[Block]:
    money = data.money
    recomputed = data.recomputed.replace({"method": {"last_known": "in_force"}})
    prices = recomputed.pivot(index="start_utc", columns="method", values="main_price_per_mwh")
    prices = prices.dropna(axis=1, how="all").dropna()
    imbalance_mwh = data.recomputed.groupby("start_utc")["system_imbalance_mwh"].first()[
        prices.index
    ]
    periods = data.periods.set_index("start_utc").reindex(prices.index)
    minutes, sign = periods["minutes"], direction_signs(periods).fillna(imbalance_mwh)
    is_tight = (imbalance_mwh > 0) & (imbalance_mwh >= imbalance_mwh.quantile(1 - _TIGHTEST_SHARE))
    means = pd.DataFrame(
        {
            "System short": weighted.mean(prices[sign > 0], minutes),
            "System long": weighted.mean(prices[sign < 0], minutes),
            "Tightest tenth": weighted.mean(prices[is_tight], minutes),
            "Volatility": weighted.deviation(prices, minutes),
        }
    )
    as_ruled = "Rules last known" if data.rule_breaks else "Rules in force"
    names = {"average": "Average", **engine.methods, "in_force": as_ruled}
    names.setdefault("marginal", "Marginal")
    means = means.loc[[method for method in names if method in means.index]].rename(names)
    scope = data.scope(prices.index.to_series())
    text = f"These figures cover {scope}."
    if (left_count := len(data.periods) - len(prices)) > 0:
        text = (
            f"These figures cover the recomputed part only: {scope}. Not recomputed, and kept at "
            f"the published price: {counted(left_count, 'period')}."
        )
    if data.rule_breaks:
        text += (
            " The published prices have stopped fitting these rules, so they may not be in force."
        )
    yield Text(_lead(data, engine, means))
    yield Text(f"{text} {engine.caveat}".strip(), "note")
    means = means.dropna(axis=1, how="all") if imbalance_mwh.isna().all() else means
    if len(means) == 1:
        return
    band = "" if data.metrics["is_single_price"] else ", before any band"
    subject = "Average against marginal: the" if "Average" in means.index else "The"
    yield Table(
        f"{subject} mean main price under each rule ({money.unit})",
        ["", *means.columns],
        [[str(method), *map(money, row)] for method, row in means.iterrows()],
        f"The main price is the one on the system's side{band}. The actions taken are held fixed."
        + (_TIGHTEST if "Tightest tenth" in means else ""),
    )
    if not {"Average", "Marginal"} <= set(means.index) or "System short" not in means:
        return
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


def _energy_prices(data: MarketData) -> Iterator[Table]:
    """After Paizs's Table 4."""
    periods, money = data.periods, data.money
    rows = []
    for direction, side in ("upward", "short"), ("downward", "long"):
        both = periods[
            ["start_utc", f"{direction}_price_per_mwh", f"{side}_price_per_mwh"]
        ].dropna()
        if len(both):
            medians = (money(both[column].median()) for column in both.columns[1:])
            rows.append(
                [
                    f"{direction.title()} energy against the {side} price",
                    data.scope(both["start_utc"]),
                    *medians,
                ]
            )
    if rows:
        note = (
            "Medians over the periods with balancing energy in that direction, whichever way the"
            " system leaned."
        )
        yield Table(
            f"What the operator traded at, and what parties settled at ({money.unit})",
            ["", "Based on", "Balancing energy", "Imbalance price"],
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
        "System imbalance (MWh, + is short)": ("system_imbalance_mwh", number),
    }
    top = periods.loc[distance.nlargest(ROW_COUNT).index]
    if data.metrics["is_single_price"]:
        del columns["Long price"]
        columns = {"Imbalance price": columns.pop("Short price")} | columns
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
            "Ranked by distance from the median price.",
        )


def extremeness(periods: pd.DataFrame) -> pd.Series:
    prices = periods[["short_price_per_mwh", "long_price_per_mwh"]]
    return (prices - periods["short_price_per_mwh"].dropna().median()).abs().max(axis=1)
