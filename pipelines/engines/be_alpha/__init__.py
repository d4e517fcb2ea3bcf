"""Belgium's rule: the marginal price on the system's side, with alpha on top."""

from collections.abc import Iterator

from pipelines.engines.engine import Lookup, Row, show
from pipelines.engines.parts import Method, Parts, PartsEngine, Priced, Reason
from pipelines.markets import RuleParameters

# Alpha's formula needs the period before, which may be on another day.
_PREVIOUS = """(
    SELECT own.*, previous.imbalance_mw AS previous_mw
    FROM be_parts AS own LEFT JOIN be_parts AS previous
        ON previous.market = own.market AND previous.start_utc = own.start_utc - INTERVAL 15 MINUTE
)"""


class Parameters(RuleParameters):
    has_alpha: bool = False  # one price, which is the marginal one with the published alpha

    @property
    def is_recomputed(self) -> bool:
        return self.has_alpha


def _price(parts: Parts) -> Priced:
    import numpy as np

    from analytics.pricing import be

    is_short, alpha = parts["imbalance_mw"] > 0, parts["alpha_per_mwh"]
    up, down = parts["incremental_price_per_mwh"], parts["decremental_price_per_mwh"]
    marginal = be.marginal_price(up, down, is_short)
    price = be.imbalance_price(marginal, alpha, is_short).round(8)
    return Priced(
        direction=np.sign(parts["imbalance_mw"]),
        main=price,
        set_by=np.where(alpha > 0, "alpha", "marginal"),
        causes={"part_missing": np.isnan(price)},
        methods={"marginal": marginal},
        regulation=(up, down),
    )


def _steps(row: Row, lookup: Lookup) -> Iterator[str]:
    import numpy as np

    from analytics.pricing import be

    size_mw, is_short = abs(row["imbalance_mw"]), row["imbalance_mw"] > 0
    state, side, use = (
        ("short", "incremental", "added") if is_short else ("long", "decremental", "taken off")
    )
    previous_mw, marginal = lookup(_PREVIOUS)[0]["previous_mw"], row["marginal_price_per_mwh"]
    alpha = float(be.alpha(*np.array([row["imbalance_mw"], previous_mw, marginal], float)))
    if np.isnan(alpha):
        check = "It cannot be checked, since the period before is not loaded"
    elif size_mw <= be.ALPHA_FROM_MW:
        check = f"By the formula of 2023 there is none up to {be.ALPHA_FROM_MW} MW"
    else:
        before = show(abs(previous_mw), 1)
        check = f"After {before} MW in the period before, the formula of 2023 gives {show(alpha)}"
    yield f"Direction: the system is {state} by {show(size_mw, 1)} MW"
    yield f"Marginal price: the {side} one, {show(marginal)}"
    yield f"Alpha: {show(row['alpha_per_mwh'])} as published, which is {use}. {check}"


def _check_alpha(parts: Parts) -> str:
    import numpy as np

    from analytics.pricing import be, reconcile

    follows = parts["start_utc"] - np.roll(parts["start_utc"], 1) == np.timedelta64(15, "m")
    previous_mw = np.where(follows, np.roll(parts["imbalance_mw"], 1), np.nan)
    ours = be.alpha(parts["imbalance_mw"], previous_mw, parts["marginal_price_per_mwh"])
    agrees = reconcile.is_within(ours, parts["alpha_per_mwh"], reconcile.CENT_PER_MWH)
    return (
        f"We use Elia's own alpha. Its formula of 2023 gives the same in {agrees.sum():,} of"
        f" {np.isfinite(ours).sum():,} periods."
    )


ENGINE = PartsEngine(
    name="alpha",
    table="be",
    parameters=Parameters,
    parts={
        "imbalance_mw": "System imbalance, MW",
        "incremental_price_per_mwh": "Marginal incremental price",
        "decremental_price_per_mwh": "Marginal decremental price",
        "alpha_per_mwh": "Alpha",
    },
    price=_price,
    setters={"marginal": "the marginal price alone", "alpha": "the marginal price with alpha"},
    methods={
        "marginal": Method(
            "Without alpha",
            lacks="alpha",
            scenario_note="In Belgium that is the price without alpha, the surcharge on large"
            " imbalances.",
        )
    },
    reasons={"part_missing": Reason("a marginal price or alpha is not published")},
    refusals={
        "average": "Elia publishes the marginal prices here, and no mean price of its activations",
        "hungary_2006": "Elia gives a price for each direction even when it activated nothing",
    },
    each_side="Elia gives a marginal price for each direction in every period. Alpha is left out.",
    rule="The price is the marginal one on the system's side, with a surcharge called alpha when"
    " the imbalance is large.",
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
