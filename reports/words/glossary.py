"""The terms that reports use. Each report explains those that it has used."""

import re
from collections.abc import Iterable, Mapping

from reports.model import Chart, PageOne, Section, Table, section

# Each term, with a pattern that finds it and its meaning.
_TERMS = {
    "Short, long": (
        "short",
        "A party is short when it used more, or produced less, than it had contracted, and long"
        " when the reverse. The system is short when the operator must buy energy on balance.",
    ),
    "Lean": (
        "lean",
        "A standing bias to one side. Leaning long is over-contracting: buying too much, or"
        " selling too little, for what is expected. Leaning short is under-contracting.",
    ),
    "Push": (
        "push|nudge",
        "The lean that prices would reward were the system short half the time. They push to the"
        " long side if adding to a shortfall costs clearly more than adding to a surplus.",
    ),
    "Exchange price": (
        "exchange price",
        "What the energy traded for beforehand: the day-ahead price, or in Great Britain the index"
        " of short-term trades.",
    ),
    "Penalty": (
        "penalt",
        "What an imbalance cost per MWh, against trading it at the exchange price. A negative"
        " penalty is a gain.",
    ),
    "Spread": ("spread", "The price that short parties pay, less the one that long parties get."),
    "Asymmetry": (
        "asymmetry",
        "The penalty for being long less that for being short, over their sum, from -1 to 1. At"
        " -0.5, being short costs three times as much.",
    ),
    "Net imbalance cost": (
        "net imbalance cost",
        "The parties' net imbalance times the penalty on its side, summed over periods: what"
        " parties together paid beyond the exchange price.",
    ),
    "Upward reserve": (
        "upward reserve",
        "The spare capacity that covers all but the rarest shortfalls of the parties together.",
    ),
    "Volatility": ("volatil", "The standard deviation of the price that short parties pay."),
    "Main price": ("main price", "The price for an imbalance on the same side as the system's."),
    "Band": (
        r"\bband\b",
        "A share of the main price that is added for short parties and taken off for long ones.",
    ),
    "Day-ahead bound": (
        "day-ahead bound",
        "Hungary's rule that the main price is at least the day-ahead price in a short system, and"
        " at most that in a long one.",
    ),
    "Stack": (
        "stack",
        "A period's accepted balancing actions in order of price. Offers add energy, and bids take"
        " it off.",
    ),
    "PAR": (
        r"\bpar\b",
        "Price average reference: how many of the dearest MWh are averaged to give Great Britain's"
        " price. PAR 1 is in effect a marginal price.",
    ),
    "Flagged": (
        "flagged",
        "Marked as taken for the network's sake, or as very brief. If dearer than every unflagged"
        " action, its own price is not used.",
    ),
    "Replacement price": (
        "replacement price",
        "What flagged volume is priced at instead: the dearest unflagged action left in the net"
        " imbalance, or the exchange price if there is none.",
    ),
    "Adjustment action": (
        "adjustment action",
        "A balancing trade that the operator made outside the balancing mechanism.",
    ),
    "Spilling": ("spill", "Generating more than was sold, and being paid the long price for it."),
    "P74, P78": (
        r"\bp7[48]\b",
        "Two British rule proposals of 2002. P74 was one price for all. Under P78, in force from"
        " 2003 to 2015, a party that eased the system's imbalance settled at the exchange price.",
    ),
}


def glossary(
    page: PageOne, sections: Iterable[Section], more: Mapping[str, tuple[str, str]] | None = None
) -> Section:
    blocks = [page.chart, *(block for each in sections for block in each.blocks)]
    texts = [(b.title, b.description, b.note) if isinstance(b, Chart) else b for b in blocks]
    used = str([page.headline, page.findings, page.figures, texts]).lower()
    terms = _TERMS | dict(more or {})
    rows = [[term, text] for term, (pattern, text) in terms.items() if re.search(pattern, used)]
    return section("Glossary", [Table("", ["Term", "Meaning"], rows, "", (0, 1))])
