"""Each rule change, assessed in words. They say what followed it, never what it caused."""

from collections.abc import Iterator

import pandas as pd

from analytics.rule_changes import LEAST_COMPARISONS
from analytics.support.windows import long_date
from analytics.support.wording import listed, sentence
from analytics.trends import least_coverage
from reports.history.data import History
from reports.history.measures import MEASURES
from reports.model import Block, Table, Text, missing
from reports.words.numbers import ABSENT, Money, is_known, number, percent

# In the order in which they are worth a sentence. Price levels follow fuel costs, so are left out.
_TOLD = (
    "mean_spread_per_mwh",
    "short_share",
    "directional_asymmetry",
    "relative_volatility",
    "relative_spread",
)


def _money(history: History, rows: pd.DataFrame) -> Money:
    currency = rows["currency"].iloc[0]
    return history.money if currency == history.money.currency else Money(currency)


def _title(number: int, rows: pd.DataFrame) -> str:
    change = rows.iloc[0]
    return (
        f"Change {number}, {long_date(change['first_date'])}, to"
        f" \u201c{change['regime_after']}\u201d"
    )


def _move(metric: str, row: pd.Series, money: Money) -> str:
    measure, before, after = MEASURES[metric], row["value_before"], row["value_after"]
    if measure.show(before, money) == measure.show(after, money):
        return f"{measure.name} stayed at {measure.with_unit(after, money)}"
    return (
        f"{measure.name} {'rose' if after > before else 'fell'} from {measure.show(before, money)}"
        f" to {measure.with_unit(after, money)}"
    )


def _rank(row: pd.Series) -> str:
    if not is_known(row["is_unusual"]):
        return ""
    count = f"{number(row['as_far_count'])} of {number(row['comparison_count'])}"
    return f" ({'unusual: ' if row['is_unusual'] else ''}{count} other moves were as large)"


def _told(rows: pd.DataFrame) -> pd.DataFrame:
    """The figures that could be compared, with the unusual ones first."""
    compared = rows.loc[list(_TOLD)].loc[lambda each: each["reason"].isna()]
    if _has_one_price_after(rows):  # the spread's fall is then the rule itself, and not its effect
        compared = compared.drop(["mean_spread_per_mwh", "relative_spread"], errors="ignore")
    is_unusual = compared["is_unusual"].fillna(False).astype(bool)
    return pd.concat([compared[is_unusual], compared[~is_unusual]])


def headlines(history: History) -> Iterator[str]:
    for number_on_charts, rows in history.changes():
        told, title = _told(rows), _title(number_on_charts, rows)
        if told.empty:
            yield f"{title}: too little is loaded to compare the years around it."
            continue
        money, leading = _money(history, rows), told.head(2)
        moves = [f"{_move(metric, row, money)}{_rank(row)}" for metric, row in leading.iterrows()]
        text = f"{title}: {listed(moves)}."
        if is_known(rows["caveat"].iloc[0]):
            text += " Something else changed in those years too."
        yield text


def blocks(history: History) -> Iterator[Block]:
    if history.rule_changes.empty:
        yield missing("No change of rules is known within the data of these years.")
        return
    yield Text(
        "Each change is judged by the 12 months from it against the 12 before, so that seasons"
        " cancel. The same comparison is made at every other month's start with no rule change"
        " within a year. A move is called unusual if hardly any of those is as large, and it"
        " stands clear of their trend. They overlap, so their count is no probability. Fuel"
        " prices, weather and the plant mix changed too: a move that follows a rule change is not"
        " shown to come from it."
    )
    for number_on_charts, rows in history.changes():
        money = _money(history, rows)
        yield Text(_assessment(history, number_on_charts, rows))
        if rows["reason"].isna().any():
            yield _table(number_on_charts, rows, money)


def _assessment(history: History, number_on_charts: int, rows: pd.DataFrame) -> str:
    told, change, money = _told(rows), rows.iloc[0], _money(history, rows)
    parts = [f"{_title(number_on_charts, rows)}, from \u201c{change['regime_before']}\u201d."]
    parts += filter(None, [history.regime_descriptions.get(change["regime_after"])])
    if told.empty:
        parts.append(f"Nothing can be compared: {rows['reason'][_TOLD[0]]}.")
    else:
        moves = [_move(metric, row, money) for metric, row in told.head(3).iterrows()]
        parts.append(sentence(f"in the year after it, {listed(moves)}"))
        parts.append(_standing(rows[rows["reason"].isna()]))
        if _has_one_price_after(rows):
            parts.append("With one price, the spread is 0 by definition.")
    if is_known(change["caveat"]):
        parts.append(f"Within these two years, {change['caveat']}.")
    return " ".join(parts)


def _standing(compared: pd.DataFrame) -> str:
    ranked = compared["is_unusual"].dropna()
    if ranked.empty:
        return (
            f"There are under {LEAST_COMPARISONS} other comparisons, so whether these moves are"
            " unusual is not known."
        )
    unusual = [MEASURES[metric].name for metric, is_unusual in ranked.items() if is_unusual]
    if not unusual:
        return "No move that can be ranked stands clear of the usual swings between years."
    return f"Against other years, the move is unusual for {listed(unusual)}."


def _has_one_price_after(rows: pd.DataFrame) -> bool:
    spread = rows.loc["relative_spread"]
    return bool(not is_known(spread["reason"]) and abs(spread["value_after"]) < 1e-4)


def _table(number_on_charts: int, rows: pd.DataFrame, money: Money) -> Table:
    rows = rows.loc[list(MEASURES)]
    compared = rows[rows["reason"].isna()]

    def as_large(row: pd.Series) -> str:
        if not row["comparison_count"]:
            return ABSENT
        return f"{number(row['as_far_count'])} of {number(row['comparison_count'])}"

    cells = [
        [
            MEASURES[metric].heading(money),
            *(MEASURES[metric].show(row[f"value_{end}"], money) for end in ("before", "after")),
            as_large(row),
            ("yes" if row["is_unusual"] else "no") if is_known(row["is_unusual"]) else ABSENT,
        ]
        for metric, row in compared.iterrows()
    ]
    lacking = rows[rows["reason"].notna()]
    least = lacking.index.map(least_coverage).to_numpy(float)
    is_uncovered = lacking[["coverage_before", "coverage_after"]].min(axis=1) < least
    reasons = lacking["reason"].mask(is_uncovered, "too little of the data for that is loaded")
    notes = [
        f"Not compared: {listed(MEASURES[metric].name for metric in own.index)}, since {reason}."
        for reason, own in lacking.groupby(reasons, sort=False)
    ]
    before, after = compared["coverage_before"].min(), compared["coverage_after"].min()
    if min(before, after) < 0.99:
        notes.append(
            f"There are gaps, so seasons may not cancel: some figures rest on {percent(before)} of"
            f" the year before and {percent(after)} of the year after."
        )
    return Table(
        f"The years around change {number_on_charts}",
        ["", "Before", "After", "Other moves as large", "Unusual"],
        cells,
        " ".join(notes),
    )
