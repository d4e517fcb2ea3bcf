"""What mattered in a window. Each candidate finding has a size, and the largest lead page one.

Sizes share a scale on which 1 is worth a headline. Each sentence is made from the report's figures.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from analytics.sums import net_imbalance_costs
from analytics.support.windows import long_date
from analytics.support.wording import sentence
from reports import weighted
from reports.market.data import MarketData, Span
from reports.words import findings
from reports.words.numbers import is_known, percent

NOTABLE = 1.0
# What it takes for each kind of finding to reach a size of 1.
_EVENT_COST_SHARE, _EVENT_PRICE_EFFECT = 0.1, 0.05
_ASYMMETRY, _LEAN_POINTS = 0.3, 0.15
_PRICE_CHANGE, _COST_CHANGE, _MONTHLY_RANGE, _RELATIVE_SPREAD = 0.5, 0.75, 0.8, 0.4
_MOST_FOR_A_CHANGE = 1.8  # a change has no ceiling, and would otherwise always lead in a crisis
_LEAST_MONTHS_FOR_A_RECORD = 12


@dataclass(frozen=True)
class Finding:
    kind: Literal["event", "push", "record", "money", "change", "rules", "data", "prices"]
    size: float
    headline: str
    text: str


def ranked(data: MarketData) -> list[Finding]:
    makers = (_rules, _gaps, _event, _push_and_lean, _record, _money, _change, _prices)
    return sorted((each for make in makers for each in make(data)), key=lambda each: -each.size)


def _rules(data: MarketData) -> Iterator[Finding]:
    if data.rule_breaks:
        text = " ".join(each.sentence for each in data.rule_breaks)
        yield Finding("rules", 9, "The published prices no longer fit the rules that we know", text)
    for day, name, description in data.new_regimes:
        when = f"The pricing rules changed on {long_date(day)}"
        yield Finding("rules", 2.2, when, f"{when}, to \u201c{name}\u201d. {description}".strip())


def _gaps(data: MarketData) -> Iterator[Finding]:
    priced, kind = data.now.share_with("spread_per_mwh"), data.window.kind
    if data.now.is_partial:
        yield Finding(
            "data",
            3 * (1 - priced),
            f"Prices are loaded for only {percent(priced)} of the {kind}",
            f"Partial {kind}: both prices are loaded for {percent(priced)} of it. The figures"
            " describe those periods only.",
        )


def _event(data: MarketData) -> Iterator[Finding]:
    """The greatest, by its weight in this window, which may be longer than its month."""
    events, m, money = data.events, data.metrics, data.money
    if events.empty or data.window.kind == "day":
        return
    effects = events["mean_short_price_per_mwh"] - events["mean_short_price_without_per_mwh"]
    month_count = data.periods["settlement_date"].dt.month.nunique()
    level = data.periods["short_price_per_mwh"].abs().mean()
    costs = events["net_imbalance_cost"].where(events["cost_share"].notna())
    sizes = np.fmax(
        costs / (abs(m["net_imbalance_cost"]) or np.nan) / _EVENT_COST_SHARE,
        effects.abs() / month_count / level / _EVENT_PRICE_EFFECT,
    )
    event = events.loc[sizes.idxmax()]
    day, peak = event["settlement_date"], money.with_unit(event["peak_price_per_mwh"])
    moved = (
        "reached" if event["peak_price_per_mwh"] > event["mean_short_price_per_mwh"] else "fell to"
    )
    month = "the month" if data.window.kind == "month" else f"{day:%B}"
    text = f"{day.day} {day:%B} stood out: that day's price {moved} {peak}"
    periods = data.periods
    is_peak = (periods["settlement_date"] == day) & (
        periods["settlement_period"] == event["peak_period"]
    )
    at = periods[is_peak].iloc[0]
    text += f", at {at['local_hour']:02}:{at['start_utc']:%M} local time."
    if is_known(event["cost_share"]):
        text += f" That one day was {percent(event['cost_share'])} of {month}'s net imbalance cost."
    text += (
        f" Without it, the mean {data.price_name} for {month} would be"
        f" {money(event['mean_short_price_without_per_mwh'])}, not"
        f" {money(event['mean_short_price_per_mwh'])}"
    )
    if is_known(premium := event["mean_short_penalty_per_mwh"]):
        without = money(event["mean_short_penalty_without_per_mwh"], signed=True)
        actual = money(premium, signed=True)
        text += f". Its mean gap to the exchange price would be {without}, not {actual}"
    text += "."
    if len(events) > 1:
        text += f" In all, {len(events)} days stood out in their month."
    highest = periods.loc[periods["short_price_per_mwh"].idxmax()]
    if (
        highest["short_price_per_mwh"]
        > periods["short_price_per_mwh"][periods["settlement_date"] == day].max()
        and moved == "reached"
    ):
        other = highest["settlement_date"]
        text += (
            f" A single period was dearer still, at {money(highest['short_price_per_mwh'])} on"
            f" {other.day} {other:%B}, but that day weighed less."
        )
    role = "made the month" if data.window.kind == "month" else "stood out"
    headline = f"{day.day} {day:%B} {role}: the price {moved} {peak}"
    # An event always earns its paragraph, if not the headline.
    yield Finding("event", max(sizes.max(), 0.9), headline, text)


def _push_and_lean(data: MarketData) -> Iterator[Finding]:
    m, money = data.metrics, data.money
    sentences = [*findings.push(m, money), findings.position(m)]
    sentences += [*findings.overall_penalties(m, money), findings.incentive(m, money)]
    text = " ".join([*sentences, *findings.disagreement(m)])
    push, lean = m["balanced_incentive"], m["system_position"]
    is_pushed, is_leaning = (
        is_known(word) and word[:4] in ("over", "unde") for word in (push, lean)
    )
    share = m["short_share"]
    usual = "short" if share > m["long_share"] else "long"
    time = f"the system was {usual} {m[f'{usual}_share']:.0%} of the time"
    size, headline = 0.0, ""
    if is_pushed:
        dear, cheap = ("short", "long") if push == "over_contract" else ("long", "short")
        ratio = findings.penalty_ratio(m)
        more = f"{ratio} times as much as" if ratio else "far more than"
        headline = f"Being {dear} in a {dear} system cost {more} being {cheap} in a {cheap} one"
        headline += f", and {time}"
        size = np.nan_to_num(abs(m["directional_asymmetry"]), nan=0.6) / _ASYMMETRY
        size += 0.5 * is_leaning
    elif is_leaning:
        headline = f"Parties leaned {findings.side(lean)}: {time}"
        size = abs(share - 0.5) / _LEAN_POINTS
    yield Finding("push", size, headline, text)


def _record(data: MarketData) -> Iterator[Finding]:
    """A month of the window against every whole month before it."""
    months, money = data.all_months[~data.all_months["is_partial"]].set_index("month"), data.money
    kinds = [
        ("mean_short_price_per_mwh", f"mean {data.price_name}", money.with_unit, (1, -1)),
        ("short_price_sd_per_mwh", "volatility", money.with_unit, (1,)),
        ("short_share", "share of time with a short system", percent, (1, -1)),
    ]
    found = []
    for name, what, show, signs in kinds:
        for sign in signs:
            values = sign * months[name].dropna()
            own = values[values.index >= pd.Timestamp(data.window.first_day)]
            earlier = values[values.index < pd.Timestamp(data.window.first_day)]
            if (
                data.window.kind == "day"
                or own.empty
                or len(earlier) < _LEAST_MONTHS_FOR_A_RECORD
                or own.max() <= earlier.max()
            ):
                continue
            month, rival = own.idxmax(), earlier.idxmax()
            end = "highest" if sign > 0 else "lowest"
            headline = (
                f"{month:%B %Y} had the {end} {what} of the {len(values)} whole months on record"
            )
            text = (
                f"{headline}, at {show(sign * own.max())}. Before this {data.window.kind}, the"
                f" {end} was {show(sign * earlier.max())}, in {rival:%B %Y}."
            )
            size = 1 + 0.2 * np.log2(len(earlier) / _LEAST_MONTHS_FOR_A_RECORD)
            found.append(Finding("record", size, headline, text))
    yield from found[:1]


def _yardstick(data: MarketData) -> Span | None:
    """The same window a year earlier, since seasons matter, or else the one before."""
    whole = [span for span in data.earlier if not span.is_partial]
    return whole[-1] if whole else None


def _money(data: MarketData) -> Iterator[Finding]:
    cost, then, size = data.metrics["net_imbalance_cost"], _yardstick(data), 0.6
    if not is_known(cost):
        return
    text = (
        f"Parties together paid {data.money.total(abs(cost))} {'more' if cost >= 0 else 'less'} for"
        " their net imbalance than they would have at the exchange price."
    )
    headline = f"Imbalances cost parties {data.money.total(cost)} beyond the exchange price"
    if (share := _costed_share(data.now)) < 0.95:
        text += f" That covers {percent(share)} of the {data.window.kind}."
    elif then and _costed_share(then) >= 0.95 and min(cost, then.metrics["net_imbalance_cost"]) > 0:
        before = then.metrics["net_imbalance_cost"]
        text += f" In {then.window.label} it was {data.money.total(before)}."
        headline += f", against {data.money.total(before)} in {then.window.label}"
        size = np.clip(abs(cost / before - 1) / _COST_CHANGE, size, _MOST_FOR_A_CHANGE)
    if not data.metrics["is_single_price"]:
        text += " Parties whose imbalances cancelled each other paid the spread on top."
    yield Finding("money", size, headline, text)


def _costed_share(span: Span) -> float:
    is_costed = net_imbalance_costs(span.periods).notna()
    return float(span.periods["minutes"][is_costed].sum() / span.minutes)


def _change(data: MarketData) -> Iterator[Finding]:
    if not (span := _yardstick(data)):
        return
    now, then, money = data.metrics, span.metrics, data.money
    moves = []
    for name, what, show, unit_size in (
        (
            "mean_short_price_per_mwh",
            f"the mean {data.price_name}",
            money.with_unit,
            _PRICE_CHANGE * span.periods["short_price_per_mwh"].abs().mean(),
        ),
        ("short_share", "the time that the system was short", percent, _LEAN_POINTS),
    ):
        if (
            is_known(change := now[name] - then[name])
            and unit_size
            and show(now[name]) != show(then[name])
        ):
            verb = "rose" if change > 0 else "fell"
            words = f"{what} {verb} from {show(then[name])} to {show(now[name])}"
            moves.append((min(abs(change) / unit_size, _MOST_FOR_A_CHANGE), words))
    if moves:
        size, words = max(moves)
        lead = f"Against {span.window.label},"
        text = f"{lead} {', and '.join(words for _, words in sorted(moves, reverse=True))}."
        yield Finding("change", size, f"{lead} {words}", text)


def _prices(data: MarketData) -> Iterator[Finding]:
    """The level is always told. It leads if the spread was wide, or the months far apart."""
    m, money, periods = data.metrics, data.money, data.periods
    if not m["priced_period_count"]:
        return
    mean = money.with_unit(m["mean_short_price_per_mwh"])
    if m["is_single_price"]:
        size, text = 0.0, f"the single imbalance price averaged {mean}"
    else:
        size = m["relative_spread"] / _RELATIVE_SPREAD
        text = (
            f"short parties paid {mean} on average and long parties were paid"
            f" {money(m['mean_long_price_per_mwh'])}, a spread of {money(m['mean_spread_per_mwh'])}"
        )
    headline, text = sentence(text)[:-1], sentence(text)
    if is_known(reference := m["mean_reference_price_per_mwh"]):
        is_whole = m["compared_period_count"] >= 0.99 * m["priced_period_count"]
        where = "" if is_whole else ", where loaded,"
        text += f" The exchange price{where} averaged {money(reference)}."
    prices = periods["short_price_per_mwh"]
    monthly = weighted.mean(
        prices, periods["minutes"], periods["settlement_date"].dt.month_name()
    ).dropna()
    if len(monthly) > 2 and monthly.max() > monthly.min():
        swing = (
            f"The mean {data.price_name} ran from {money(monthly.min())} in {monthly.idxmin()} to"
            f" {money.with_unit(monthly.max())} in {monthly.idxmax()}"
        )
        text += f" {swing}."
        if (reach := (monthly.max() - monthly.min()) / prices.abs().mean() / _MONTHLY_RANGE) > size:
            size, headline = reach, swing
    yield Finding("prices", min(size, 1.4), headline, text)
