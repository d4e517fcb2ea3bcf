import json

import pandas as pd
import pytest

from tests.support import files
from tests.support.files import insights, price_row, stack_row
from tests.support.product import load, one, query, save

BAD_PRICES = {
    "the local day has no such settlement period": [
        price_row(period=49),
        price_row(period=0),
        price_row("2021-03-28", 47),
    ],
    "the document gives this row twice, with different values": [
        price_row(period=5),
        price_row(period=5, price=9),
    ],
    "short_price_per_mwh is beyond any legal price": [price_row(period=6, price=1e7)],
    "system_imbalance_mwh is beyond any system's size": [price_row(period=7, niv=-1e6)],
    "the start time contradicts the date and period": [
        price_row(period=8, startTime="2021-04-13T09:00:00Z")
    ],
    "the date is outside 1999 to 2099": [price_row("0001-01-01")],
    "settlement_period is blank": [price_row(period=None)],
}


def test_impossible_rows_are_quarantined_and_the_rest_loads(home, tmp_path, validated):
    sound = [price_row(), price_row(), price_row(period=2, price=9999), price_row("2021-10-31", 50)]
    bad = [row for rows in BAD_PRICES.values() for row in rows]
    outcome = load(home, save(tmp_path, "prices.json", insights("DISEBSP", sound + bad)))

    assert outcome.failures == []
    assert query(home, "SELECT settlement_period FROM periods ORDER BY start_utc") == [
        (1,),
        (2,),
        (50,),
    ]
    reasons = dict(query(home, "SELECT reason, count(*) FROM quarantine GROUP BY ALL"))
    assert reasons == {reason: len(rows) for reason, rows in BAD_PRICES.items()}
    assert (
        json.loads(one(home, "SELECT content FROM quarantine WHERE row_number = 10"))[
            "short_price_per_mwh"
        ]
        == 1e7
    )
    warnings = " ".join(outcome.warnings)
    assert "prices.json: 10 rows went to the quarantine table, the first being row 5" in warnings
    assert "1 period with an extreme but legal price" in warnings
    assert "days with prices missing" in warnings


@pytest.mark.usefixtures("prices_only")
def test_hundreds_of_bad_rows_are_all_caught(home, tmp_path):
    rows = [price_row(period=period) for period in range(1, 549)]
    load(home, save(tmp_path, "prices.json", insights("DISEBSP", rows)))
    assert one(home, "SELECT (SELECT count(*) FROM periods), count(*) FROM quarantine") == (48, 500)


@pytest.mark.usefixtures("prices_only")
def test_wrong_signs_and_misplaced_periods(home, tmp_path, validated):
    save(
        tmp_path,
        "in/stack.txt",
        files.tibco_line() + files.tibco_line(BO="B", IV=4) + files.tibco_line(SN=2, TM=9),
    )
    save(
        tmp_path,
        "in/index.json",
        insights(
            "MID",
            [
                files.index_row(),
                files.index_row(period=2, volume=-1),
                files.index_row(period=3, volume=None),
            ],
        ),
    )
    save(tmp_path, "in/rates.csv", files.ECB_RATES.replace("390", "0"))
    odd_rows = [
        "FR,2023-10-13 01:10,30,EUR",
        "FR,2023-10-13 02:00,45,EUR",
        "XX,2023-10-13 02:00,30,EUR",
        "FR,2023-03-26 02:00,30,EUR",
        "FR,2023-10-13 04:00,30,euros",
    ]
    save(tmp_path, "in/plain.csv", files.PLAIN + "".join(f"{row},1,1,,1\n" for row in odd_rows))
    assert load(home, tmp_path / "in").failures == []
    assert {reason for (reason,) in query(home, "SELECT reason FROM quarantine")} == {
        "a bid's volume is positive, or an offer's negative",
        "loss_multiplier is outside 0.5 to 1.5",
        "volume_mwh is negative",
        "an index price has no volume",
        "the rate is not positive",
        "the start is not the start of a period",
        "the period is not 5, 15, 30 or 60 minutes long",
        "'XX' under 'market' is not a market; add it to imbalance.toml",
        "'2023-03-26 02:00' under 'start' was skipped when the clocks went forward",
        "the currency is not a code such as EUR",
    }


@pytest.mark.usefixtures("prices_only")
def test_completeness_follows_the_local_calendar(tmp_path):
    counts = {"2021-03-28": 46, "2021-04-13": 48, "2021-10-31": 50}
    # A market for each case, since the days between two that are loaded would count as gaps.
    cases = [(day, count - lacking) for day, count in counts.items() for lacking in (0, 1)]
    markets = (
        f'[markets.X{n}]\nname = "X{n}"\ntime_zone = "Europe/London"\n' for n in range(len(cases))
    )
    save(tmp_path, "imbalance.toml", "".join(markets))
    rows = (
        f"X{n},{start:%Y-%m-%dT%H:%M%z},30,GBP,50,50\n"
        for n, (day, count) in enumerate(cases)
        for start in pd.date_range(day, periods=count, freq="30min", tz="Europe/London")
    )
    content = "market,start,minutes,currency,short_price,long_price\n" + "".join(rows)
    outcome = load(tmp_path, save(tmp_path, "days.csv", content))
    assert one(tmp_path, "SELECT count(*) FROM periods") == 2 * (46 + 48 + 50) - 3
    assert [each[:2] for each in outcome.warnings if "prices missing" in each] == ["X1", "X3", "X5"]


def test_file_with_no_usable_row_fails_by_name_and_row(home, tmp_path):
    outcome = load(
        home, save(tmp_path, "bad.json", insights("ISPSTACK", [stack_row(1, 1, period=77)]))
    )
    assert (
        "bad.json was not loaded: none of its rows is usable (row 1: the local day"
        in outcome.failures[0]
    )
