"""Which way prices pushed and parties leaned, in the few words that page one has room for."""

import numpy as np
import pandas as pd

from analytics.support.wording import sentence
from reports.model import Finding
from reports.words import findings
from reports.words.numbers import Money, is_known, rounded, whole_percent

SLIGHT_ASYMMETRY = 0.1
# What it takes to reach a size of 1.
_ASYMMETRY, LEAN_POINTS = 0.3, 0.15
_EVEN_POINTS = 0.05
NO_REASON = "Prices gave parties no clear reason to buy too much or too little."
BUYING = {"long": "too much", "short": "too little"}
_OTHER = {"long": "short", "short": "long"}
_ADDING_TO = {"short": "a shortfall", "long": "a surplus"}


def clear_side(verdict: object) -> str:
    """The side that a verdict names, or nothing if it is unclear or unknown."""
    side = findings.side_or_unclear(verdict)
    return side if side in _OTHER else ""


def lean_points(m: pd.Series) -> float:
    """How far the time short is from an even split. Time in balance counts for neither side."""
    return float(m["short_share"] - m["long_share"]) / 2


def size(m: pd.Series) -> float:
    is_leaning = bool(clear_side(m["system_position"]))
    if clear_side(m["balanced_incentive"]):
        asymmetry = np.nan_to_num(abs(m["directional_asymmetry"]), nan=0.6)
        return float(asymmetry / _ASYMMETRY + 0.5 * is_leaning)
    return abs(lean_points(m)) / LEAN_POINTS if is_leaning else 0.0


def headline(m: pd.Series) -> str:
    push, lean = clear_side(m["balanced_incentive"]), clear_side(m["system_position"])
    if not push:
        return f"The market leaned {lean}" if lean else "The market had no clear lean"
    text = f"Being {_OTHER[push]} {cost_more(m)} being {push}"
    if not lean:
        return text
    return f"{text}, {'and' if lean == push else 'yet'} the market leaned {lean}"


def cost_more(m: pd.Series) -> str:
    """How the worse side fared against the other, such as "cost far more than"."""
    if max(m["short_penalty_when_short_per_mwh"], m["long_penalty_when_long_per_mwh"]) <= 0:
        return "gained less than"
    ratio = findings.penalty_ratio(m)
    return "cost more than" if ratio and float(ratio) < 2 else "cost far more than"


def dearer(m: pd.Series) -> tuple[str, str]:
    """What it cost more to add to, and what less."""
    is_short = m["short_penalty_when_short_per_mwh"] > m["long_penalty_when_long_per_mwh"]
    dear = "short" if is_short else "long"
    return _ADDING_TO[dear], _ADDING_TO[_OTHER[dear]]


def finding(m: pd.Series, money: Money, section: str) -> Finding:
    if not m["direction_period_count"]:
        claim = "Which way the market leaned is not known."
        return Finding(claim, "No system imbalance is loaded.", section)
    push, paid = clear_side(m["balanced_incentive"]), clear_side(m["incentive"])
    if push:
        dear, cheap = dearer(m)
        ratio = findings.penalty_ratio(m)
        more = cost_more(m) if ratio in ("", "1.0") else f"cost {ratio} times as much as"
        is_slight = abs(m["directional_asymmetry"]) < SLIGHT_ASYMMETRY
        claim = f"Prices {'nudged' if is_slight else 'pushed'} parties {_to_buy(m, push)}."
        evidence = f"Adding to {dear} {more} adding to {cheap}, and {_position(m)}."
        if paid == _OTHER[push]:
            evidence += f" Over all periods, though, leaning {paid} paid."
        return Finding(claim, evidence, section)
    if paid:
        gain = money.rounded_price(abs(m["short_gain_per_mwh"]))
        evidence = f"Leaning {paid} gained {gain}, and {_position(m)}."
        return Finding(f"It paid parties {_to_buy(m, paid)}.", evidence, section)
    prices = "Neither side was consistently dearer. " if is_known(m["balanced_incentive"]) else ""
    return Finding(_claim_without_push(m), prices + sentence(_position(m)) + _doubt(m), section)


def _to_buy(m: pd.Series, side: str) -> str:
    """Such as "to buy too much, and they did"."""
    lean, text = clear_side(m["system_position"]), f"to buy {BUYING[side]}"
    if lean:
        return f"{text}, and they did" if lean == side else f"{text}, yet they did the opposite"
    return f"{text}, but they did not clearly follow" if is_known(m["system_position"]) else text


def _claim_without_push(m: pd.Series) -> str:
    is_push_known, is_lean_known = is_known(m["balanced_incentive"]), is_known(m["system_position"])
    if lean := clear_side(m["system_position"]):
        why = ", though prices gave no clear reason to" if is_push_known else ""
        return f"Parties bought {BUYING[lean]}{why}."
    if is_push_known:
        return NO_REASON
    return "Parties had no clear lean." if is_lean_known else "Whether parties leaned is not known."


def _doubt(m: pd.Series) -> str:
    """Why a system that was mostly on one side is not said to have leaned."""
    if clear_side(m["system_position"]) or abs(lean_points(m)) < _EVEN_POINTS:
        return ""
    if is_known(m["system_position"]):
        return " Days varied too much to call that a bias."
    if is_known(m["mean_party_imbalance_mw"]):
        return " A bias needs more days to show."
    return " No volumes are loaded to show a bias."


def _position(m: pd.Series) -> str:
    usual = "short" if lean_points(m) > 0 else "long"
    if clear_side(m["system_position"]) == _OTHER[usual]:
        # A few large imbalances outweighed many small ones, so the time would not show the lean.
        mean_mw = rounded(abs(m["mean_party_imbalance_mw"]))
        return f"parties were {mean_mw} MW {_OTHER[usual]} on average"
    if m["short_share"] + m["long_share"] == 0:
        return "the system was always in balance"
    text = f"the system was {usual} {whole_percent(m[f'{usual}_share'])} of the time"
    if findings.is_often_balanced(m):
        other = _OTHER[usual]
        text += f", {other} {whole_percent(m[f'{other}_share'])}, and otherwise in balance"
    return text
