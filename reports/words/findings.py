"""A window's verdicts in plain sentences, and its headline figures. Several reports share them."""

from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from analytics.support.wording import counted
from reports.model import Table
from reports.words.basis import megawatts
from reports.words.numbers import ABSENT, Money, is_known, number, percent, verdict


def position(m: pd.Series) -> str:
    if not m["direction_period_count"]:
        return (
            "No system imbalance is loaded, so whether the market was long or short is not known."
        )
    long = f", long {percent(m['long_share'])}" if is_often_balanced(m) else ""
    facts = f"The system was short {percent(m['short_share'])} of the time{long}"
    if not is_known(mean_mw := m["mean_party_imbalance_mw"]):
        return f"{facts}. No imbalance volume is loaded, so the size of any lean is not known."
    is_as_published = megawatts(mean_mw) == megawatts(m["mean_system_imbalance_mw"])
    facts += (
        f", and {'' if is_as_published else 'the parties were '}on average {megawatts(mean_mw)}"
    )
    if m["imbalance_period_count"] < 0.95 * m["direction_period_count"]:
        facts += f" in the {counted(m['imbalance_period_count'], 'period')} with a volume"
    if not is_known(m["system_position"]):
        return f"{facts}. That is too few days to call it a lean."
    if m["system_position"] == "balanced":
        return f"{facts}: too little, given the swings from day to day, to call it a lean."
    return (
        f"{facts}: parties as a whole leaned {side(m['system_position'])}"
        f" ({verdict(m['system_position'])})."
    )


def side(word: str) -> str:
    """The side that a verdict of over- or under-contracting stands for."""
    return "long" if word.startswith("over") else "short"


def side_or_unclear(word: object) -> str:
    if not isinstance(word, str):
        return ABSENT
    return "unclear" if word in ("neutral", "balanced") else side(word)


def incentive(m: pd.Series, money: Money) -> str:
    gain = m["short_gain_per_mwh"]
    if not is_known(gain):
        return f"What prices rewarded is not known, because {m['incentive_reason']}."
    # The gain is told for the side that parties took, so that it answers whether that paid.
    way = side(m["system_position"]) if is_equilibrium(m) else "short" if gain >= 0 else "long"
    sign = 1 if way == "short" else -1
    low, high = sorted(sign * m[f"short_gain_{end}_per_mwh"] for end in ("low", "high"))
    facts = f"the mean gain from leaning {way} was {money.with_unit(sign * gain)}"
    if not is_known(m["incentive"]):
        return f"On these prices {facts}, but {m['incentive_reason']}."
    facts += f" (95% interval {money(low)} to {money(high)})"
    if is_equilibrium(m):
        return (
            f"Leaning further did not clearly pay: {facts}.{_break_even(m)} This is consistent with"
            " parties having followed the push of prices, though a shared forecast bias would look"
            " the same."
        )
    if m["incentive"] == "neutral":
        return f"Over all periods, neither lean clearly paid: {facts}."
    return f"Over all periods, prices rewarded {verdict(m['incentive'])}: {facts}."


def _break_even(m: pd.Series) -> str:
    """Under two prices the easing side's price counts too, so this share is not the whole story."""
    if not (m["is_single_price"] and is_known(share := m["break_even_short_share"])):
        return ""
    way = "more" if side(m["system_position"]) == "long" else "less"
    limit = f"{way} than {percent(share)} of {_when_unbalanced(m)}"
    return f" It can pay only while the system is short {limit}."


def is_often_balanced(m: pd.Series) -> bool:
    return bool(m["short_share"] + m["long_share"] < 0.99)


def _when_unbalanced(m: pd.Series) -> str:
    """A balanced period rewards neither lean, so the share that matters leaves those out."""
    if not is_often_balanced(m):
        return "the time"
    share = m["short_share"] / (m["short_share"] + m["long_share"])
    return f"the time that it is not in balance, and that share was {percent(share)}"


def push(m: pd.Series, money: Money) -> Iterator[str]:
    """Whether a short system cost more than a long one, which is asymmetry under any scheme."""
    a, b = m["short_penalty_when_short_per_mwh"], m["long_penalty_when_long_per_mwh"]
    if not is_known(m["directional_asymmetry"]):
        return
    facts = (
        f"Against the exchange price, being short in a short system cost {money.with_unit(a)}, and"
        f" being long in a long one {money(b)}"
    )
    if not is_known(m["balanced_incentive"]):
        yield f"{facts}."
    elif m["balanced_incentive"] == "neutral":
        yield f"{facts}: no clear difference, given the swings from day to day."
    else:
        times = f": one was {ratio} times the other" if (ratio := penalty_ratio(m)) else ""
        word = m["balanced_incentive"]
        yield f"{facts}{times}. That gap pushes parties to lean {side(word)}."


def penalty_ratio(m: pd.Series) -> str:
    """The dearer side's penalty over the other's. A ratio to almost nothing would mean little."""
    least, most = sorted(m[["short_penalty_when_short_per_mwh", "long_penalty_when_long_per_mwh"]])
    return number(most / least, 1) if least > 0.05 * most else ""


def is_equilibrium(m: pd.Series) -> bool:
    """A push, a lean the same way, and nothing left to gain by leaning further."""
    is_followed = f"{m['balanced_incentive']}ed" == m["system_position"]
    return bool(is_followed and m["incentive"] == "neutral")


def overall_penalties(m: pd.Series, money: Money) -> Iterator[str]:
    """Under two prices these decide the gain from leaning, and can point against the push."""
    short, long = m["mean_short_penalty_per_mwh"], m["mean_long_penalty_per_mwh"]
    if is_known(short) and not m["is_single_price"]:
        yield (
            f"Counting every period, whichever side the system was on, being short cost"
            f" {money(short)} and being long {money(long)}; a lean gains half of that gap."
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
    prices = {"Mean imbalance price": "mean_short_price_per_mwh"}
    if not all(m["is_single_price"] for m in columns.values()):
        prices = {
            "Mean short price": "mean_short_price_per_mwh",
            "Mean long price": "mean_long_price_per_mwh",
            "Spread": "mean_spread_per_mwh",
        }
    prices |= {
        "Mean exchange price": "mean_reference_price_per_mwh",
        "Penalty for being short in a short system": "short_penalty_when_short_per_mwh",
        "Penalty for being long in a long system": "long_penalty_when_long_per_mwh",
    }
    figures: dict[str, tuple[str, Callable[..., str]]] = {
        f"{label} ({money.unit})": (name, money) for label, name in prices.items()
    }
    figures |= {
        "Time the system was short": ("short_share", percent),
        "Net imbalance cost": ("net_imbalance_cost", money.total),
    }
    rows = [
        [label, *(show(m[name]) for m in columns.values())]
        for label, (name, show) in figures.items()
    ]
    return Table(title, ["", *columns], [row for row in rows if set(row[1:]) != {ABSENT}], note)


def after(opening: str, text: str) -> str:
    """A sentence that now follows some words such as "In 2023,"."""
    return f"{opening} {text[0].lower()}{text[1:]}"
