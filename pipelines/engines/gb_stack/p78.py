"""What National Grid and Campbell Carr expected of modification P78, beside what the data shows."""

from collections.abc import Iterator

import pandas as pd

from reports.history.data import History
from reports.history.measures import MEASURES
from reports.model import Block, Table, Text
from reports.words import is_known, listed

_P78_DAY, _SINGLE_PRICE_DAY = pd.Timestamp(2003, 3, 11), pd.Timestamp(2015, 11, 5)


def expected_and_seen(history: History) -> Iterator[Block]:
    rows = history.rule_changes[history.rule_changes["first_date"] == _P78_DAY].set_index("metric")
    if rows.empty:
        return

    def seen(metric: str, otherwise: str) -> str:
        row, measure = rows.loc[metric], MEASURES[metric]
        if is_known(row["reason"]):
            return otherwise
        before, after = (
            measure.with_unit(row[f"value_{end}"], history.money) for end in ("before", "after")
        )
        return f"{measure.title} went from {before} to {after}."

    yield Text(
        "Modification P78 took effect on 11 March 2003. From then a party whose imbalance eased"
        " the system's settled at the exchange price, and no longer at a price from the operator's"
        " own actions. In 2002 National Grid and Campbell Carr each worked out what that would do."
        " Their expectations are about the system's imbalance and the exchange price, so imbalance"
        " prices alone can neither confirm nor refute them."
    )
    no_imbalance = "Cannot be tested: too few system imbalances are loaded for those years."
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
                seen("short_share", no_imbalance) + _later_under_p78(history),
            ],
            [
                "Campbell Carr: generators may ask more to sell ahead, though less so than under"
                " one price, which leaves the system longer than one price would. The equilibrium"
                " need not be stable.",
                "Cannot be tested: it needs exchange prices and generators' offers, and there was"
                " no"
                " single price to compare with. " + seen("relative_volatility", ""),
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
