"""What each change of regime was followed by, and what else happened in those two years."""

from collections.abc import Iterator
from itertools import pairwise

import pandas as pd

from analytics.arrays import ratio
from analytics.rule_changes import compare
from analytics.support.windows import long_date
from pipelines.markets import UNDESCRIBED_REGIME, Market
from pipelines.models.metrics import stored_daily_sums
from pipelines.models.model import Batch, Model, Piece, query_path
from pipelines.warehouse.months import choose_months
from pipelines.warehouse.sql import frame, read_query

_YEAR = pd.DateOffset(years=1)
_RULE_BREAK = "prices stopped fitting the known rules"


def _rule_changes(batch: Batch) -> Iterator[Piece]:
    codes = {code for code in batch.codes if _changes_in(batch, code)}
    changed = [(code, month) for code, month in batch.months if code in codes]
    if not changed:
        return
    choose_months(batch.db, changed)
    stored = stored_daily_sums(batch)
    breaks = frame(batch.db, read_query(query_path("series_breaks")))
    choose_months(batch.db, batch.months)
    if stored.empty:
        return
    for code, sums in stored.groupby("market"):
        # A month under way is left out, or the history report would be revised every night.
        end = (sums["settlement_date"].max() + pd.Timedelta(days=1)).replace(day=1)
        own_breaks = breaks[(breaks["market"] == code) & (breaks["settlement_date"] < end)]
        whole_months = sums[sums["settlement_date"] < end].drop(columns="market")
        rows = _rows(batch.markets[code], whole_months, own_breaks)
        yield "rule_changes", pd.DataFrame(rows).assign(market=code)


def _changes_in(batch: Batch, code: str) -> bool:
    first = min(month for own, month in batch.months if own == code)
    return any(regime.first_date > first for regime in batch.markets[code].regimes)


def _rows(market: Market, sums: pd.DataFrame, breaks: pd.DataFrame) -> Iterator[dict[str, object]]:
    days = sums["settlement_date"]
    known = [
        (pd.Timestamp(regime.first_date), f"the rules changed to \u201c{regime.name}\u201d")
        for regime in market.regimes
    ]
    declared = [(pd.Timestamp(each.first_date), each.what) for each in market.series_breaks]
    happenings = sorted(
        [*known, *declared, *breaks[["settlement_date", "what"]].itertuples(index=False)]
    )
    unknown = breaks["settlement_date"][breaks["what"] == _RULE_BREAK]
    every_change = [*(day for day, _ in known), *unknown]
    for old, new in pairwise(market.all_regimes):
        day = pd.Timestamp(new.first_date)
        if not days.min() < day <= days.max():
            continue
        currency = sums["currency"][days[days >= day].idxmin()]
        own = sums[sums["currency"] == currency].drop(columns=["regime", "currency"])
        caveats = [
            f"{what} on {long_date(when)}"
            for when, what in happenings
            if day - _YEAR < when < day + _YEAR and not (when == day and (when, what) in known)
        ]
        caveats += _change_of_basis(own, day)
        if old is UNDESCRIBED_REGIME:
            caveats.append("the earlier rules are not described, and may be the same")
        about = {"first_date": day, "regime_before": old.name, "regime_after": new.name}
        about |= {"currency": currency, "caveat": "; ".join(caveats) or None}
        for row in compare(own.groupby("settlement_date").sum(), day, every_change):
            yield about | row


def _change_of_basis(sums: pd.DataFrame, day: pd.Timestamp) -> Iterator[str]:
    """An inferred direction is wrong now and then, so is not quite like a volume's."""
    before, after = (
        sums[sums["settlement_date"].between(start, start + _YEAR, "left")]
        for start in (day - _YEAR, day)
    )
    shares = [ratio(y["inferred_hours"].sum(), y["directed_hours"].sum()) for y in (before, after)]
    if abs(shares[0] - shares[1]) > 0.5:
        year = "before" if shares[0] > shares[1] else "after"
        yield f"the system's direction is mostly inferred from prices in the year {year}"


MODELS = (
    Model(
        writes=("rule_changes",),
        reads=("internal_daily_sums", "periods", "rule_breaks"),
        build=_rule_changes,
        is_by_month=False,
    ),
)
