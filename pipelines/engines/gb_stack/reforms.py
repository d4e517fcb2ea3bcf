"""What the papers of 2002 expected of P78 and of one price, beside what the data shows."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from analytics.support.wording import listed
from reports.history.data import History
from reports.history.measures import MEASURES
from reports.model import Block, Table, Text
from reports.words.numbers import is_known, percent

_P78_DAY, _SINGLE_PRICE_DAY = pd.Timestamp(2003, 3, 11), pd.Timestamp(2015, 11, 5)
_NO_DIRECTION = "Cannot be tested: the system's direction is known for too little of those years."


def expected_and_seen(history: History) -> Iterator[Block]:
    for day, assess in (_P78_DAY, _p78), (_SINGLE_PRICE_DAY, _single_price):
        rows = history.rule_changes[history.rule_changes["first_date"] == day].set_index("metric")
        if len(rows):
            yield from assess(history, rows)


def _seen(history: History, rows: pd.DataFrame, metric: str, otherwise: str) -> str:
    row, measure = rows.loc[metric], MEASURES[metric]
    if is_known(row["reason"]):
        return otherwise
    before, after = (
        measure.with_unit(row[f"value_{end}"], history.money) for end in ("before", "after")
    )
    return f"{measure.title} went from {before} to {after}."


def _p78(history: History, rows: pd.DataFrame) -> Iterator[Block]:
    seen = partial(_seen, history, rows)
    yield Text(
        "Modification P78 took effect on 11 March 2003. From then a party whose imbalance eased"
        " the system's settled at the exchange price, and no longer at a price from the operator's"
        " own actions. In 2002 National Grid and Campbell Carr each worked out what that would do."
        " Their expectations are about the system's imbalance and the exchange price, so imbalance"
        " prices alone can neither confirm nor refute them."
    )
    no_exchange = "Cannot be tested: too few exchange prices are loaded for those years."
    yield Table(
        "P78: the year from 11 March 2003 against the year before",
        ["Expected", "Seen"],
        [
            [
                "Campbell Carr: with one price moved to the exchange price, the spread is smaller.",
                seen("mean_spread_per_mwh", "Too few prices are loaded to say.")
                + " A narrower gap follows from the rule itself, and says nothing of behaviour.",
            ],
            [
                "National Grid: suppliers have less reason to over-contract. At the prices of April"
                " 2002, their best chance of being short rises from 26% to 72%.",
                seen("asymmetry", no_exchange),
            ],
            [
                "National Grid: the system, which had been short 15% of the time, moves towards"
                " balance, but is unlikely to be driven short.",
                seen("short_share", _NO_DIRECTION) + _later_under_p78(history),
            ],
            [
                "Campbell Carr: generators may ask more to sell ahead, though less so than under"
                " one price, which leaves the system longer than one price would. The equilibrium"
                " need not be stable.",
                "Cannot be tested: it needs exchange prices and generators' offers, and there was"
                " no single price to compare with. " + seen("relative_volatility", ""),
            ],
        ],
        "",
        (0, 1),
    )


def _later_under_p78(history: History) -> str:
    shares = history.months["short_share"].dropna()
    later = shares[
        (shares.index > _P78_DAY + pd.DateOffset(years=1))
        & (shares.index < _SINGLE_PRICE_DAY.replace(day=1))
    ]
    if later.empty:
        return ""
    months = listed(dict.fromkeys(f"{month:%B %Y}" for month in later.index[[0, -1]]))
    when = f"In {months}" if len(later) == 1 else f"In {len(later)} months between {months}"
    return (
        f" {when}, still under P78, it was short {later.mean():.1%} of the time, but much else had"
        " changed by then."
    )


def _single_price(history: History, rows: pd.DataFrame) -> Iterator[Block]:
    seen = partial(_seen, history, rows)
    yield Text(
        "One price came on 5 November 2015. It is the design that the same papers studied in 2002"
        " as modification P74, though they set it against the rules of 2002, and not against P78."
        " On the same day the price began to come from the dearest 50 MWh, and no longer 500, so"
        " what followed cannot be put down to one price alone."
    )
    yield Table(
        "One price: the year from 5 November 2015 against the year before",
        ["Expected", "Seen"],
        [
            [
                "National Grid: the market, which was long, becomes less so. Campbell Carr: it"
                " steadies near balance, since generators gain more by offering than by spilling.",
                seen("short_share", _NO_DIRECTION) + _towards_balance(rows.loc["short_share"]),
            ],
            [
                "Both: parties stop aiming at their own balance, and lean to whichever side pays,"
                " until the system has moved so far that it no longer does.",
                _against_break_even(rows),
            ],
            [
                "National Grid: prices are less stable.",
                seen("relative_volatility", "Too few prices are loaded to say.")
                + " A price from fewer MWh would swing more in any case.",
            ],
            [
                "Campbell Carr: generators ask more to sell ahead, since spilling pays better.",
                "Cannot be tested: it needs generators' offers and costs.",
            ],
        ],
        "",
        (0, 1),
    )


def _towards_balance(share: pd.Series) -> str:
    if is_known(share["reason"]):
        return ""
    if abs(share["value_after"] - 0.5) < abs(share["value_before"] - 0.5):
        return " That is towards balance, as expected."
    return " That is away from balance, and the opposite of what was expected."


def _against_break_even(rows: pd.DataFrame) -> str:
    asymmetry, share = rows.loc["directional_asymmetry"], rows.loc["short_share"]
    if is_known(share["reason"]) or not is_known(asymmetry["value_before"]):
        return "Cannot be tested: it needs the system's direction and exchange prices."
    break_even = (1 + asymmetry["value_before"]) / 2  # b / (a + b), from (b - a) / (a + b)
    pays = "long" if share["value_before"] > break_even else "short"
    went = "long" if share["value_after"] < share["value_before"] else "short"
    return (
        "Under one price and the penalties of the year before, neither lean would gain with the"
        f" system short {percent(break_even)} of the time. It had been short"
        f" {percent(share['value_before'])}, so leaning {pays} stood to pay, and the system moved"
        f" {'that' if pays == went else 'the other'} way."
    )
