import numpy as np
import pytest

from analytics.pricing import hu, reconcile

NULL = np.nan


def regulation(energies_mwh, costs, avoided=NULL):
    return hu.Regulation(
        np.array([energies_mwh], float), np.array([costs], float), np.array([avoided])
    )


def test_base_is_cost_over_energy_or_the_avoided_activation():
    assert hu.base_price(regulation([3, 1], [300, 500], avoided=70)) == [200]
    assert hu.base_price(regulation([0, 0], [0, 0], avoided=70)) == [70]
    assert np.isnan(hu.base_price(regulation([0, 0], [0, 0])))


@pytest.mark.parametrize(("is_upward", "expected"), [(True, 500), (False, 100)])
def test_marginal_is_the_dearest_product_that_is_not_rounding_noise(is_upward, expected):
    products = regulation([3, 1, 0.00001], [300, 500, 0.09])
    assert hu.marginal_price(products, np.array([is_upward])) == pytest.approx([expected])


def test_bound_only_ever_makes_the_price_dearer():
    reference, is_short = (
        np.array([60, 40, 60, 40, NULL]),
        np.array([True, True, False, False, True]),
    )
    assert hu.day_ahead_bound(np.full(5, 50.0), reference, is_short).tolist() == [
        60,
        50,
        50,
        40,
        50,
    ]


def test_rounding_error_covers_the_worst_rounding():
    # 0.10 kWh for 5.00 HUF could be 0.095 kWh for 5.005 HUF.
    worst = 5.005 / 0.000095 - 5 / 0.0001
    assert hu.rounding_error(regulation([0.0001], [5])) == pytest.approx([worst])


@pytest.mark.parametrize(
    ("published", "recomputed", "base", "reference", "reason"),
    [
        (50_000.9, 50_000, 50_000, NULL, "exact"),
        (50_004, 50_000, 50_000, NULL, "energy_rounding"),
        (61_000, 60_000, 50_000, 60_000, "exchange_rate"),
        (61_300, 60_000, 50_000, 60_000, "unexplained"),
        (61_000, 50_000, 50_000, NULL, "reference_price_missing"),
        # Near the day-ahead price, but cheaper than the base: the bound cannot do that.
        (49_500, 50_000, 50_000, 49_400, "unexplained"),
        (0, NULL, NULL, NULL, "no_activation"),
    ],
)
def test_reasons_in_a_short_system(published, recomputed, base, reference, reason):
    found = reconcile.hu_reasons(
        published_base_per_mwh=np.array([published]),
        price_gap_per_mwh=np.array([abs(published - recomputed)]),
        base_per_mwh=np.array([base]),
        rounding_error_per_mwh=np.array([5.0]),
        reference_per_mwh=np.array([reference]),
        is_short=np.array([True]),
        is_band_as_ruled=np.array([True]),
    )
    assert found.tolist() == [reason]
    assert reconcile.is_match(found) == [reason in ("exact", "energy_rounding", "exchange_rate")]
