"""Real German, French, Dutch, Nordic and Polish files. The values were worked out elsewhere."""

import pytest

from tests.support.product import load, one, query, set_clock
from tests.support.real_data import DATA, needs_real_data

pytestmark = [needs_real_data, pytest.mark.long]
_FOLDERS = ("de", "fr", "nl", "pl", "be_2026", "day_ahead_2024")
_NORDIC = ("esett*", "*2024*")


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    home = tmp_path_factory.mktemp("five_more")
    nordic = (path for pattern in _NORDIC for path in (DATA / "nordic").glob(pattern))
    with pytest.MonkeyPatch.context() as patch:
        set_clock(patch, "2026-11-01")  # after the last of these files' days
        assert load(home, *(DATA / name for name in _FOLDERS), *nordic).failures == []
    return home


@pytest.mark.parametrize(
    ("market", "days", "counts"),
    [
        ("DE", "2024", {"exact": 35_119, "no_direction": 17}),
        ("FR", "20", {"exact": 144, "part_missing": 50}),
        ("NL", "2024", {"exact": 8828}),
        ("NL", "2025", {"exact": 96}),
        ("SE", "2026", {"exact": 384}),
        ("PL", "2024", {"exact": 30}),
        ("BE", "2026", {"exact": 17}),
    ],
)
def test_matches(real, market, days, counts):
    where = f"market LIKE '{market}%' AND settlement_date::VARCHAR LIKE '{days}%'"
    sql = f"SELECT reason, count(*) FROM reconciliation WHERE {where} GROUP BY ALL"
    assert dict(query(real, sql)) == counts


@pytest.mark.parametrize(
    ("market", "days", "expected"),
    [
        ("DE", "2024-01", (2976, 87.0108, 87.0108, 0.5985, None, 76.5711)),
        ("DE", "2024-03", (2972, 63.5032, 63.5032, 0.4637, None, 64.7020)),
        ("FR", "2023-01-01", (48, 31.0115, 25.7769, 0.2708, -93.6267)),
        ("FR", "2024-10-27", (50, 83.1472, 69.3324, 0.7200, 142.3478)),
        ("FR", "2025-11-01", (96, 78.1932, 70.9449, 0.9688, 243.3009)),
        ("NL", "2024-01", (2976, 88.0212, 72.0753, 0.5282, 6.3347, 78.3638)),
        ("NL", "2024-02", (2784, 73.1891, 60.8288, 0.5514, 5.5667, 63.8908)),
        ("SE1", "2026", (96, 56.8979)),
        ("SE4", "2026", (96, 120.1357)),
        ("NO1", "2024-01", (2976, 82.1637)),
    ],
)
def test_means(real, market, days, expected):
    found = one(
        real,
        "SELECT count(*), avg(short_price_per_mwh), avg(long_price_per_mwh),"
        " count_if(system_direction = 'short') / count(*), avg(system_imbalance_mwh),"
        " avg(reference_price_per_mwh) FROM periods"
        f" WHERE market = '{market}' AND settlement_date::VARCHAR LIKE '{days}%'",
    )
    assert found[: len(expected)] == pytest.approx(expected, abs=1e-4)


def test_frances_average_marginal_and_k(real):
    found = query(
        real,
        "SELECT avg(price_per_mwh), avg(marginal_price_per_mwh), min(k) FROM fr_parts"
        " GROUP BY settlement_date ORDER BY settlement_date",
    )
    expected = [(28.3942, 47.5044, 0.045), (None, None, 0.0906), (74.5691, 93.6183, 0.0486)]
    assert found == [pytest.approx(each, abs=5e-5) for each in expected]


def test_nothing_is_unexplained_set_aside_or_simulated(real):
    assert query(real, "FROM rule_breaks") == query(real, "FROM quarantine") == []
    assert query(real, "FROM reconciliation WHERE reason = 'unexplained'") == []
    assert query(real, "FROM periods WHERE market = 'BE' AND month(start_utc) IN (7, 8)") == []
