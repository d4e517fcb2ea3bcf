"""Array types, and the one way to divide."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.str_]
Numbers = Floats | float


def ratio(numerator: Numbers | Integers, denominator: Numbers | Integers) -> Floats:
    """Divide, giving NaN and never infinity where the denominator is zero."""
    top, bottom = np.broadcast_arrays(np.asarray(numerator, float), np.asarray(denominator, float))
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom != 0))


def or_else(values: Floats, fallback: Numbers) -> Floats:
    """The values, with the fallback wherever one is missing."""
    return np.where(np.isnan(values), fallback, values)
