"""Each market's figures in euros. One is ranked only if it covers the window."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from analytics.sums import in_euros, period_terms
from reports.market.data import Span
from reports.words.numbers import Money

EURO = Money("EUR")
LEAST_COVERAGE = 0.8
MOST_NAMED = 6  # with more markets, the subtitle counts them and the chart gives their codes
PRICE, VOLATILITY = "mean_short_price_per_mwh", "short_price_sd_per_mwh"
PENALTIES = ["short_penalty_when_short_per_mwh", "long_penalty_when_long_per_mwh"]
ENDS = ["directional_asymmetry_low", "directional_asymmetry_high"]
# The columns that each sum of hours is the coverage of.
_RESTING_ON = {
    "priced_hours": [PRICE, "mean_spread_per_mwh", VOLATILITY],
    "directed_hours": ["short_share", "long_share"],
    "party_hours": ["system_position"],
    "compared_directed_hours": [
        *PENALTIES,
        *ENDS,
        "directional_asymmetry",
        "balanced_incentive",
        "incentive",
    ],
}


def market_table(spans: Mapping[str, Span]) -> pd.DataFrame:
    """A row for each name, from the strongest push towards leaning long."""
    table = pd.DataFrame({name: figures(span) for name, span in spans.items()}).T.infer_objects()
    return table.sort_values(["directional_asymmetry", "short_share"], kind="stable")


def placed(table: pd.DataFrame) -> pd.DataFrame:
    """The markets that have a place on the chart of push against lean."""
    return table.dropna(subset=["directional_asymmetry", "short_share"])


def figures(span: Span) -> pd.Series:
    """Its metrics in euros, without those that rest on too little of the window."""
    is_in_euros = (span.periods["currency"] == "EUR").all()
    euros = span if is_in_euros else replace(span, periods=in_euros(span.periods))
    m = euros.metrics.copy()
    # A verdict needs no exchange rate, so it is the one that the market's own report gives.
    verdicts = ["incentive", "balanced_incentive", "system_position"]
    m[verdicts] = span.metrics[verdicts]
    hours = period_terms(euros.periods, span.assumptions)[list(_RESTING_ON)].sum()
    for term, columns in _RESTING_ON.items():
        m[term] = hours[term] * 60 / span.minutes
        if m[term] < LEAST_COVERAGE:
            m[columns] = float("nan")
    m["code"], m["minutes"] = span.periods["market"].iloc[0], span.periods["minutes"].mean()
    m["lacks_rates"] = euros.share_with("spread_per_mwh") < span.share_with("spread_per_mwh")
    return m
