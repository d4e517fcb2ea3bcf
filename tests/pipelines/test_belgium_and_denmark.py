"""Two markets that need no key: fetched, recomputed, explained, repriced and reported."""

from datetime import date
from pathlib import Path

import pytest

from pipelines.sources.registry import CLIENTS
from pipelines.sources.request import Scope
from tests.support import downloads
from tests.support.markets import plain_csv
from tests.support.product import MARKETS, imbalance, load, one, query, reading, save
from tests.support.real_data import DATA, needs_real_data

DAY = ("--from", "2025-10-13", "--to", "2025-10-13")


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    home = tmp_path_factory.mktemp("by_hand")
    load(home, save(home, "be.csv", downloads.ELIA), save(home, "dk.csv", downloads.ENERGINET))
    return home


def column(home, code, expression, table="periods"):
    found = query(
        home, f"SELECT {expression} FROM {table} WHERE market = '{code}' ORDER BY start_utc"
    )
    return [value for (value,) in found]


def test_belgiums_sign_unit_status_and_price(by_hand):
    assert column(by_hand, "BE", "system_imbalance_mwh") == [112.5, 112.5, -112.5, 5]
    assert column(by_hand, "BE", "run") == [*["settled"] * 3, "preliminary"]
    reconciled = column(by_hand, "BE", "(recomputed_price_per_mwh, reason)", "reconciliation")
    assert reconciled == [(250, "exact"), (300, "exact"), (-150, "exact"), (90, "unexplained")]
    by_minute = downloads.ELIA.replace("PT15M", "PT1M")
    assert "by the minute" in reading(by_minute).note


def test_denmarks_price_and_the_reason_for_each_miss(by_hand):
    assert column(by_hand, "DK1", "system_imbalance_mwh") == [10, 10, -20, 0, None, 1]
    # The day in March is not here, since its rule is not known.
    assert column(by_hand, "DK1", "(price_per_mwh, set_by)", "dk_parts") == [
        *((95.62, "afrr"), (20, "mfrr"), (50, "spot"), (None, None), (-9, "mfrr"))
    ]
    reasons = column(by_hand, "DK1", "reason", "reconciliation")
    assert reasons == [*["exact"] * 3, "no_direction", "afrr_at_zero"]


@pytest.mark.parametrize(
    ("period", "said"),
    [
        (
            ("BE", "2023-02-13", 3),
            "After 450.0 MW in the period before, its formula gives 50.00",
        ),
        (("BE", "2023-02-13", 1), "the period before is not loaded"),
        (
            ("DK1", "2025-10-13", 9),
            "the higher of the reserves used that way, which is aFRR, at 95.62",
        ),
        (("DK1", "2025-10-13", 12), "none is published"),
        (("DK1", "2025-03-13", 5), "the rule of its date is not known"),
    ],
)
def test_explain(by_hand, period, said):
    assert said in imbalance(by_hand, "explain", *period).out


@pytest.mark.parametrize(
    ("code", "day", "rule", "prices"),
    [
        (
            "BE",
            "2023-02-13",
            ("--price", "marginal"),
            [(150, 150), (200, 200), (-100, -100), (90, 90)],
        ),
        ("BE", "2023-02-13", ("--scheme", "dual"), [(150, 10), (200, 10), (90, -100), (90, 10)]),
        (
            "DK1",
            "2025-10-13",
            ("--scheme", "hungary_2006"),
            [(95.62, 0), (99, 20), (0, 10), (-9, 0)],
        ),
    ],
)
def test_scenarios(by_hand, code, day, rule, prices):
    imbalance(by_hand, "scenario", "--market", code, "--period", day, *rule)
    stored = f"(FROM scenario_prices WHERE scenario = '{rule[1]}')"
    assert column(by_hand, code, "(short_price_per_mwh, long_price_per_mwh)", stored) == prices


@pytest.mark.parametrize(
    ("code", "day", "rule", "reason"),
    [
        ("BE", "2023-02-13", ("--price", "average"), "no mean price"),
        ("BE", "2023-02-13", ("--par", "50"), "no such stack"),
        ("DK1", "2025-10-13", ("--price", "marginal"), "a mean one for aFRR"),
    ],
)
def test_a_rule_that_the_data_cannot_bear_is_refused(by_hand, code, day, rule, reason):
    arguments = ("scenario", "--market", code, "--period", day, *rule)
    assert reason in imbalance(by_hand, *arguments, status=1).err


@pytest.mark.parametrize(
    ("code", "month", "sentences"),
    [
        # Alphas of 100, 100 and 50, each on 112.5 MWh.
        ("BE", "2023-02", ["it added 28,125 EUR", "Without alpha", "in 3 of 3 periods"]),
        # aFRR was 25.62 dearer than mFRR, on 10 MWh.
        (
            "DK1",
            "2025-10",
            ["it added 256 EUR", "demand for balancing energy", "Manual frequency"],
        ),
    ],
)
def test_the_report_says_what_set_the_price(by_hand, code, month, sentences):
    paths = imbalance(by_hand, "report", "--market", code, "--period", month).out.split()
    page = Path(paths[-2]).read_text()
    assert [each for each in sentences if each not in page] == []


def test_a_period_in_balance_is_not_told_as_a_long_one(home, tmp_path):
    """Each day is short for 6 hours at a penalty of 60, long for 12 at 20, and else in balance."""
    hours = [(110, 9)] * 6 + [(30, -9)] * 12 + [(50, 0)] * 6
    price, volume = (list(each) * 31 for each in zip(*hours, strict=True))
    prices = dict.fromkeys(("short_price", "long_price"), price)
    content = plain_csv("DK1", reference_price=50, system_imbalance_mwh=volume, **prices)
    load(home, save(tmp_path, "dk.csv", content))
    paths = imbalance(home, "report", "--market", "DK1", "--period", "2023-01").out.split()
    page = Path(paths[-2]).read_text()
    assert "the system was long 50% of the time" in page
    assert "neither lean gains, of the time not in balance" in page


def test_requests_follow_each_publishers_change_of_dataset():
    def spans(name, code, first, last):
        planned = CLIENTS[name].plan(Scope(code, MARKETS[code], first, last, last))
        return [
            (r.key.partition("?")[0].split("/"), str(r.first_day), str(r.last_day)) for r in planned
        ]

    elia = spans("elia", "BE", date(2024, 5, 1), date(2024, 5, 31))
    assert [(route[3], *days) for route, *days in elia] == [
        ("ods047", "2024-05-01", "2024-05-21"),
        ("ods134", "2024-05-22", "2024-05-31"),
    ]
    energinet = spans("energinet", "DK1", date(2022, 1, 1), date(2025, 3, 31))
    assert [(route[2], *days) for route, *days in energinet] == [
        ("ImbalancePrice", "2025-03-04", "2025-03-31"),
        ("RegulatingBalancePowerdata", "2022-01-01", "2025-03-04"),
        ("Elspotprices", "2022-01-01", "2025-03-04"),
    ]


@pytest.mark.long
def test_a_run_needs_no_key(home, publisher):
    for name in ("elia", "energinet", "energy_charts"):
        publisher(name)
    printed = imbalance(home, "run", "--market", "BE", "--market", "DK2", *DAY).out
    assert "BE-2025-10.pdf" in printed
    assert "DK2-2025-10.pdf" in printed
    penalties = """
        SELECT market, short_penalty_per_mwh, count(*)
        FROM periods JOIN reconciliation USING (market, start_utc) WHERE is_match
        GROUP BY ALL ORDER BY ALL
    """
    assert query(home, penalties) == [("BE", 4, 96), ("DK2", 30, 96)]


@pytest.mark.long
@pytest.mark.usefixtures("prices_only")
def test_a_workspace_that_has_only_reached_entsoe_goes_on_working(home, publisher):
    publisher("entsoe")
    run = ("run", "--market", "BE", *DAY, "--no-reports")
    assert "other sources are used without it" in imbalance(home, *run).err
    assert one(home, "SELECT DISTINCT source FROM periods") == "entsoe"

    elia = publisher("elia")
    imbalance(home, *run)
    assert one(home, "SELECT DISTINCT source FROM periods") == "elia"
    elia.answer = lambda asked: None  # it hangs up
    assert "Elia" in imbalance(home, *run, "--refetch", status=1).errors[0]


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    home = tmp_path_factory.mktemp("real")
    files = (
        DATA / "be",
        DATA / "day_ahead/be_2023.csv",
        *DATA.glob("dk/[RE]*"),
        *DATA.glob("dk/*api*"),
    )
    assert load(home, *files).failures == []
    return home


@needs_real_data
@pytest.mark.long
class TestRealData:
    def test_reconciliation(self, real):
        counts = """
            SELECT regime, reason, count(*)
            FROM reconciliation JOIN periods USING (market, start_utc)
            GROUP BY ALL
        """
        found = {(regime, reason): count for regime, reason, count in query(real, counts)}
        assert found["Single, with alpha", "exact"] == 8636
        assert found["Single, mFRR or aFRR", "exact"] == 44_718
        assert found["Single, mFRR or aFRR", "no_direction"] == 11
        hourly = found["Single, hourly", "exact"], found["Single, hourly", "no_direction"]
        assert hourly[0] / sum(hourly) == pytest.approx(0.985, abs=0.001)
        assert ("Single, hourly", "unexplained") not in found
        assert query(real, "FROM rule_breaks") == []

    @pytest.mark.parametrize(
        ("code", "month", "expected"),
        [
            ("BE", "2023-02", (2688, 139.54, 0.6097, 67.49, 115.62)),
            ("DK1", "2025-10", (2980, 89.36, 0.3135, 129.13, 53.11)),
        ],
    )
    def test_a_months_figures(self, real, code, month, expected):
        figures = f"""
            SELECT priced_period_count, round(mean_short_price_per_mwh, 2), round(short_share, 4),
                round(short_penalty_when_short_per_mwh, 2), round(long_penalty_when_long_per_mwh, 2)
            FROM monthly_metrics WHERE market = '{code}' AND month = '{month}-01'
        """
        assert one(real, figures) == expected

    @pytest.mark.parametrize(
        ("code", "month", "total"),
        [("BE", "2023-02", -2561.0), ("DK1", "2025-10", 8194.1), ("DK1", "2026-02", -3161.6)],
    )
    def test_sums_agree_with_powertradinglab(self, real, code, month, total):
        held_long = f"""
            SELECT sum(-long_penalty_per_mwh * minutes / 60) FROM periods
            WHERE market = '{code}' AND strftime(start_utc, '%Y-%m') = '{month}'
        """
        assert one(real, held_long) == pytest.approx(total, abs=0.06)
