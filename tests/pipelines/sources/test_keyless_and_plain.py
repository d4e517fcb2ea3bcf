import json
from datetime import datetime

from tests.support import files
from tests.support.product import parsed, refusal


def test_ecb_rates_skip_withdrawn_currencies():
    rows = parsed(files.ECB_RATES, "rate_versions")
    assert rows[["currency", "units_per_eur"]].values.tolist() == [
        ["USD", 1.05],
        ["USD", 1.06],
        ["HUF", 390],
        ["HUF", 400],
    ]


def test_energy_charts_changes_to_quarter_hours_and_keeps_a_gap():
    start = 1_759_266_000  # 2025-09-30 21:00 UTC
    reply = json.dumps(
        {"unix_seconds": [start + 900 * n for n in (0, 4, 5, 6)], "price": [1, 2, None, 4]}
    )
    rows = parsed(reply, "reference_versions", origin="energy_charts:/price?bzn=HU")
    assert rows[["minutes", "price_per_mwh"]].values.tolist() == [[60, 1], [15, 2], [15, 4]]
    assert "does not name its zone" in refusal(reply)


def test_plain_times_are_local_unless_they_say():
    assert parsed(files.PLAIN)["start_utc"][0] == datetime(2023, 10, 12, 22)
    assert parsed(files.PLAIN.replace("00:00", "00:00+01:00"))["start_utc"][0] == datetime(
        2023, 10, 12, 23
    )
    assert parsed(files.PLAIN.replace("start", "start_utc"))["start_utc"][0] == datetime(
        2023, 10, 13
    )
    assert "or EUR; pass --currency" in refusal(
        files.PLAIN.replace("currency", "money").replace("FR,", "HU,")
    )
