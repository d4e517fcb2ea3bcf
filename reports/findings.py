"""A window's verdicts in plain sentences, and its headline figures. Several reports share them."""

from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from reports.model import Table
from reports.words import ABSENT, Money, is_known, number, percent, verdict


def position(m: pd.Series) -> str:
    if not m["imbalance_period_count"]:
        return (
            "No system imbalance is loaded, so whether the market was long or short is not known."
        )
    mean_mwh = m["mean_system_imbalance_mwh"]
    facts = (
        f"The system was short {percent(m['short_share'])} of the time, and on average "
        f"{number(abs(mean_mwh), 1)} MWh {'short' if mean_mwh > 0 else 'long'} per period"
    )
    if not is_known(m["system_position"]):
        return f"{facts}. That is too few days to call it a lean."
    if m["system_position"] == "balanced":
        return (
            f"{facts}: too little, given the swings from day to day, to call the market long or"
            " short."
        )
    return f"{facts}: parties as a whole were {verdict(m['system_position'])}."


def incentive(m: pd.Series, money: Money) -> str:
    gain = m["short_gain_per_mwh"]
    if not is_known(gain):
        return f"What prices rewarded is not known, because {m['incentive_reason']}."
    bounds = m["short_gain_low_per_mwh"], m["short_gain_high_per_mwh"]
    low, high = bounds if gain >= 0 else (-bounds[1], -bounds[0])
    facts = f"leaning {'short' if gain >= 0 else 'long'} gained {money.with_unit(abs(gain))}"
    if not is_known(m["incentive"]):
        return f"On these prices {facts}, but {m['incentive_reason']}."
    facts += f" (95% interval {money(low)} to {money(high)})"
    if is_equilibrium(m):
        level = m["break_even_short_share"]
        stop = (
            f" Leaning stops paying when the system is short {percent(level)} of the time."
            if is_known(level)
            else ""
        )
        return (
            "The lean is consistent with parties having followed the push of prices until little"
            " was left"
            f" to gain: {facts}.{stop}"
        )
    if m["incentive"] == "neutral":
        return f"Prices gave no clear reward for leaning either way: {facts}."
    return f"Prices rewarded {verdict(m['incentive'])}: {facts}."


def push(m: pd.Series, money: Money) -> Iterator[str]:
    """Whether a short system cost more than a long one, which is asymmetry under any scheme."""
    a, b = m["short_penalty_when_short_per_mwh"], m["long_penalty_when_long_per_mwh"]
    if not is_known(m["directional_asymmetry"]):
        return
    facts = (
        f"Against the exchange price, being short with the system cost {money.with_unit(a)} and"
        f" being long with it {money(b)}"
    )
    if not is_known(m["balanced_incentive"]):
        yield f"{facts}."
    elif m["balanced_incentive"] == "neutral":
        yield f"{facts}: no clear difference, given the swings from day to day."
    else:
        # A ratio to almost nothing would be large and mean little.
        is_sound = min(a, b) > 0.05 * max(a, b)
        times = (
            f", so one side cost {number(max(a, b) / min(a, b), 1)} times the other"
            if is_sound
            else ""
        )
        yield f"{facts}{times}. That is a push towards {verdict(m['balanced_incentive'])}."


def is_equilibrium(m: pd.Series) -> bool:
    """A push, a lean the same way, and nothing left to gain by leaning further."""
    is_followed = f"{m['balanced_incentive']}ed" == m["system_position"]
    return bool(is_followed and m["incentive"] == "neutral")


def cost(m: pd.Series, money: Money) -> Iterator[str]:
    total = m["net_imbalance_cost"]
    if is_known(total):
        least = "at least " if total > 0 and not m["is_single_price"] else ""
        yield (
            f"The system's net imbalance {'cost' if total >= 0 else 'earned'} parties"
            f" {least}{money.total(abs(total))} more than trading it at the exchange price would"
            " have."
        )


def disagreement(m: pd.Series) -> Iterator[str]:
    if m["is_position_against_incentive"]:
        yield (
            "The market leaned against what prices rewarded. Aversion to price spikes, a shared "
            "forecast bias or one large party's nominations could each cause that; these data "
            "cannot say which."
        )


def key_figures(
    title: str, columns: Mapping[str, pd.Series], money: Money, note: str = ""
) -> Table:
    """A column for each window's metrics. A row that none of them has is left out."""
    figures: dict[str, tuple[str, Callable[..., str]]] = {
        "Periods with prices": ("priced_period_count", number),
        "Time the system was short": ("short_share", percent),
        "Mean system imbalance (MWh, + is short)": (
            "mean_system_imbalance_mwh",
            lambda v: number(v, 1),
        ),
        f"Mean short price ({money.unit})": ("mean_short_price_per_mwh", money),
        f"Mean long price ({money.unit})": ("mean_long_price_per_mwh", money),
        f"Mean exchange price ({money.unit})": ("mean_reference_price_per_mwh", money),
        f"Spread ({money.unit})": ("mean_spread_per_mwh", money),
        f"Short penalty ({money.unit})": ("mean_short_penalty_per_mwh", money),
        f"Long penalty ({money.unit})": ("mean_long_penalty_per_mwh", money),
        f"Volatility of the short price ({money.unit})": ("short_price_sd_per_mwh", money),
        "Asymmetry by direction (- is a dearer short system)": (
            "directional_asymmetry",
            lambda v: number(v, 2),
        ),
        "Net imbalance cost": ("net_imbalance_cost", money.total),
        "A balanced system would reward": ("balanced_incentive", verdict),
        "Prices rewarded": ("incentive", verdict),
        "Parties' position": ("system_position", verdict),
    }
    rows = [
        [label, *(show(m[name]) for m in columns.values())]
        for label, (name, show) in figures.items()
    ]
    return Table(title, ["", *columns], [row for row in rows if set(row[1:]) != {ABSENT}], note)
