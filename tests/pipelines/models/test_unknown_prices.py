"""A price that cannot be known is null, and rules that no longer fit are not called in force."""

from datetime import date, datetime, timedelta

import pytest

from tests.support.models import at, built

PRICES = "short_price_per_mwh, long_price_per_mwh"


def stack(day, *actions):
    """Each action is (MWh, price, is flagged)."""
    return [
        at("GB", day, volume_mwh=mwh, price_per_mwh=price, is_so_flagged=is_flagged)
        | {"side": "offer" if mwh > 0 else "bid", "sequence_number": n, "acceptance_id": n}
        | {"unit_id": f"U{n}"}
        for n, (mwh, price, is_flagged) in enumerate(actions, 1)
    ]


def index(day, price, volume_mwh):
    return [at("GB", day, source="elexon", price_per_mwh=price, volume_mwh=volume_mwh)]


def as_ruled(**inputs):
    rows = built("recomputed_prices", f"method, {PRICES}", **inputs)
    return [row[1:] for row in rows if row[0] == "in_force"], rows


DAY = "2025-01-13"
ALL_FLAGGED = stack(DAY, (10, 50, True), (-2, 20, False))


@pytest.mark.parametrize(
    ("inputs", "price"),
    [
        ({}, None),
        ({"reference_versions": index(DAY, 55, 100)}, 55),
        ({"reference_versions": index(DAY, 0, 0)}, 0),  # nothing traded, and the Code then says 0
        (
            {
                "reference_versions": index(DAY, 55, 100),
                "imbalance_versions": [at("GB", DAY, market_price_per_mwh=61.5)],
            },
            61.5,
        ),
    ],
)
def test_a_fall_back_on_the_market_price_needs_to_know_it(inputs, price):
    _, rows = as_ruled(stack_actions=ALL_FLAGGED, **inputs)
    assert [row[1:] for row in rows] == [(price, price)] * 5


def test_an_unknown_price_is_a_miss_even_against_a_published_zero():
    published = [at("GB", DAY, short_price_per_mwh=0.0, long_price_per_mwh=0.0)]
    assert built(
        "reconciliation", "is_match, reason", stack_actions=ALL_FLAGGED, periods=published
    ) == [(False, "reference_price_missing")]
    assert built("stack_summaries", "replacement_price_per_mwh", stack_actions=ALL_FLAGGED) == [
        (None,)
    ]


def test_under_p78_the_reverse_price_needs_it_too():
    actions = stack("2015-01-13", (10, 50, False), (-2, 20, False))
    assert as_ruled(stack_actions=actions)[0] == [(50, None)]


@pytest.mark.parametrize(("published_niv", "prices"), [(None, []), (8, []), (10, [(50, 50)])])
def test_one_side_alone_is_priced_only_if_it_adds_up(published_niv, prices):
    period = at("GB", DAY, system_imbalance_mwh=published_niv)
    assert as_ruled(stack_actions=stack(DAY, (10, 50, False)), periods=[period])[0] == prices


def hungary(regime, first, day_count, **columns):
    """Hourly rows. A figure is a value, or a function of the day and hour."""
    starts = (datetime.fromisoformat(first) + timedelta(hours=n) for n in range(24 * day_count))
    return [
        at("HU", str(start), 60, regime=regime, short_price_per_mwh=40_000.0)
        | {k: v(start.day, start.hour) if callable(v) else v for k, v in columns.items()}
        for start in starts
    ]


SINGLE = "Single, reserves only"


@pytest.mark.parametrize(
    ("regime", "first", "spread", "expected"),
    [
        (SINGLE, "2023-06-01", lambda day, hour: 9000.0 * (day >= 8), [("two_prices", 8, 72)]),
        (SINGLE, "2023-06-01", lambda day, hour: 9e6 * (day == hour == 8), []),
        ("24% band", "2019-06-01", 0.0, [("one_price", 1, 240)]),
        ("24% band", "2019-06-01", 9000.0, []),
        ("As published", "2018-06-01", 9000.0, []),
    ],
)
def test_a_change_of_scheme_is_noticed(regime, first, spread, expected):
    periods = hungary(regime, first, 10, spread_per_mwh=spread)
    assert built("rule_breaks", "cause, day(first_date), misfit_count", periods=periods) == expected


@pytest.mark.parametrize(
    ("market", "missed_days", "reason", "last_known_from"),
    [
        ("HU", {9, 10}, "unexplained", 9),
        ("HU", {9}, "unexplained", None),
        ("HU", {9, 10}, "reference_price_missing", None),
        ("DK1", {9, 10}, "unexplained", 9),
        ("DK1", {9, 10}, "part_missing", None),
        ("DK1", {9, 10}, "no_direction", None),
    ],
)
def test_days_that_stop_reconciling_are_no_longer_called_in_force(
    market, missed_days, reason, last_known_from
):
    rows = hungary(
        SINGLE,
        "2023-06-01",
        10,
        market=market,
        spread_per_mwh=0.0,
        method="in_force",
        is_match=lambda day, hour: day not in missed_days,
        reason=lambda day, hour: reason if day in missed_days else "exact",
    )
    found = built(
        "recomputed_prices",
        "min(settlement_date) FILTER (method = 'last_known'), count(*)",
        periods=rows,
        reconciliation=rows,
        recomputed_prices=rows,
    )
    assert found == [(last_known_from and date(2023, 6, last_known_from), 240)]
