"""From one main price to the two prices that short and long parties settle at."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Numbers, Texts, or_else


@dataclass(frozen=True)
class Balancing:
    """What balancing cost in each period. Positive imbalance is a short system."""

    main_price_per_mwh: Floats
    system_imbalance_mwh: Floats
    reference_price_per_mwh: Floats
    upward_price_per_mwh: Numbers = np.nan  # NaN: no regulation that way
    downward_price_per_mwh: Numbers = np.nan


def p78(balancing: Balancing) -> tuple[Floats, Floats]:
    """The main price for those who add to the imbalance, the exchange's for those who ease it.

    Both take the main price if there is no exchange price or the long price would exceed the short.
    """
    main, reference = balancing.main_price_per_mwh, balancing.reference_price_per_mwh
    return (
        np.where((balancing.system_imbalance_mwh < 0) & (reference > main), reference, main),
        np.where((balancing.system_imbalance_mwh > 0) & (reference < main), reference, main),
    )


def band(main_price_per_mwh: Floats, width: Numbers) -> tuple[Floats, Floats]:
    """The main price plus and minus a share of its magnitude."""
    margin = width * np.abs(main_price_per_mwh)
    return main_price_per_mwh + margin, main_price_per_mwh - margin


def without_band(short_per_mwh: Floats, long_per_mwh: Floats, width: Numbers) -> Floats:
    """The main price that `band` was given: midway between its two, or worked back from one."""
    # A band narrower than 100% keeps the sign, which says whether it was added to the size.
    narrow = np.where(np.asarray(width) < 1, width, np.nan)
    from_short = short_per_mwh / (1 + narrow * np.sign(short_per_mwh))
    from_long = long_per_mwh / (1 - narrow * np.sign(long_per_mwh))
    return or_else((short_per_mwh + long_per_mwh) / 2, or_else(from_short, from_long))


def own_side(balancing: Balancing, without_regulation: Numbers) -> tuple[Floats, Floats]:
    """Each side pays for its own direction's regulation, or a default where there was none."""
    shape = balancing.main_price_per_mwh.shape
    return (
        or_else(np.broadcast_to(balancing.upward_price_per_mwh, shape), without_regulation),
        or_else(np.broadcast_to(balancing.downward_price_per_mwh, shape), without_regulation),
    )


def settle(balancing: Balancing, scheme: Texts, band_width: Numbers) -> tuple[Floats, Floats]:
    """The short and the long price, under each period's own scheme."""
    main = balancing.main_price_per_mwh
    prices = {
        "single": (main, main),
        "p78": p78(balancing),
        "band": band(main, band_width),
        "dual": own_side(balancing, balancing.reference_price_per_mwh),
        "hungary_2006": own_side(balancing, 0.0),
    }
    applies = [np.broadcast_to(scheme == name, main.shape) for name in prices]
    return (
        np.select(applies, [short for short, _ in prices.values()], np.nan),
        np.select(applies, [long for _, long in prices.values()], np.nan),
    )
