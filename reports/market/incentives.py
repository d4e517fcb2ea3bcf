"""Spreads, asymmetry, and the position that prices rewarded against the one observed."""

from collections.abc import Callable, Iterator

import pandas as pd

from analytics.metrics import window_metrics
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.market.data import MarketData, hour_name
from reports.model import Block, Chart, Table, Text, missing
from reports.words import findings
from reports.words.numbers import ABSENT, interval, is_known, number, percent

_PENALTIES = {"Short penalty": style.SHORT, "Long penalty": style.LONG}


def blocks(data: MarketData) -> Iterator[Block]:
    if data.periods["regime"].nunique() > 1:
        parts = window_metrics(data.periods, data.now.assumptions, "regime").set_index("regime")
        columns = {regime: parts.loc[regime] for regime in data.periods["regime"].unique()}
        yield findings.key_figures("Under each set of rules", columns, data.money)
    if not data.metrics["compared_period_count"]:
        spread = data.metrics["mean_spread_per_mwh"]
        lead = f"The spread averaged {data.money.with_unit(spread)}. " if is_known(spread) else ""
        yield missing(
            f"{lead}Penalties and incentives cannot be given, because"
            f" {data.metrics['incentive_reason']}.",
            data.how_to_load,
        )
        return
    yield Text(_lead(data))
    is_two_sided = is_known(data.metrics["balanced_short_gain_per_mwh"])
    if is_two_sided:
        yield penalties_chart(data)
    yield _figures(data)
    if data.window.kind != "day":
        yield from _shares(data)
        yield _by_hour(data)


def _lead(data: MarketData) -> str:
    m, money = data.metrics, data.money
    sentences = [
        "A party that cannot forecast exactly must choose which way to err. It weighs what each"
        " side costs against how often the system is on that side. To lean long is to contract for"
        " more than is needed, and to lean short for less.",
    ]
    if data.rewards_easing:
        sentences.append("Here, a party on the other side from the system usually gains.")
    sentences += findings.push(m, money)
    if is_known(reason := m["directional_asymmetry_reason"]):
        sentences.append(f"The two sides cannot be set against each other, because {reason}.")
    elif is_known(m["short_share"]):
        sentences.append(f"The system was short {percent(m['short_share'])} of the time.")
    sentences += [*findings.overall_penalties(m, money), findings.incentive(m, money)]
    return " ".join([*sentences, *findings.disagreement(m)])


def penalties_chart(data: MarketData) -> Chart:
    """The asymmetry at a glance: two bars that would be level if prices pushed neither way."""
    colours = {"Short, in a short system": style.SHORT, "Long, in a long system": style.LONG}
    names = ["short_penalty_when_short_per_mwh", "long_penalty_when_long_per_mwh"]
    rows = pd.DataFrame(
        [
            (
                span.window.label
                + (" (part)" if span.share_with("short_penalty_per_mwh") < 0.95 else ""),
                *span.metrics[names],
            )
            for span in (*reversed(data.earlier), data.now)
        ],
        columns=["Window", *colours],
    ).dropna()
    short, long = data.metrics[names]
    dear, cheap = ("short", "long") if short > long else ("long", "short")
    ratio = findings.penalty_ratio(data.metrics)
    more = f"{ratio} times as much as" if ratio else "more than"
    title = f"Being {dear} in a {dear} system cost {more} being {cheap} in a {cheap} one"
    if ratio == "1.0" or short == long:
        title = "Being short in a short system and long in a long one cost about the same"
    elif data.metrics["balanced_incentive"] == "neutral":
        title += ", which is within the swings from day to day"
    description = (
        "Mean penalty against the exchange price. Level bars would push parties neither way."
    )
    return charts.ranked_bars(title, description, rows, colours, data.money.unit)


def _figures(data: MarketData) -> Table:
    m, money = data.metrics, data.money

    def row(label: str, name: str, show: Callable[[float], str], unit: str = "") -> list[str]:
        ends = (m.get(f"{name}_{end}{unit}") for end in ("low", "high"))
        return [label, show(m[name + unit]), interval(*map(show, ends))]

    def index(value: float) -> str:
        return number(value, 2)

    rows = [
        row(
            "Asymmetry of the system's two sides (below 0, being short is dearer)",
            "directional_asymmetry",
            index,
        ),
        row("Time the system was short", "short_share", percent),
        row(
            f"Gain from leaning short; below 0, leaning long gains ({money.unit})",
            "short_gain",
            money,
            "_per_mwh",
        ),
    ]
    note = ""
    if m["is_single_price"]:
        among = ", of the time not in balance" if findings.is_often_balanced(m) else ""
        label = f"Time short at which neither lean gains{among}"
        rows.append(row(label, "break_even_short_share", percent))
    else:
        note = (
            "The first asymmetry counts only imbalances on the system's side. The last counts every"
            " period, so it also reflects how often the system was on each side, and what easing"
            " the imbalance paid. The two can differ in sign."
        )
        rows += [
            row(
                f"Penalty for being short, over all periods ({money.unit})",
                "mean_short_penalty",
                money,
                "_per_mwh",
            ),
            row(
                f"Penalty for being long, over all periods ({money.unit})",
                "mean_long_penalty",
                money,
                "_per_mwh",
            ),
            row("Asymmetry of those, over all periods", "asymmetry", index),
        ]
    return Table(
        "What leaning gained",
        ["", "Value", "95% interval"],
        [each for each in rows if each[1] != ABSENT],
        note,
    )


def _shares(data: MarketData) -> Iterator[Chart]:
    m, label, name = data.metrics, "At which neither lean gains", "break_even_short_share"
    if (
        not (m["is_single_price"] and is_known(m[name] + m["short_share"]))
        or data.months[name].count() < 2
        or findings.is_often_balanced(m)  # the two shares would then be of different wholes
    ):
        return
    columns = {"Observed": "short_share", label: name}
    columns |= {f"Observed, {end}": f"short_share_{end}" for end in ("low", "high")}
    shares = pd.DataFrame({key: 100 * data.history[column] for key, column in columns.items()})
    yield charts.intervals(
        f"In {data.window.label} the system was short {percent(m['short_share'])} of the time;"
        f" neither lean would gain at {percent(m[name])}",
        "By month, with 95% intervals. When the system is short more often than that, leaning long"
        " gains, and otherwise leaning short.",
        shares.reset_index(),
        {"Observed": style.INK, label: style.OTHERS[0]},
        "Time short (%)",
    )


def _by_hour(data: MarketData) -> Chart:
    """After Paizs's Figure 3. Without activations throughout, the imbalance stands in."""
    periods, money = data.periods, data.money
    net_mwh = periods["upward_mwh"] - periods["downward_mwh"]
    is_regulation = net_mwh.notna().mean() > 0.9
    columns = {
        "net": net_mwh if is_regulation else periods["system_imbalance_mwh"],
        "Short penalty": periods["short_penalty_per_mwh"],
        "Long penalty": (
            periods["long_penalty_per_mwh"].where(
                pd.Series(not data.metrics["is_single_price"], periods.index)
            )
        ),
    }
    hourly = data.by_hour(pd.DataFrame(columns))
    net = hourly.pop("net")
    names = ("Energy added", "Energy taken off") if is_regulation else ("Net short", "Net long")
    hourly[names[0]], hourly[names[1]] = net.where(net > 0), net.where(net <= 0)
    panels = [Panel(money.unit, _PENALTIES)]
    description = "Mean penalty by time of day"
    volume = "net balancing energy" if is_regulation else "system imbalance"
    if net.count():
        panels.append(
            Panel("MWh", dict(zip(names, _PENALTIES.values(), strict=True)), is_bars=True)
        )
        description += f", above the mean {volume} per period"
    penalty = hourly["Short penalty"]
    title = f"Being short cost most in the hour from {hour_name(penalty.idxmax())}"
    if cheaper_count := (penalty < 0).sum():
        title += f", and beat the exchange in {cheaper_count} of {penalty.count()} hours"
    return charts.series(title, f"{description}.", hourly.reset_index(), *panels)
