import numpy as np
import pytest

from analytics.pricing.schemes import Balancing, settle

NULL = np.nan


@pytest.mark.parametrize(
    ("scheme", "main", "imbalance", "reference", "expected"),
    [
        ("single", 80, 5, 50, (80, 80)),
        ("p78", 80, 5, 50, (80, 50)),
        ("p78", 30, -5, 50, (50, 30)),
        ("p78", 40, 5, 50, (40, 40)),  # the long price would exceed the short
        ("p78", 80, 5, NULL, (80, 80)),  # the index has no volume
        ("band", 100, 5, 50, (120, 80)),
        ("band", -100, -5, 50, (-80, -120)),
        ("dual", 80, 5, 50, (90, 50)),
        ("hungary_2006", 80, 5, 50, (90, 0)),
    ],
)
def test_each_scheme_with_upward_regulation_only(scheme, main, imbalance, reference, expected):
    balancing = Balancing(
        *(np.array([value], float) for value in (main, imbalance, reference, 90, NULL))
    )
    assert np.ravel(settle(balancing, np.array([scheme]), 0.2)) == pytest.approx(expected)
