"""Spreads, asymmetry, and the position that prices rewarded against the one observed."""

from collections.abc import Iterator

import pandas as pd

from analytics.metrics import window_metrics
from reports import charts, findings, special_charts, style
from reports.charts import Panel
from reports.market.data import MarketData, hour_name
from reports.model import Block, Chart, Table, Text, missing
from reports.words import ABSENT, interval, is_known, number, percent, sentence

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
    yield _figures(data)
    if data.window.kind != "day":
        yield from _shares(data)
        yield from _surface(data)
        yield _by_hour(data)


def _figures(data: MarketData) -> Table:
    m, money = data.metrics, data.money

    def shares(name: str) -> str:
        return interval(percent(m[f"{name}_low"]), percent(m[f"{name}_high"]))

    gain = interval(money(m["short_gain_low_per_mwh"]), money(m["short_gain_high_per_mwh"]))
    rows = [
        [
            f"Short penalty while the system was short ({money.unit})",
            money(m["short_penalty_when_short_per_mwh"]),
            "",
        ],
        [
            f"Long penalty while the system was long ({money.unit})",
            money(m["long_penalty_when_long_per_mwh"]),
            "",
        ],
        [
            "Asymmetry of those two (- is a dearer short system)",
            number(m["directional_asymmetry"], 2),
            interval(*(number(m[f"directional_asymmetry_{end}"], 2) for end in ("low", "high"))),
        ],
        [f"Gain from leaning short ({money.unit})", money(m["short_gain_per_mwh"]), gain],
        ["Asymmetry of the penalties (+ rewards under-contracting)", number(m["asymmetry"], 2), ""],
        [
            "A supplier's optimal chance of being short",
            percent(m["optimal_short_probability"]),
            shares("optimal_short_probability"),
        ],
        [
            "Its optimal offset (forecast-error deviations, - is under-contracting)",
            number(m["optimal_offset_sds"], 2),
            "",
        ],
        ["Time the system was short", percent(m["short_share"]), shares("short_share")],
        ["Short share at which leaning gains nothing", percent(m["break_even_short_share"]), ""],
        [
            f"Offset implied for each of {data.now.assumptions.party_count} equal parties",
            number(m["implied_party_offset_sds"], 2),
            "",
        ],
    ]
    reasons = [
        m["optimum_reason"],
        m["break_even_reason"]
        and f"there is no break-even share, because {m['break_even_reason']}",
    ]
    note = " ".join(sentence(reason) for reason in reasons if isinstance(reason, str))
    return Table(
        "What leaning gained",
        ["", "Value", "95% interval"],
        [row for row in rows if row[1] != ABSENT],
        note,
    )


def _shares(data: MarketData) -> Iterator[Chart]:
    """Under one price there is no optimum, so the break-even share is the yardstick."""
    m = data.metrics
    has_optimum = is_known(m["optimal_short_probability"])
    label, name = (
        ("Optimal for a supplier", "optimal_short_probability")
        if has_optimum
        else ("Break-even", "break_even_short_share")
    )
    if not is_known(m[name] + m["short_share"]) or data.months[name].count() < 2:
        return
    columns = {"Observed": "short_share", label: name}
    columns |= {
        f"{key}, {end}": f"{column}_{end}"
        for key, column in columns.items()
        for end in ("low", "high")
    }
    shares = pd.DataFrame(
        {
            key: 100 * data.history[column]
            for key, column in columns.items()
            if column in data.history
        }
    )
    yardstick = "a supplier's optimum" if has_optimum else "a break-even share"
    yield charts.intervals(
        f"In {data.window.label} the system was short {percent(m['short_share'])} of the time,"
        f" against {yardstick} of {percent(m[name])}",
        "By month, with 95% intervals. "
        + (
            "If parties lean alike, the system goes further from 50% than each does."
            if has_optimum
            else "Above the break-even share, it pays to lean long."
        ),
        shares.reset_index(),
        {"Observed": style.INK, label: style.OTHERS[0]},
        "Time short (%)",
    )


def _surface(data: MarketData) -> Iterator[Block]:
    m = data.metrics
    if is_known(m["optimal_offset_sds"]):
        penalties = m["mean_short_penalty_per_mwh"], m["mean_long_penalty_per_mwh"]
        title = (
            "At these penalties a supplier does best to be short"
            f" {percent(m['optimal_short_probability'])} of the time"
        )
        description = "The papers' probability surface, with the mean penalties placed on it."
    elif is_known(m["break_even_short_share"] + m["p78_short_probability"]):
        penalties = (
            m["short_penalty_when_short_per_mwh"] * m["short_share"],
            m["long_penalty_when_long_per_mwh"] * (1 - m["short_share"]),
        )
        title = (
            "Were only the system's own side penalised (P78), a supplier would do best to be short"
            f" {percent(m['p78_short_probability'])} of the time"
        )
        description = (
            f"{sentence(m['optimum_reason'])} So the papers' probability surface is shown with the "
            "penalties that P78 would have given at the same main prices."
        )
    else:
        yield Text(
            f"There is no point on the papers' probability surface: {m['optimum_reason']}.", "note"
        )
        return
    yield special_charts.probability_surface(
        title, description, penalties, data.window.label, data.money.unit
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
    hourly = (
        pd.DataFrame(columns)
        .groupby(periods["local_hour"].rename("Local hour"))
        .mean()
        .reindex(range(24))
    )
    net = hourly.pop("net")
    names = ("Net upward", "Net downward") if is_regulation else ("Net short", "Net long")
    hourly[names[0]], hourly[names[1]] = net.where(net > 0), net.where(net <= 0)
    panels = [Panel(money.unit, _PENALTIES)]
    description = "Mean penalty by time of day"
    if net.count():
        panels.append(
            Panel("MWh", dict(zip(names, _PENALTIES.values(), strict=True)), is_bars=True)
        )
        description += (
            f", above the mean {'regulation' if is_regulation else 'system imbalance'} per period"
        )
    penalty = hourly["Short penalty"]
    title = f"Being short cost most in the hour from {hour_name(penalty.idxmax())}"
    if cheaper_count := (penalty < 0).sum():
        title += f", and beat the exchange in {cheaper_count} of {penalty.count()} hours"
    return charts.series(title, f"{description}.", hourly.reset_index(), *panels)
