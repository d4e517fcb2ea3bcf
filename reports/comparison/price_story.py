"""Findings on how the markets' prices differed. A wide difference leads if no push is clear."""

from collections.abc import Iterator

import pandas as pd

from analytics.support.wording import some_of
from reports.comparison import chart, titles
from reports.comparison.table import EURO, LEAST_COVERAGE, PRICE, VOLATILITY
from reports.model import Finding
from reports.page_one import NOTABLE, Candidate
from reports.words.numbers import rounded
from reports.words.places import in_place, named

# The highest over the lowest: under the first they are alike, and from the second it is news.
_PRICE_TIMES, _VOLATILITY_TIMES = (1.05, 1.25), (1.2, 1.5)
_MINOR = 0.25  # a size
_MOST_BARS = 12  # on page one


def candidates(table: pd.DataFrame) -> Iterator[Candidate]:
    prices = table[PRICE].dropna()
    if len(prices) > 1:
        yield from (_level(table, prices), _volatility(table))
    else:
        yield from _too_few(table, prices)
    yield from _spread(table)


def _too_few(table: pd.DataFrame, prices: pd.Series) -> Iterator[Candidate]:
    lacking = some_of(map(named, table.index.difference(prices.index)), 3)
    evidence = f"Prices cover under {LEAST_COVERAGE:.0%} of the time for {lacking}."
    which = f"Only {named(prices.index[0])}" if len(prices) else "No market"
    finding = Finding("No prices can be compared.", evidence, titles.COVERAGE)
    yield Candidate("gaps", _MINOR, f"{which} has enough prices to be ranked", finding)
    for name, price in prices.items():
        claim = f"The mean price {in_place(str(name))} was {EURO.rounded_price(price)}."
        yield Candidate(
            PRICE, 0, "", Finding(claim, "That is what short parties paid.", titles.MARKETS)
        )


def _level(table: pd.DataFrame, prices: pd.Series) -> Candidate:
    high, low, (alike, apart) = prices.max(), prices.min(), _PRICE_TIMES
    dearest, cheapest = in_place(prices.idxmax()), in_place(prices.idxmin())
    paid, bars = f"Short parties paid {EURO.rounded_price(high)}", chart.prices(table, _MOST_BARS)
    if high <= alike * low or rounded(high) == rounded(low):
        reach = "about" if rounded(high) == rounded(low) else f"from {rounded(low)} to"
        evidence = f"Short parties paid {reach} {EURO.rounded_price(high)}."
        finding = Finding("Mean prices were close.", evidence, titles.MARKETS)
        return Candidate(PRICE, _MINOR, "Mean prices differed little", finding, chart=bars)
    evidence = f"On average they paid {rounded(low)} {cheapest}."
    if low > 0:
        evidence = f"That mean is {rounded(high / low)} times the {rounded(low)} {cheapest}."
    how = f"higher {dearest} than" if len(prices) == 2 else f"highest {dearest}, and lowest"
    return Candidate(
        PRICE,
        NOTABLE if high >= apart * low else _MINOR,
        f"The imbalance price was {how} {cheapest}",
        Finding(
            f"The mean price was highest {dearest}.",
            f"{paid} there, against {rounded(low)} {cheapest}.",
            titles.MARKETS,
        ),
        chart=bars,
        under_headline=Finding(f"{paid} {dearest}.", evidence, titles.MARKETS),
    )


def _volatility(table: pd.DataFrame) -> Candidate:
    swings, (alike, apart) = table[VOLATILITY].dropna(), _VOLATILITY_TIMES
    high, low, wildest, calmest = swings.max(), swings.min(), swings.idxmax(), swings.idxmin()
    if high <= alike * low:
        headline = "Prices swung about as much in each market"
        evidence = f"Their standard deviation was about {EURO.rounded_price(swings.mean())}."
        return Candidate(VOLATILITY, 0, headline, Finding(f"{headline}.", evidence, titles.CHARTS))
    headline = f"Prices were most volatile {in_place(wildest)}"
    how = f"{rounded(high / low)} times as much as" if low > 0 else "there, but never moved"
    swung, why = f"They swung {how} {in_place(calmest)}", "That is by their standard deviation."
    if (longer := table["minutes"][calmest] / table["minutes"][wildest]) > 1:
        why = f"Settlement periods are shorter {in_place(wildest)}, which alone adds to that."
        apart *= longer**0.5  # what averaging so many unrelated prices would take away
    return Candidate(
        VOLATILITY,
        NOTABLE if high >= apart * low else _MINOR,
        headline,
        Finding(f"{headline}.", f"{swung}. {why}", titles.CHARTS),
        chart=chart.volatility(table, _MOST_BARS),
        under_headline=Finding(f"{swung}.", why, titles.CHARTS),
    )


def _spread(table: pd.DataFrame) -> Iterator[Candidate]:
    spreads = table["mean_spread_per_mwh"][~table["is_single_price"].astype(bool)].dropna().abs()
    if spreads.empty:
        return
    how = "were furthest apart" if len(spreads) > 1 else "differed"
    headline = f"Short and long parties' prices {how} {in_place(spreads.idxmax())}"
    long = rounded(table["mean_long_price_per_mwh"][spreads.idxmax()])
    evidence = f"The gap averaged {EURO.rounded_price(spreads.max())}, and long parties got {long}."
    yield Candidate("spread", _MINOR, headline, Finding(f"{headline}.", evidence, titles.MARKETS))
