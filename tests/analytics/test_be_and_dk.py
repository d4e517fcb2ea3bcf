import numpy as np
import pytest

from analytics.pricing import be, dk

NAN = np.nan


@pytest.mark.parametrize(
    ("imbalance_mw", "previous_mw", "marginal", "alpha"),
    [
        (150, 900, 100, 0),
        (500, -400, 100, 100),  # a mean size of 450 MW is half way up the curve to 200
        (450, 450, 300, 50),
        (450, 450, 400, 0),
        (-450, 450, -100, 50),
        (-450, 450, -250, 0),
        (515, 515, 0, 200 / (1 + 1 / np.e)),
    ],
)
def test_alpha_by_hand(imbalance_mw, previous_mw, marginal, alpha):
    assert be.alpha(*np.array([imbalance_mw, previous_mw, marginal])) == pytest.approx(alpha)


def test_afrr_counts_unless_its_price_and_volume_are_both_zero():
    afrr = dk.afrr_price(np.array([0.0, 0, 30]), np.array([0.0, -2, 0]))
    assert dk.regulation_price(np.full(3, 40.0), afrr, is_upward=False).tolist() == [40, 0, 30]


def test_an_hours_direction_shows_only_where_one_price_left_the_spot():
    up, down, spot = np.array([[60, 50, 60, 50, 60], [50, 40, 40, 50, 50], [50, 50, 50, 50, NAN]])
    np.testing.assert_equal(dk.evident_direction(up, down, spot), [1, -1, 0, 0, NAN])
