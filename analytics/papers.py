"""The papers' printed figures, beside what our functions give from the papers' own inputs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from analytics.economics import loop, spill, supplier, system
from analytics.pricing import schemes

REPRODUCED, DOES_NOT_FOLLOW, NOT_REPRODUCIBLE = "reproduced", "does not follow", "not reproducible"


@dataclass(frozen=True)
class Figure:
    paper: str
    quantity: str
    printed: str
    ours: float | None
    verdict: str
    note: str


def figures() -> list[Figure]:
    return [*_paizs(), *_incentives(), *_marginal_pricing(), *_equations(), *_spill()]


def _compare(paper: str, quantity: str, printed: str, ours: object, note: str = "") -> Figure:
    """A figure is reproduced if ours rounds to it, at the precision printed."""
    value = float(np.asarray(ours))
    half_unit = 0.5 * 10.0 ** -len(printed.partition(".")[2])
    agrees = abs(value - float(printed)) <= half_unit + 1e-12
    return Figure(paper, quantity, printed, value, REPRODUCED if agrees else DOES_NOT_FOLLOW, note)


def _settled(a: float, b: float, scheme: str, party_count: float) -> tuple[float, float, float]:
    """How often a party and the system are short at equilibrium, and the shift in deviations.

    Errors are normal. The main price is `a` over the exchange's if short, and `b` under it if long.
    """
    imbalances, shares = loop.IMBALANCES_SDS, loop.normal_shares()
    main = np.where(imbalances > 0, a, -b)
    balancing = schemes.Balancing(main, imbalances, np.zeros_like(main), a, -b)
    short, long = schemes.settle(balancing, np.array(scheme), 0.0)
    shift_sds = loop.settled_shift_sds(loop.leaning_costs(shares, short, -long, party_count))
    settled = loop.shifted(shares, shift_sds)
    party_short = settled @ loop.party_short_chance(party_count)
    return float(party_short), float(settled[imbalances > 0].sum()), float(shift_sds)


def _paizs() -> Iterator[Figure]:
    paper = "Paizs"
    exchange, short, long = 9.85, 13.47, 0.28
    error, parties, loss_of_load = 5.0, 4, 0.001
    probability = supplier.dual_short_probability(short - exchange, exchange - long)
    offset = supplier.optimal_offset(probability)
    mean, sd = system.aggregate(offset, error / parties, parties)
    symmetric = supplier.symmetric_prices(exchange, short - long)
    z_note = "the printed figure is three deviations; a probability of 0.1% is 3.09."
    yield _compare(
        paper, "Expected imbalance cost (EUR/MWh)", "1", supplier.expected_cost(25, 25, error / 100)
    )
    yield _compare(paper, "Optimal P(short)", "0.73", probability)
    yield _compare(
        paper,
        "Appendix F(u)",
        "0.2737",
        1 - probability,
        "a slip in the third decimal, which leaves the offset as printed.",
    )
    yield _compare(paper, "Optimal offset (deviations)", "-0.6", offset)
    yield _compare(paper, "Cover (% of demand)", "97", 100 + offset * error)
    yield _compare(paper, "System mean, four suppliers (%)", "-3", mean)
    _, _, shift_sds = _settled(short - exchange, exchange - long, "dual", parties)
    yield _compare(paper, "System shortfall at equilibrium (%)", "3", shift_sds * sd)
    yield _compare(paper, "System deviation (%)", "2.5", sd)
    yield _compare(
        paper,
        "Reserve, skewed prices (%)",
        "10.5",
        system.upward_reserve(mean, sd, loss_of_load),
        z_note,
    )
    yield _compare(
        paper,
        "Reserve, symmetric prices (%)",
        "7.5",
        system.upward_reserve(0, sd, loss_of_load),
        z_note,
    )
    yield _compare(paper, "Symmetric short price (HUF/kWh)", "16.445", symmetric[0])
    yield _compare(paper, "Symmetric long price (HUF/kWh)", "3.255", symmetric[1])
    yield _compare(
        paper, "Over-nomination gain (HUF/kWh)", "0.24", system.over_nomination_gain(0.24, 0)
    )


def _incentives() -> Iterator[Figure]:
    paper = "National Grid, P74 and P78"
    # Only the penalties' ratio matters, and the printed dual optimum of 0.26 fixes it.
    short, long = 0.74, 0.26

    def under_p78(market_short: float) -> float:
        return float(supplier.p78_short_probability(short, long, market_short))

    needed = brentq(lambda market_short: under_p78(market_short) - 0.72, 0.01, 0.5)
    yield Figure(
        paper,
        "Dual P(short), April 2002",
        "0.26",
        None,
        NOT_REPRODUCIBLE,
        "the April 2002 prices are not given.",
    )
    yield _compare(
        paper, "P78 P(short) at Pm 0.15", "0.72", under_p78(0.15), f"0.72 needs Pm of {needed:.2f}."
    )
    yield _compare(paper, "P78 at Pm 0.5 equals the dual case", "0.26", under_p78(0.5))
    # The one number of parties at which a party short 26% of the time makes a system short 15%.
    parties = float(ndtri(0.15) / ndtri(0.26)) ** 2
    dual, p78, p74 = (
        _settled(short, long, scheme, parties) for scheme in ("dual", "p78", "single")
    )
    note = f"with {parties:.3f} parties, a number chosen to fit the paper's two figures."
    yield _compare(paper, "Dual, at equilibrium: party short", "0.26", dual[0])
    yield _compare(paper, "Dual, at equilibrium: system short", "0.15", dual[1], note)
    for name, (party, whole, _), claim, words in (
        ("P78", p78, "0.15 to 0.5", "nearer to balance, and still long"),
        ("P74", p74, "over 0.15", "less long"),
    ):
        is_borne_out = dual[1] < whole < (0.5 if name == "P78" else 1)
        yield Figure(
            paper,
            f"{name}, at equilibrium: system short",
            claim,
            whole,
            REPRODUCED if is_borne_out else DOES_NOT_FOLLOW,
            f"the paper says it in words: {words}. A party is short {party:.1%} of the time.",
        )


def _marginal_pricing() -> Iterator[Figure]:
    note = "needs the stacks of April 2002 to June 2003, which we lack."
    for quantity, printed in (
        ("Average SBP", "16.84"),
        ("Marginal SBP", "18.97"),
        ("Average SSP", "11.44"),
        ("Marginal SSP", "8.65"),
    ):
        yield Figure(
            "National Grid, marginal pricing",
            f"{quantity} (GBP/MWh)",
            printed,
            None,
            NOT_REPRODUCIBLE,
            note,
        )


# Campbell Carr's Table 2, with Ps across and Pm down from 0.1 to 0.9, at SSP 10 and SBP 30.
_TABLE_2_WEIGHTS = """
    0.01 0.03 0.05 0.07 0.10 0.14 0.21 0.31 0.50
    0.03 0.06 0.10 0.14 0.20 0.27 0.37 0.50 0.69
    0.05 0.10 0.16 0.22 0.30 0.39 0.50 0.63 0.79
    0.07 0.14 0.22 0.31 0.40 0.50 0.61 0.73 0.86
    0.10 0.20 0.30 0.40 0.50 0.60 0.70 0.80 0.90
    0.14 0.27 0.39 0.50 0.60 0.69 0.78 0.86 0.93
    0.21 0.37 0.50 0.61 0.70 0.78 0.84 0.90 0.95
    0.31 0.50 0.63 0.73 0.80 0.86 0.90 0.94 0.97
    0.50 0.69 0.79 0.86 0.90 0.93 0.95 0.97 0.99
"""
_TABLE_2_PRICES = """
    10.24 10.54 10.91 11.38 12.00 12.86 14.12 16.15 20.00
    10.54 11.18 11.94 12.86 14.00 15.45 17.37 20.00 23.85
    10.91 11.94 13.10 14.44 16.00 17.83 20.00 22.63 25.88
    11.38 12.86 14.44 16.15 18.00 20.00 22.17 24.55 27.14
    12.00 14.00 16.00 18.00 20.00 22.00 24.00 26.00 28.00
    12.86 15.45 17.83 20.00 22.00 23.85 25.56 27.14 28.62
    14.12 17.37 20.00 22.17 24.00 25.56 26.90 28.06 29.09
    16.15 20.00 22.63 24.55 26.00 27.14 28.06 28.82 29.46
    20.00 23.85 25.88 27.14 28.00 28.62 29.09 29.46 29.76
"""
TABLE_2 = np.array((_TABLE_2_WEIGHTS + _TABLE_2_PRICES).split(), float).reshape(2, 9, 9)


def _equations() -> Iterator[Figure]:
    paper = "Campbell Carr, equations"
    mean, sd = system.aggregate(1, 150, 8)
    weights = supplier.p78_weight(*np.meshgrid(*[np.arange(1, 10) / 10] * 2))
    cells = np.array([weights, supplier.neutral_price(30, 10, weights)])
    yield _compare(
        paper, "Supplier P(short)", "0.16", supplier.dual_short_probability(30 - 13.2, 13.2 - 10)
    )
    yield _compare(
        paper,
        "P(short) one deviation long",
        "0.4",
        supplier.short_probability(1),
        "a slip: the paper itself gives 0.16 earlier.",
    )
    yield _compare(paper, "Eight suppliers' deviation (MW)", "424", sd)
    yield _compare(
        paper, "P(suppliers short in total)", "0.00234", ndtr(-system.implied_offset(mean, sd))
    )
    yield _compare(
        paper, "Table 2: cells that agree", "162", (np.abs(cells - TABLE_2) <= 0.005).sum()
    )


def _spill() -> Iterator[Figure]:
    paper = "Campbell Carr, spill"
    levels = np.arange(46, 55, 0.5)
    offers = spill.illustrative_offer_prices(levels)
    at_49_5 = int(np.searchsorted(levels, 49.5))
    # The paper draws SSP but does not print it; any below the offers gives the same ordering.
    same, higher = (
        spill.revenues(spill.SpillMarket(levels, offers, 50, 1, mean), 15) for mean in (50, 51)
    )
    is_long = levels > 50
    yield _compare(
        paper, "Probability-adjusted SBP (GBP/MWh)", "171.41", same.expected_buy_price[at_49_5]
    )
    yield _compare(
        paper,
        "Figure 5: share of levels where contracting beats offering",
        "1.00",
        (same.contract_or_spill >= same.offer - 0.005).mean(),
    )
    yield _compare(
        paper,
        "Figure 6: share of long levels where offering beats spilling",
        "1.00",
        (higher.offer > higher.contract_or_spill)[is_long].mean(),
    )
