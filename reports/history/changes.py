"""Each rule change, assessed in words. They say what followed it, never what it caused."""

from collections.abc import Iterator

import pandas as pd

from analytics.rule_changes import LEAST_COMPARISONS
from analytics.support.wording import listed, sentence
from analytics.trends import least_coverage
from reports.history.data import History
from reports.history.measures import MEASURES
from reports.model import Block, Table, Text, missing
from reports.words.numbers import ABSENT, Money, is_known, number, percent

_COLUMNS = {
    "mean_spread_per_mwh": "Spread",
    "short_share": "Time short",
    "relative_volatility": "Volatility",
}
# Price levels follow fuel costs, so their moves are not ranked here.
_RANKED = _COLUMNS | {"relative_spread": "Relative spread", "directional_asymmetry": "Asymmetry"}


def _as_large(row: pd.Series) -> str:
    if not row["comparison_count"]:
        return ABSENT
    return f"{number(row['as_far_count'])} of {number(row['comparison_count'])}"


def overview(history: History) -> Iterator[Block]:
    if history.rule_changes.empty:
        yield missing("No change of rules is known within the data of these years.")
        return
    yield Text(
        "Each change is judged by the 12 months from it against the 12 before, so that seasons"
        " cancel. Fuel prices, weather and the plant mix changed too: a move that follows a rule"
        " change is not shown to come from it."
    )
    note = (
        f"The spread is in {history.money.unit}, and volatility is a share of the price. A figure"
        f" needs {least_coverage('short_share'):.0%} of both years."
    )
    if history.rule_changes["reason"].isna().any():
        note += (
            " The last column says how many moves between other years were as large. The annex has"
            " every figure, and says what else changed."
        )
    yield Table(
        "What changed, and the year before \u2192 the year after",
        ["From", "The new rules", *_COLUMNS.values(), "The rarest move"],
        [_overview_row(history, position, rows) for position, rows in history.changes()],
        note,
        (0, 1, len(_COLUMNS) + 2),
    )


def _overview_row(history: History, position: int, rows: pd.DataFrame) -> list[str]:
    change, money = rows.iloc[0], history.money_of(rows)
    description = history.regime_descriptions.get(change["regime_after"], "")

    def cell(metric: str) -> str:
        if is_known(rows["reason"][metric]):
            return ABSENT
        measure = MEASURES[metric]
        ends = (measure.roughly(rows[f"value_{end}"][metric]) for end in ("before", "after"))
        is_foreign = measure.kind == "price" and money != history.money
        return " \u2192 ".join(ends) + (f" {money.unit}" if is_foreign else "")

    day = change["first_date"]
    return [
        f"{position}. {day.day} {day:%b %Y}",
        f"\u201c{change['regime_after']}\u201d. {description}".strip(),
        *map(cell, _COLUMNS),
        _rarest(rows),
    ]


def _rarest(rows: pd.DataFrame) -> str:
    compared = rows.loc[list(_RANKED)].loc[lambda each: each["reason"].isna()]
    if compared.empty:
        return sentence(_reasons(rows)["mean_spread_per_mwh"])
    if has_one_price_after(rows):  # the spread's fall is then the rule itself, and not its effect
        compared = compared.drop(["mean_spread_per_mwh", "relative_spread"], errors="ignore")
    ranked = compared.dropna(subset="is_unusual")
    if ranked.empty:
        return f"Not known, with under {LEAST_COMPARISONS} other moves"
    metric = (ranked["as_far_count"] / ranked["comparison_count"]).astype(float).idxmin()
    text = f"{_RANKED[metric]}: {_as_large(ranked.loc[metric])}"
    return f"{text}, unusual" if ranked["is_unusual"][metric] else text


def _reasons(rows: pd.DataFrame) -> pd.Series:
    """Why figures are not compared, without the shares that would make each reason differ."""
    least = rows.index.map(least_coverage).to_numpy(float)
    is_uncovered = rows[["coverage_before", "coverage_after"]].min(axis=1) < least
    return rows["reason"].mask(is_uncovered, "too little is loaded")


def annex(history: History) -> Iterator[Block]:
    tables = [
        _table(position, rows, history.money_of(rows))
        for position, rows in history.changes()
        if rows["reason"].isna().any()
    ]
    if tables:
        yield Text(
            "The same comparison is made at every other month's start with no rule change within a"
            " year. A move is called unusual if hardly any of those is as large, and it stands"
            " clear of their trend. They overlap, so their count is no probability."
        )
    yield from tables


def has_one_price_after(rows: pd.DataFrame) -> bool:
    spread = rows.loc["relative_spread"]
    return bool(not is_known(spread["reason"]) and abs(spread["value_after"]) < 1e-4)


def _table(position: int, rows: pd.DataFrame, money: Money) -> Table:
    rows = rows.loc[list(MEASURES)]
    compared = rows[rows["reason"].isna()]

    cells = [
        [
            MEASURES[metric].heading(money),
            *(MEASURES[metric].show(row[f"value_{end}"], money) for end in ("before", "after")),
            _as_large(row),
            ("yes" if row["is_unusual"] else "no") if is_known(row["is_unusual"]) else ABSENT,
        ]
        for metric, row in compared.iterrows()
    ]
    lacking = rows[rows["reason"].notna()]
    notes = [
        f"Not compared: {listed(MEASURES[metric].name for metric in own.index)}, since {reason}."
        for reason, own in lacking.groupby(_reasons(lacking), sort=False)
    ]
    before, after = compared["coverage_before"].min(), compared["coverage_after"].min()
    if min(before, after) < 0.99:
        notes.append(
            f"There are gaps, so seasons may not cancel: some figures rest on {percent(before)} of"
            f" the year before and {percent(after)} of the year after."
        )
    if has_one_price_after(rows):
        notes.append("With one price, the spread is 0 by definition.")
    change = rows.iloc[0]
    if is_known(change["caveat"]):
        notes.append(f"Within these two years, {change['caveat']}.")
    return Table(
        f"Change {position}, from \u201c{change['regime_before']}\u201d to"
        f" \u201c{change['regime_after']}\u201d",
        ["", "Before", "After", "Other moves as large", "Unusual"],
        cells,
        " ".join(notes),
    )
