"""What all of Elexon's formats have in common."""

import numpy as np
from numpy.typing import ArrayLike

from analytics.arrays import Floats

GB_PERIOD = {"market": "GB", "minutes": 30, "currency": "GBP"}


def market_price_used(
    replacement_per_mwh: ArrayLike, reference_mwh: ArrayLike
) -> dict[str, Floats]:
    """A replacement price that rests on no volume is the market price, as Elexon then knew it."""
    is_market_price = np.array(reference_mwh, float) == 0
    price = np.where(is_market_price, np.array(replacement_per_mwh, float), np.nan)
    return {"market_price_per_mwh": price}
