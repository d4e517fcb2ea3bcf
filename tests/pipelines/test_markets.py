"""What is known of each market by date, as third parties measured it."""

from datetime import date

import pandas as pd
import pytest

from pipelines.engines.hu_activations.parameters import Parameters
from pipelines.models.regimes import in_force
from tests.support.product import MARKETS


def rules(code, day):
    return in_force(MARKETS[code], pd.Series([pd.Timestamp(day)]), Parameters).iloc[0]


@pytest.mark.parametrize(
    ("code", "day", "scheme"),
    [
        ("FR", "2022-01-01", "band"),
        ("NL", "2026-01-01", "mixed"),
        ("CZ", "2024-06-30", "dual"),
        ("CZ", "2024-07-01", "single"),
        ("RO", "2026-06-30", "dual"),
        ("RO", "2026-07-01", "single"),
    ],
)
def test_scheme_by_date(code, day, scheme):
    assert rules(code, day)["regime"] != "As published"
    assert rules(code, day)["scheme"] == scheme


def test_hungary_is_not_recomputed_under_its_unknown_rule():
    assert [
        rules("HU", day)[["scheme", "is_recomputed"]].tolist()
        for day in ("2026-07-31", "2026-08-01")
    ] == [["single", True], ["dual", False]]


@pytest.mark.parametrize(
    ("code", "silent", "published"),
    [
        ("LT", date(2026, 7, 1), date(2024, 8, 31)),
        ("ME", date(2025, 8, 1), date(2025, 7, 31)),
        ("AL", date(2024, 5, 1), date(2025, 6, 1)),
        *((code, date(2021, 10, 30), date(2021, 10, 31)) for code in ("DK1", "FI", "NO5", "SE3")),
    ],
)
def test_known_silences(code, silent, published):
    assert MARKETS[code].silence_over(silent, silent)
    assert not MARKETS[code].silence_over(published, published)
