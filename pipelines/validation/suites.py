"""What makes a row impossible. Such a row is quarantined, and the rest of its document loads."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pipelines.local_time import FIRST_YEAR, LAST_YEAR
from pipelines.validation.expectations import Rule, at_most, between, failing_rows
from pipelines.warehouse.datasets import RATES, STACK, Dataset

CHECKS = {
    "types": "Every cell reads as its type, and none that is needed is blank.",
    "keys": "Each row is a period of its local day (46, 48 or 50 in GB) and is given once.",
    "ranges": "Dates, prices and volumes are physically and legally possible.",
    "signs": "Bids are negative, offers positive, and energy traded is not negative.",
}
# In euros, or their rough equivalent. The technical limit on a bid is 99,999.
IMPOSSIBLE_PRICE_PER_MWH = 100_000
IMPOSSIBLE_VOLUME_MWH = 100_000


@dataclass(frozen=True)
class Validated:
    sound: pd.DataFrame
    impossible: pd.DataFrame  # with check_name and reason


def validate(rows: pd.DataFrame, dataset: Dataset) -> Validated:
    tested, rules = _suite(rows, dataset)
    failures = failing_rows(tested, rules)
    is_impossible = np.any(failures, axis=0)
    first_broken = [rules[number] for number in np.array(failures)[:, is_impossible].argmax(axis=0)]
    impossible = rows[is_impossible].assign(
        check_name=[rule.check for rule in first_broken],
        reason=[rule.reason for rule in first_broken],
    )
    impossible["reason"] = impossible["problem"].fillna(impossible["reason"].astype("str"))
    return Validated(rows[~is_impossible], impossible)


def _suite(rows: pd.DataFrame, dataset: Dataset) -> tuple[pd.DataFrame, list[Rule]]:
    """The rules in the order in which they explain a row, and the columns that they need."""
    derived = {"is_unreadable": rows["problem"].notna().astype(int)}
    rules = [
        between("types", "a cell is unreadable", "is_unreadable", 0, 0),
        between(
            "ranges",
            f"the date is outside {FIRST_YEAR} to {LAST_YEAR}",
            "year",
            FIRST_YEAR,
            LAST_YEAR,
        ),
    ]
    if dataset.has_periods:
        rules += _PERIOD_RULES
    required = [column.name for column in dataset.columns if column.is_required]
    for name in sorted(required, key=lambda name: name == "start_utc"):
        rules.append(
            Rule("types", f"{name} is blank", "ExpectColumnValuesToNotBeNull", {"column": name})
        )
    codes = [
        code for code in rows["currency"].dropna().unique() if len(code) == 3 and code.isalpha()
    ]
    in_codes = {"column": "currency", "value_set": codes or ["EUR"]}
    rules.append(
        Rule(
            "types",
            "the currency is not a code such as EUR",
            "ExpectColumnValuesToBeInSet",
            in_codes,
        )
    )

    for name in rows[dataset.figures].dropna(axis=1, how="all"):
        if name.endswith("_per_mwh"):
            # An adjustment action's price is a cost over a volume, and has no limit.
            limit = IMPOSSIBLE_PRICE_PER_MWH * (1000 if dataset is STACK else 1)
            derived[f"scaled_{name}"] = rows[name] / rows["scale"]
            rules.append(
                between(
                    "ranges", f"{name} is beyond any legal price", f"scaled_{name}", -limit, limit
                )
            )
        elif name.endswith("_mwh"):
            limit = IMPOSSIBLE_VOLUME_MWH
            rules.append(
                between("ranges", f"{name} is beyond any system's size", name, -limit, limit)
            )
            if name.endswith("energy_mwh") or dataset.name == "reference_versions":
                rules.append(between("signs", f"{name} is negative", name, 0, None))
    if dataset is STACK:
        derived["own_way_mwh"] = rows["volume_mwh"] * np.where(rows["side"] == "bid", -1, 1)
        rules += _STACK_RULES
    if dataset.name == "reference_versions":
        is_unweighted = rows["volume_mwh"].isna() & (rows["source"] == "elexon")
        derived["is_unweighted"] = is_unweighted.astype(int)
        rules.append(between("types", "an index price has no volume", "is_unweighted", 0, 0))
    if dataset is RATES:
        rules.append(between("signs", "the rate is not positive", "units_per_eur", 1e-9, 1e9))
    unique = Rule(
        "keys",
        "the document gives this row twice, with different values",
        "ExpectColumnValuesToBeUnique",
        {"column": "key"},
    )
    return rows.assign(**derived), [*rules, unique]


_NOT_IN_DAY = "the local day has no such settlement period"
_PERIOD_RULES = [
    Rule(
        "ranges",
        "the period is not 5, 15, 30 or 60 minutes long",
        "ExpectColumnValuesToBeInSet",
        {"column": "minutes", "value_set": [5, 15, 30, 60]},
    ),
    between("keys", "the start is not the start of a period", "off_grid", 0, 0),
    between("keys", _NOT_IN_DAY, "settlement_period", 1, None),
    at_most("keys", _NOT_IN_DAY, "settlement_period", "periods_in_day"),
    between("keys", "the start time contradicts the date and period", "start_gap_minutes", 0, 0),
]
_STACK_RULES = [
    between("signs", "a bid's volume is positive, or an offer's negative", "own_way_mwh", 0, None),
    between("ranges", "loss_multiplier is outside 0.5 to 1.5", "loss_multiplier", 0.5, 1.5),
    between("ranges", "pair_id is outside -1000 to 1000", "pair_id", -1000, 1000),
]
