"""One odd row must not change a month, and a zero is a price only when it is real."""

from datetime import date, datetime, timedelta

import pytest

from tests.support.models import at, built

BOTH = "short_price_per_mwh, long_price_per_mwh"


def series(market, count, first="2023-06-01 00:00", minutes=60, **columns):
    """Periods in a row. A figure is a number, or a function of the period's position."""
    defaults = {"short_price_per_mwh": 50.0, "long_price_per_mwh": 40.0, "source": "entsoe"}
    return [
        at(market, str(datetime.fromisoformat(first) + timedelta(minutes=minutes * n)), minutes)
        | {name: v(n) if callable(v) else v for name, v in (defaults | columns).items()}
        for n in range(count)
    ]


def reasons(**inputs):
    return dict(built("set_aside", "reason, count(*) OVER (PARTITION BY reason)", **inputs))


@pytest.mark.parametrize("market", ["GB", "RS"])  # its currency is known, and is not
def test_one_row_in_another_currency_changes_only_itself(market):
    month = series(market, 3, currency="GBP")
    versions = [*month, month[0] | {"currency": "EUR", "short_price_per_mwh": 100, "precedence": 9}]
    columns = "currency, short_price_per_mwh"
    assert built("periods", columns, imbalance_versions=versions) == [("GBP", 50)] * 3
    assert reasons(imbalance_versions=versions) == {"no_rate": 1}
    rates = [{"currency": "GBP", "rate_date": date(2023, 5, 31), "units_per_eur": 0.8}]
    assert built("periods", columns, imbalance_versions=versions, rate_versions=rates) == [
        ("GBP", 80),
        *[("GBP", 50)] * 2,
    ]


def test_a_markets_currency_is_dated():
    kuna = series("HR", 2, "2022-12-31 23:00", currency="HRK", short_price_per_mwh=750)
    rates = [{"currency": "HRK", "rate_date": date(2022, 12, 30), "units_per_eur": 7.5}]
    assert built(
        "periods", "currency, short_price_per_mwh", imbalance_versions=kuna, rate_versions=rates
    ) == [("HRK", 750), ("EUR", 100)]


def test_one_short_row_does_not_take_its_hour():
    versions = series("AT", 4, minutes=15) + series("AT", 1, minutes=5, precedence=850)
    assert built("periods", "minutes", imbalance_versions=versions) == [(15,)] * 4
    assert reasons(imbalance_versions=versions) == {"other_length": 1}
    exchange = [row | {"price_per_mwh": 1} for row in versions]
    assert built("reference_prices", "minutes", reference_versions=exchange) == [(15,)] * 4


def zero_for(is_zero, otherwise):
    return lambda n: 0.0 if is_zero(n) else otherwise


def zeros(is_zero, *names):
    return {f"{name}_price_per_mwh": zero_for(is_zero, 45.0) for name in names}


def filled(is_zero):
    return zeros(is_zero, "short", "long") | {"system_imbalance_mwh": zero_for(is_zero, 5.0)}


@pytest.mark.parametrize(
    ("versions", "short_count", "long_count"),
    [
        pytest.param(series("FR", 720, short_price_per_mwh=0.0), 0, 720, id="short all month"),
        pytest.param(series("FR", 720, long_price_per_mwh=0.0), 720, 0, id="long all month"),
        pytest.param(
            series("FR", 72, **zeros(lambda n: n < 24, "short", "long")), 48, 48, id="day"
        ),
        pytest.param(series("FR", 720, **zeros(lambda n: n % 9 < 4, "short")), 400, 720, id="44%"),
        pytest.param(
            series("GB", 24, minutes=30, **filled(lambda n: n >= 12)), 12, 12, id="filled"
        ),
        pytest.param(series("IT-NORTH", 2, short_price_per_mwh=0.0), 0, 2, id="known"),
        # Real zeros.
        pytest.param(
            series("IT-NORTH", 2, "2022-03-01", short_price_per_mwh=0.0), 2, 2, id="before"
        ),
        pytest.param(
            series("IT-NORTH", 2, short_price_per_mwh=0.0, source="plain"), 2, 2, id="own"
        ),
        pytest.param(
            series("GB", 24, minutes=30, **filled(lambda n: n < 2)), 24, 24, id="balanced"
        ),
        pytest.param(
            series("ES", 720, **zeros(lambda n: 10 <= n % 24 < 18, "short", "long")),
            720,
            720,
            id="sun",
        ),
        pytest.param(series("FR", 720, **zeros(lambda n: n % 2, "long")), 720, 720, id="no pay"),
    ],
)
def test_placeholder_zeros_are_set_aside_and_real_ones_kept(versions, short_count, long_count):
    counts = "count(short_price_per_mwh), count(long_price_per_mwh)"
    assert built("periods", counts, imbalance_versions=versions) == [(short_count, long_count)]


def test_days_of_zeros_are_real_when_the_exchange_price_is_nothing_too():
    versions = series("ES", 48, **filled(lambda n: True))
    exchange = [row | {"price_per_mwh": 0.5} for row in versions]
    assert reasons(imbalance_versions=versions) == {"placeholder": 48}
    assert reasons(imbalance_versions=versions, reference_prices=exchange) == {}


def test_a_real_price_shows_through_a_higher_ranked_placeholder():
    later = series("GB", 8, minutes=30, run="settled", precedence=240, **filled(lambda n: True))
    versions = series("GB", 8, minutes=30, run="initial", precedence=140) + later
    assert (
        built("periods", f"{BOTH}, run", imbalance_versions=versions) == [(50, 40, "initial")] * 8
    )


def test_italys_downward_energy_price_of_zero_is_no_price():
    energy = [
        row | {"direction": direction, "product": "afrr", "price_per_mwh": 0.0}
        for row in series("IT-SOUTH", 1)
        for direction in ("up", "down")
    ]
    assert built(
        "regulation",
        "upward_price_per_mwh, downward_price_per_mwh",
        periods=series("IT-SOUTH", 1),
        energy_price_versions=energy,
    ) == [(0, None)]


def test_a_retraction_drops_its_publishers_earlier_values_of_that_quantity():
    def published(day):
        return {"last_published_utc": datetime(2024, 1, day), "price_per_mwh": 1.0}

    versions = [
        *series("FR", 3, system_imbalance_mwh=5.0, precedence=2, **published(1)),
        *series("FR", 1, short_price_per_mwh=60.0, precedence=2, **published(3)),
    ]
    withdrawn = series("FR", 2, quantity="imbalance_price", **published(2))
    assert built(
        "periods",
        "short_price_per_mwh, system_imbalance_mwh",
        imbalance_versions=versions,
        retractions=withdrawn,
    ) == [(60, 5), (None, 5), (50, 5)]
    withdrawn = series("FR", 2, quantity="reference_price", **published(2))
    assert built(
        "reference_prices",
        "settlement_period",
        reference_versions=versions[:3],
        retractions=withdrawn,
    ) == [(3,)]


def test_a_market_of_several_areas_has_a_volume_only_when_all_have_come():
    areas = [
        row | {"area": str(mwh), "area_count": 3, "system_imbalance_mwh": mwh, "precedence": 210}
        for mwh, count in ((-80, 3), (30, 3), (5.5, 2))
        for row in series("DE", count)
    ]
    national = series("DE", 3, precedence=210, system_imbalance_mwh=lambda n: None if n else 7.0)
    assert built(
        "periods", "system_imbalance_mwh", imbalance_versions=national, area_volume_versions=areas
    ) == [(7,), (-44.5,), (None,)]


SHORT, LONG, VOLUME = "short_price_per_mwh", "long_price_per_mwh", "system_imbalance_mwh"
PRICED = f"count({SHORT}), avg({SHORT}), count({VOLUME})"


def history(*documents):
    """The versions of documents published a day apart. Equal values are one, as in a load."""
    versions = {}
    for day, rows in enumerate(documents, 1):
        when = datetime(2024, 1, day)
        for row in rows:
            version = versions.setdefault(str(row), row | {"first_published_utc": when})
            version |= {"last_published_utc": when, "document_id": day}
    return list(versions.values())


def prices(is_zero, count=24, **columns):
    return series("FR", count, **dict.fromkeys((SHORT, LONG), zero_for(is_zero, 80.0)), **columns)


def volumes(is_zero, count=24, **columns):
    return series(
        "FR", count, **{SHORT: None, LONG: None, VOLUME: zero_for(is_zero, 5.0)}, **columns
    )


ALL_ZERO, SUNNY = prices(lambda n: True), prices(lambda n: 10 <= n < 16)
FILLER = series("FR", 24, **filled(lambda n: True))
PRELIMINARY, SETTLED = {"run": "preliminary", "precedence": 10}, {"run": "settled"}
SETTLED |= {"precedence": 210}


@pytest.mark.parametrize(
    ("documents", "expected", "set_aside_count"),
    [
        # 18 hours at 80 and 6 at 0 have a mean of 60.
        pytest.param((ALL_ZERO, SUNNY), (24, 60, 0), 0, id="corrected"),
        pytest.param((SUNNY, ALL_ZERO), (24, 60, 0), 18, id="overwritten"),
        pytest.param((ALL_ZERO, SUNNY[:8]), (8, 80, 0), 16, id="partly corrected"),
        pytest.param((ALL_ZERO[:3], ALL_ZERO), (0, None, 0), 24, id="growing"),
        pytest.param((FILLER, prices(lambda n: False)), (24, 80, 0), 24, id="volumes left"),
    ],
)
def test_a_zero_is_judged_among_the_figures_that_stood_with_it(
    documents, expected, set_aside_count
):
    versions = history(*documents)
    assert built("periods", PRICED, imbalance_versions=versions) == [expected]
    assert reasons(imbalance_versions=versions).get("placeholder", 0) == set_aside_count


def late(n):
    return n >= 12


@pytest.mark.parametrize(
    "documents",
    [
        (prices(late), volumes(late)),
        (volumes(late), prices(late)),
        (prices(late, **PRELIMINARY), volumes(late, **SETTLED)),
        (prices(late, **SETTLED), volumes(late, **PRELIMINARY)),
        (prices(late, **SETTLED), volumes(late, **PRELIMINARY), volumes(late, **SETTLED)),
        (prices(late, **PRELIMINARY), volumes(late, **PRELIMINARY), volumes(late, **SETTLED)),
        (prices(late), volumes(lambda n: n >= 48, 96, minutes=15)),
        (
            [row | {LONG: None} for row in prices(late)],
            [row | {SHORT: None} for row in prices(late)],
            volumes(late),
        ),
    ],
)
def test_filler_is_found_across_documents(documents):
    assert built("periods", PRICED, imbalance_versions=history(*documents)) == [(12, 80, 12)]


@pytest.mark.parametrize(
    "documents",
    [
        (volumes(late), volumes(lambda n: n == 15), prices(late)),
        (volumes(late, **PRELIMINARY), volumes(lambda n: n == 15, **SETTLED), prices(late)),
        (prices(late), volumes(late, source="plain")),
    ],
)
def test_volumes_that_were_corrected_or_are_anothers_do_not_make_filler(documents):
    assert built("periods", PRICED, imbalance_versions=history(*documents)) == [(24, 40, 24)]


@pytest.mark.parametrize(
    ("currency", "price", "is_cheap"),
    [("EUR", 5, True), ("EUR", 6, False), ("HUF", 2000, True), ("HUF", 2001, False)],
)
def test_a_cheap_hour_is_cheap_in_its_own_currency(currency, price, is_cheap):
    exchange = [row | {"price_per_mwh": price, "currency": currency} for row in FILLER]
    found = reasons(imbalance_versions=FILLER, reference_prices=exchange)
    assert found == ({} if is_cheap else {"placeholder": 24})


@pytest.mark.parametrize(
    ("direction", "products", "exchange_price", "expected"),
    [
        ("up", {"afrr": [220, 230, 240], "mfrr A01": [0, 0, 0]}, None, [220, 230, 240]),
        ("up", {"afrr": [220, 230, 240], "mfrr": [0, 300, 0]}, 90, [220, 265, 240]),
        ("down", {"afrr": [-20], "rr": [0]}, 90, [-20]),
        ("up", {"mfrr": [0, 0, 300]}, 90, [None, None, 300]),
        ("up", {"afrr": [0, 70] * 24}, 90, [None, 70] * 24),
        # Real zeros.
        ("down", {"afrr": [-20, -10], "mfrr": [0, 0]}, 1, [-10, -5]),
        ("down", {"afrr": [10, 10, 10], "mfrr": [30, 0, 20]}, 90, [20, 5, 15]),
        ("down", {"afrr": [0, 0, 30]}, 90, [0, 0, 30]),
        ("down", {"mfrr": [0]}, None, [0]),
    ],
)
def test_a_reserve_that_rests_at_zero_has_no_price(direction, products, exchange_price, expected):
    periods = series("AT", len(expected))
    energy = [
        row | {"direction": direction, "product": product, "price_per_mwh": float(price)}
        for product, own in products.items()
        for row, price in zip(periods, own, strict=True)
    ]
    found = dict(
        built(
            "regulation",
            f"start_utc, {direction}ward_price_per_mwh",
            periods=periods,
            energy_price_versions=energy,
            reference_prices=[row | {"price_per_mwh": exchange_price} for row in periods],
        )
    )
    assert [found.get(row["start_utc"]) for row in periods] == expected
