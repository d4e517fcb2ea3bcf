"""From versions to periods. Each expected value is worked by hand."""

from datetime import date, datetime

import pytest

from tests.support.models import at, built


def prices(market, time, minutes=None, price=9.0, **columns):
    both = {"short_price_per_mwh": price, "long_price_per_mwh": price}
    return at(market, f"2023-10-13 {time}", minutes, **both | columns)


def exchange(market, time, minutes, price, **columns):
    return at(market, f"2023-10-13 {time}", minutes, price_per_mwh=price, **columns)


def rate(day, units):
    return {"currency": "HUF", "rate_date": date(2023, 10, day), "units_per_eur": units}


def test_a_longer_exchange_interval_applies_and_shorter_ones_are_averaged_if_whole():
    assert built(
        "periods",
        "reference_price_per_mwh",
        imbalance_versions=[
            *(prices("AT", time, 15) for time in ("00:00", "00:45")),
            *(prices("FR", time, 30) for time in ("00:00", "00:30")),
        ],
        reference_prices=[
            exchange("AT", "00:00", 60, 40),
            exchange("FR", "00:00", 15, 10),
            exchange("FR", "00:15", 15, 20),
            exchange("FR", "00:30", 15, 99),
        ],
    ) == [(40,), (40,), (15,), (None,)]


def test_shorter_volumes_are_summed_if_whole():
    volumes = {"00:00": 3, "00:15": -8, "00:30": 4}
    assert built(
        "periods",
        "minutes, system_imbalance_mwh",
        imbalance_versions=[
            *(prices("FR", time, 30) for time in ("00:00", "00:30")),
            *(prices("FR", t, 15, None, system_imbalance_mwh=mwh) for t, mwh in volumes.items()),
        ],
    ) == [(30, -5), (30, None)]


def test_the_highest_ranked_length_takes_its_hour():
    quarters = [prices("FR", f"00:{minute:02}", 15, precedence=210) for minute in (0, 15, 30, 45)]
    hour = prices("FR", "00:00", 60, 7, precedence=850)
    assert built(
        "periods", "minutes, short_price_per_mwh", imbalance_versions=[*quarters, hour]
    ) == [(60, 7)]


def test_each_figure_comes_from_the_best_version_that_gives_it():
    assert built(
        "periods",
        "short_price_per_mwh, long_price_per_mwh, system_imbalance_mwh, spread_per_mwh, source",
        imbalance_versions=[
            prices("FR", "00:00", price=5, system_imbalance_mwh=2, precedence=1, source="low"),
            prices("FR", "00:00", price=8, long_price_per_mwh=None, precedence=2, source="high"),
        ],
    ) == [(8, 5, 2, 3, "high")]


def test_a_rate_serves_for_a_week_and_no_longer():
    days = (13, 15, 16, 30)  # a Friday, Sunday, Monday, and much later
    starts = [f"2023-10-{day} 00:00" for day in days]
    assert built(
        "periods",
        "reference_price_per_mwh, units_per_eur",
        imbalance_versions=[at("HU", start, short_price_per_mwh=1) for start in starts],
        reference_prices=[at("HU", s, 60, price_per_mwh=100, currency="EUR") for s in starts],
        rate_versions=[rate(13, 400), rate(16, 390)],
    ) == [(40_000, 400), (40_000, 400), (39_000, 390), (None, None)]


def test_the_regime_and_the_hour_are_local():
    starts = ("2021-04-30 23:45", "2021-05-01 00:00")
    assert built(
        "periods",
        "regime, local_hour",
        imbalance_versions=[at("HU", start, short_price_per_mwh=1) for start in starts],
    ) == [("20% band", 23), ("Single, all products", 0)]


def test_the_index_is_volume_weighted_and_null_without_trade():
    trades = [("00:00", "A", 40, 300), ("00:00", "B", 60, 100), ("00:30", "A", 0, 0)]
    assert built(
        "reference_prices",
        "price_per_mwh",
        reference_versions=[
            exchange("GB", time, 30, price, provider=provider, volume_mwh=mwh)
            for time, provider, price, mwh in trades
        ],
    ) == [(45,), (None,)]


def test_a_revision_is_a_change_beyond_rounding():
    def version(price, day):
        when = dict.fromkeys(("first_published_utc", "last_published_utc"), datetime(2024, 1, day))
        return prices("FR", "00:00", price=None, short_price_per_mwh=price, **when)

    assert built(
        "revisions",
        "old_value, new_value, day(revised_utc)",
        imbalance_versions=[version(10.004, 1), version(10, 2), version(25, 3)],
    ) == [(10, 25, 3)]


def test_energy_prices_are_averaged_without_containment_reserve():
    products = {"fcr": 999, "afrr": 30, "mfrr": 50}
    assert built(
        "regulation",
        "upward_price_per_mwh, downward_price_per_mwh",
        periods=[prices("FR", "00:00")],
        energy_price_versions=[
            exchange("FR", "00:00", 60, price, direction="up", product=product)
            for product, price in products.items()
        ],
    ) == [(40, None)]


def test_coverage_has_every_day_of_the_month_at_its_own_length():
    days = built(
        "coverage",
        "day(settlement_date), day_minutes, priced_minutes, imbalance_minutes",
        periods=[
            prices("FR", "00:00", spread_per_mwh=0.0),
            prices("FR", "00:15", system_imbalance_mwh=1),
        ],
    )
    assert (len(days), days[12], days[28]) == (31, (13, 1440, 15, 15), (29, 1500, 0, 0))


def priced(time, minutes, short, long, reference, mwh, **columns):
    return prices(
        "HU",
        time,
        minutes,
        short_price_per_mwh=short,
        long_price_per_mwh=long,
        reference_price_per_mwh=reference,
        spread_per_mwh=short - long,
        short_penalty_per_mwh=short - reference,
        long_penalty_per_mwh=reference - long,
        system_imbalance_mwh=mwh,
        **columns,
    )


TWO_PERIODS = [
    priced(
        "00:00", 60, 8000, 4000, 5000, 10, local_hour=0, units_per_eur=400, system_direction="short"
    ),
    priced(
        "01:00", 15, 3000, 2000, 5000, -10, local_hour=1, units_per_eur=500, system_direction="long"
    ),
]


@pytest.mark.parametrize(
    ("table", "columns", "expected"),
    [
        ("monthly_metrics", "short_share, mean_spread_per_mwh", [(0.8, (4 * 4000 + 1000) / 5)]),
        ("hourly_metrics", "local_hour, mean_spread_per_mwh", [(0, 4000), (1, 1000)]),
        ("euro_metrics", "mean_spread_per_mwh, priced_share", [((4 * 10 + 2) / 5, 75 / 44_700)]),
        (
            "screens",
            "screen, period_count, mean_gap_per_mwh",
            [("long_above_reference", 0, None), ("short_below_reference", 1, 2000)],
        ),
    ],
)
def test_metrics_weight_periods_by_their_length(table, columns, expected):
    assert built(table, columns, periods=TWO_PERIODS) == [pytest.approx(row) for row in expected]
