"""From parties' positions to the system's, and the reserve it needs (Paizs; Campbell Carr).

A position is contracted less consumed energy, so it is negative when under-contracted.
"""

import numpy as np
from scipy.special import ndtri

from analytics.arrays import Floats, Numbers, ratio


def aggregate(offset: Numbers, party_error_sd: Numbers, party_count: int) -> tuple[Floats, Floats]:
    """The mean and deviation of the total position of equal parties with independent errors."""
    return (
        np.asarray(party_count * offset * party_error_sd),
        np.asarray(np.sqrt(party_count) * party_error_sd),
    )


def implied_offset(mean_position: Numbers, position_sd: Numbers, party_count: int = 1) -> Floats:
    """The offset that each of so many equal parties must hold to give this aggregate."""
    return ratio(mean_position, position_sd * np.sqrt(party_count))


def upward_reserve(
    mean_position: Numbers, position_sd: Numbers, loss_of_load_probability: float
) -> Floats:
    """The reserve that a normally distributed shortfall exceeds with that probability."""
    return np.asarray(-ndtri(loss_of_load_probability) * position_sd - mean_position)


def over_nomination_gain(long_price: Numbers, downward_energy_price: Numbers) -> Floats:
    """The gain per MWh of a party that makes the system long and then buys the surplus back."""
    return np.asarray(long_price - downward_energy_price)
