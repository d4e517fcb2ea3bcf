"""Whether a recomputed price agrees with the published one, and if not, why."""

from collections.abc import Mapping

import numpy as np

from analytics.arrays import Flags, Floats, Texts

GB_PRICE_TOLERANCE_PER_MWH = 0.01
GB_NIV_TOLERANCE_MWH = 0.02
GB_STEP_TOLERANCE_MWH = 0.002
HU_PRICE_TOLERANCE_PER_MWH = 1.0
HU_RATE_TOLERANCE = 0.02
CENT_PER_MWH = 0.01

MATCHES = {
    "exact": "agrees within the publisher's precision",
    "energy_rounding": "agrees once the rounding of a very small activation is allowed for",
    "exchange_rate": "set by the day-ahead bound, and within 2% of it at the ECB's rate",
}
MISSES = {
    "no_published_price": "no published price is loaded to compare with",
    "reference_price_missing": "depends on an exchange price that is not loaded",
    "price_restated": "agrees with an earlier published version, since restated",
    "niv_differs": "the stack's net volume is not the published one",
    "steps_differ": "the stack's step volumes are not the published ones",
    "no_activation": "nothing was activated in the system's direction, and no default is published",
    "unexplained": "differs, for no reason found in the data",
}


def is_within(first: Floats, second: Floats, tolerance: Floats | float) -> Flags:
    """False where either is missing. The margin absorbs binary fractions at the boundary."""
    return np.asarray(np.abs(first - second) <= tolerance + 1e-9)


def is_match(reason: Texts) -> Flags:
    return np.isin(reason, list(MATCHES))


def to_the_cent(ours: Floats, published: Floats, causes: Mapping[str, Flags]) -> Texts:
    """A reason for each period. A miss takes the first of the causes that holds for it."""
    reasons = {
        "no_published_price": np.isnan(published),
        "exact": is_within(ours, published, CENT_PER_MWH),
        **causes,
    }
    return np.select(list(reasons.values()), list(reasons), "unexplained")


def gb_reasons(
    *,
    price_gap_per_mwh: Floats,
    earlier_price_gap_per_mwh: Floats,
    niv_gap_mwh: Floats,
    step_gap_mwh: Floats,
    lacks_market_price: Flags,
) -> Texts:
    """A reason for each period. A gap is absolute, and NaN where nothing was published."""
    differs = price_gap_per_mwh > GB_PRICE_TOLERANCE_PER_MWH + 1e-9
    reasons = {
        "no_published_price": np.isnan(price_gap_per_mwh),
        "reference_price_missing": differs & lacks_market_price,
        "price_restated": differs
        & (earlier_price_gap_per_mwh <= GB_PRICE_TOLERANCE_PER_MWH + 1e-9),
        "niv_differs": differs & (niv_gap_mwh > GB_NIV_TOLERANCE_MWH),
        "steps_differ": differs & (step_gap_mwh > GB_STEP_TOLERANCE_MWH),
        "unexplained": differs,
    }
    return np.select(list(reasons.values()), list(reasons), "exact")


def hu_reasons(
    *,
    published_base_per_mwh: Floats,
    price_gap_per_mwh: Floats,
    base_per_mwh: Floats,
    rounding_error_per_mwh: Floats,
    reference_per_mwh: Floats,
    is_short: Flags,
    is_band_as_ruled: Flags,
) -> Texts:
    """A reason for each period.

    The published base is the published price without its band. The bound can only make it
    dearer than the cost of regulation, so only a miss on that side is ever put down to the bound.
    """
    tolerance = HU_PRICE_TOLERANCE_PER_MWH
    dearness = np.where(is_short, 1, -1) * (published_base_per_mwh - base_per_mwh)
    may_be_bound = is_band_as_ruled & (dearness >= -tolerance)
    near_reference = is_within(
        published_base_per_mwh, reference_per_mwh, HU_RATE_TOLERANCE * np.abs(reference_per_mwh)
    )
    reasons = {
        "no_activation": np.isnan(base_per_mwh),
        "no_published_price": np.isnan(price_gap_per_mwh),
        "exact": price_gap_per_mwh <= tolerance,
        "energy_rounding": price_gap_per_mwh <= tolerance + rounding_error_per_mwh,
        "exchange_rate": may_be_bound & near_reference,
        "reference_price_missing": may_be_bound & np.isnan(reference_per_mwh),
    }
    return np.select(list(reasons.values()), list(reasons), "unexplained")
