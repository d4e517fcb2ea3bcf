"""What every report says about its method and whose data and models it uses."""

from collections.abc import Iterator, Sequence

from analytics.bootstrap import LEAST_DAYS, RESAMPLES
from reports.model import Section, Text, section

_METHOD = (
    (
        "A short party pays the short price, and a long party is paid the long price; under a"
        " single price they are the same. A positive system imbalance is a short system."
    ),
    (
        "Means are over periods, weighted by their length; those that need an exchange price use"
        f" only periods that have one. Gaps are never filled. Intervals are 95%, from {RESAMPLES:,}"
        f" resamples of runs of days, and need {LEAST_DAYS} days. A verdict needs an interval that"
        " excludes zero."
    ),
)
_AGGREGATES = "Positions are inferred from aggregates, and say nothing about any one party."
_PAPERS = (
    "The models are from László Paizs, Incentive Problems in the Hungarian Energy-Balancing "
    "Mechanism; National Grid, Incentive Properties of Pricing Modifications P74 & P78, and "
    "Marginal Imbalance Pricing; and Campbell Carr, Price Equations Revisited, and Impact of P74 "
    "on Incentive to Spill. P74 and P78 were British proposals of 2002 to change the price rule."
)


def method_and_sources(
    credits: Sequence[str], year: int, is_simulated: bool, *, names_parties: bool = False
) -> Section:
    """`credits` are the lines that the publishers ask for, in which {year} is filled in."""

    def blocks() -> Iterator[Text]:
        yield from map(Text, _METHOD)
        if not names_parties:
            yield Text(_AGGREGATES)
        yield Text(_PAPERS, "note")
        if is_simulated:
            yield Text(
                "This report uses simulated data, which no publisher is the source of.", "note"
            )
        elif credits:
            yield Text(" ".join(credits).format(year=year), "note")

    return section("Method and sources", blocks())
