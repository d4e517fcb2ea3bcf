"""Belgium's rule: the price of regulation on the system's side, with a surcharge.

The surcharge is alpha, or the incentivising component under the rule announced for November 2026.
A period follows the rule of the dataset that it came from, since that date was not confirmed.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pipelines.engines.engine import Lookup, Row, show
from pipelines.engines.parts import Method, Parts, PartsEngine, Priced, Reason
from pipelines.markets import RuleParameters

if TYPE_CHECKING:
    from reports.words.numbers import Money

# Alpha's formula needs the period before, which may be on another day.
_PREVIOUS = """(
    SELECT own.*, previous.imbalance_mw AS previous_mw
    FROM be_parts AS own LEFT JOIN be_parts AS previous
        ON previous.market = own.market AND previous.start_utc = own.start_utc - INTERVAL 15 MINUTE
)"""


class Parameters(RuleParameters):
    has_alpha: bool = False  # one price, which is the marginal one with the published alpha
    alpha_fades: bool = True  # as the marginal price becomes extreme

    @property
    def is_recomputed(self) -> bool:
        return self.has_alpha


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.pricing import be

    is_short, alpha = parts["imbalance_mw"] > 0, parts["alpha_per_mwh"]
    up, down = parts["incremental_price_per_mwh"], parts["decremental_price_per_mwh"]
    regulation, incentive = be.marginal_price(up, down, is_short), parts["incentive_per_mwh"]
    is_new = ~np.isnan(incentive)
    price = np.where(
        is_new, regulation + incentive, be.imbalance_price(regulation, alpha, is_short)
    )
    return Priced(
        direction=np.sign(parts["imbalance_mw"]),
        main=price.round(8),
        set_by=np.select(
            [is_new & (incentive != 0), is_new, alpha > 0],
            ["incentive", "main", "alpha"],
            "marginal",
        ),
        causes={"part_missing": np.isnan(price)},
        # The new rule's main component is a mean of several reserves' prices.
        methods={"marginal": np.where(is_new, np.nan, regulation)},
        regulation=(up, down),
    )


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    import numpy as np

    from analytics.pricing import be

    size_mw, is_short = abs(row["imbalance_mw"]), row["imbalance_mw"] > 0
    state, side, use = (
        ("short", "incremental", "added") if is_short else ("long", "decremental", "taken off")
    )
    yield f"Direction: the system is {state} by {show(size_mw, 1)} MW"
    if row["incentive_per_mwh"] is not None:
        yield f"Main component: the {side} one, {show(row[f'{side}_price_per_mwh'])}"
        yield f"Incentivising component: {show(row['incentive_per_mwh'])}, which is added"
        return
    previous_mw, marginal = lookup(_PREVIOUS)[0]["previous_mw"], row["marginal_price_per_mwh"]
    now, before_mw, price = np.array([row["imbalance_mw"], previous_mw, marginal], float)
    alpha = float(be.alpha(now, before_mw, price, row["alpha_fades"]))
    if np.isnan(alpha):
        check = "It cannot be checked, since the period before is not loaded"
    elif size_mw <= be.ALPHA_FROM_MW:
        check = f"By its formula there is none up to {be.ALPHA_FROM_MW} MW"
    else:
        before = show(abs(previous_mw), 1)
        check = f"After {before} MW in the period before, its formula gives {show(alpha)}"
    yield f"Marginal price: the {side} one, {show(marginal)}"
    yield f"Alpha: {show(row['alpha_per_mwh'])} as published, which is {use}. {check}"


def _check_alpha(parts: Parts, money: Money) -> str:
    import numpy as np

    from analytics.pricing import be, reconcile

    follows = parts["start_utc"] - np.roll(parts["start_utc"], 1) == np.timedelta64(15, "m")
    previous_mw = np.where(follows, np.roll(parts["imbalance_mw"], 1), np.nan)
    ours = be.alpha(
        parts["imbalance_mw"], previous_mw, parts["marginal_price_per_mwh"], parts["alpha_fades"]
    )
    agrees = reconcile.is_within(ours, parts["alpha_per_mwh"], reconcile.CENT_PER_MWH)
    sentences, is_new = [], np.isfinite(parts["incentive_per_mwh"])
    if not is_new.all():
        sentences.append(
            f"We use Elia's own alpha. Its formula gives the same in {agrees[~is_new].sum():,} of"
            f" {np.isfinite(ours[~is_new]).sum():,} periods."
        )
    if is_new.any():
        sentences.append(
            f"{is_new.sum():,} periods are from Elia's dataset for its new rule, which has no"
            " alpha. We take them as real because the old dataset gives nothing for them."
        )
    return " ".join(sentences)


ENGINE = PartsEngine(
    name="alpha",
    table="be",
    parameters=Parameters,
    parts={
        "imbalance_mw": "System imbalance, MW",
        "incremental_price_per_mwh": "Incremental price",
        "decremental_price_per_mwh": "Decremental price",
        "alpha_per_mwh": "Alpha",
        "incentive_per_mwh": "Incentivising component",
    },
    price=_price,
    setters={
        "marginal": "the marginal price alone",
        "alpha": "the marginal price with alpha",
        "main": "the main component alone",
        "incentive": "the main component with an incentive",
    },
    methods={
        "marginal": Method(
            "Without alpha",
            lacks="alpha",
            scenario_note="In Belgium that is the price without alpha, the surcharge on large"
            " imbalances. Since 22 May 2024 it has a floor, a cap and a dead band, so it need not"
            " be the price of any action.",
        )
    },
    reasons={"part_missing": Reason("a marginal price or alpha is not published")},
    refusals={
        "average": "Elia publishes the marginal prices here, and no mean price of its activations",
        "hungary_2006": "Elia gives a price for each direction even when it activated nothing",
    },
    each_side="Elia gives a price for each direction in every period. The surcharge is left out.",
    rule="The price is Elia's price of regulation on the system's side, with a surcharge when the"
    " imbalance is large.",
    caveat="Elia gives no mean price of its actions here, so there is no average to compare.",
    steps=_steps,
    remark=_check_alpha,
    terms={
        "Alpha": (
            r"\balpha\b",
            "Belgium's surcharge on a large and lasting system imbalance. It raises the price when"
            " the system is short, and lowers it when the system is long.",
        )
    },
)
