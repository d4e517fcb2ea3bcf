"""What a reader must know of how the direction and the parties' imbalance were found."""

from collections.abc import Iterator

import pandas as pd

from analytics.support.wording import counted
from reports.words.caveat import Caveat
from reports.words.numbers import number

# The runs whose prices may still change, and the word for each.
UNSETTLED_RUNS = {"initial": "indicative", "preliminary": "preliminary"}


def notes(periods: pd.DataFrame) -> Iterator[Caveat]:
    is_inferred = periods["direction_basis"] == "prices"
    if is_inferred.any():
        yield Caveat(
            "The system's direction is inferred from the prices, where the rule implies it,"
            f" {_when(periods, is_inferred)}. That says nothing of the size of the imbalance.",
            "Whether the system was short is inferred from prices."
            if is_inferred.mean() > 0.5
            else "",
        )
    gap_mwh = (periods["party_imbalance_mwh"] - periods["system_imbalance_mwh"]).abs()
    if len(days := periods["settlement_date"][gap_mwh > 1e-6]):
        differs = gap_mwh.notna() & periods["settlement_date"].between(days.min(), days.max())
        hours = periods["minutes"][differs].sum() / 60
        parties, published = (
            megawatts(periods[f"{whose}_imbalance_mwh"][differs].sum() / hours)
            for whose in ("party", "system")
        )
        yield Caveat(
            f"The parties' imbalance is not the one that the operator publishes. It averaged"
            f" {parties} {_when(periods, differs)}, and the published one {published}. The lean,"
            " the costs and the reserve use the parties'; the direction follows the published one."
        )


def megawatts(mean_mw: float) -> str:
    return f"{number(abs(mean_mw))} MW {'short' if mean_mw > 0 else 'long'}"


def _when(periods: pd.DataFrame, is_meant: pd.Series) -> str:
    if is_meant.mean() > 0.95:
        return "over all periods" if is_meant.all() else "over nearly all periods"
    days = periods["settlement_date"][is_meant]
    months = " to ".join(dict.fromkeys(f"{day:%B %Y}" for day in (days.min(), days.max())))
    return f"in {counted(len(days), 'period')} of {months}"
