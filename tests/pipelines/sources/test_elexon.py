import json
from datetime import datetime

import pandas as pd
import pytest

from tests.support import files
from tests.support.product import parsed, reading, refusal

PRICES = ["long_price_per_mwh", "short_price_per_mwh", "system_imbalance_mwh"]


def test_insights_prices_on_the_long_day():
    rows = parsed(files.insights("DISEBSP", [files.price_row("2021-10-31", 50, 24.5, -3.25)]))
    assert rows[["start_utc", *PRICES]].values.tolist() == [
        [datetime(2021, 10, 31, 23, 30), 24.5, 24.5, -3.25]
    ]


def test_insights_stack_keeps_nulls_and_finds_each_side():
    nulls = dict.fromkeys(("id", "acceptanceId", "soFlag"))
    rows = parsed(
        json.dumps([files.stack_row(5, None, **nulls), files.stack_row(-2, 20)]), "stack_actions"
    )
    assert rows["side"].tolist() == ["offer", "bid"]
    assert rows.loc[0, ["unit_id", "acceptance_id", "price_per_mwh", "is_so_flagged"]].isna().all()


def test_insights_index_without_its_envelope():
    rows = parsed(json.dumps({"data": [files.index_row()]}), "reference_versions")
    assert rows[["provider", "price_per_mwh", "volume_mwh"]].values.tolist() == [
        ["APXMIDP", 55, 100]
    ]


@pytest.mark.parametrize(
    ("dataset", "row", "field"),
    [
        ("DISEBSP", files.price_row(), "systemBuyPrice"),
        ("DISEBSP", files.price_row(), "buyPriceAdjustment"),
        ("ISPSTACK", files.stack_row(1, 1), "originalPrice"),
        ("ISPSTACK", files.stack_row(1, 1), "soFlag"),
        ("MID", files.index_row(), "volume"),
    ],
)
def test_a_renamed_or_retyped_field_is_named(dataset, row, field):
    renamed = {("other" if name == field else name): value for name, value in row.items()}
    for changed in (renamed, row | {field: {"amount": 1}}):
        assert repr(field) in refusal(files.insights(dataset, [changed]))


def test_one_bad_value_marks_only_its_row():
    rows = parsed(
        files.insights("DISEBSP", [files.price_row(), files.price_row(period=2, price="high")])
    )
    assert rows["problem"].isna().tolist() == [True, False]
    assert "'high'" in rows["problem"][1]


def test_portal_prices_are_day_first_and_from_a_later_run():
    rows = parsed(files.PORTAL_PRICES)
    assert rows.loc[0, ["start_utc", *PRICES, "run"]].tolist() == [
        datetime(2021, 4, 12, 23),
        40.5,
        1250.25,
        -1058.307,
        "settled",
    ]


@pytest.mark.parametrize(
    "content",
    [
        files.PORTAL_INDEX.encode("latin-1"),
        (
            "SETTLEMENT_DATE,SETTLEMENT_PERIOD,MARKET_INDEX_DATA_PROVIDER,"
            " MARKET_INDEX_VOLUME,MARKET_INDEX_PRICE\n2021-04-13,1,APXMIDP ,300,40\n"
        ),
    ],
)
def test_portal_index_in_both_header_styles(content):
    first = parsed(content, "reference_versions").iloc[0]
    assert first[["start_utc", "provider", "volume_mwh", "price_per_mwh"]].tolist() == [
        datetime(2021, 4, 12, 23),
        "APXMIDP",
        300,
        40,
    ]


def test_best_view_has_a_sheet_for_each_price_and_a_run():
    rows = parsed(files.best_view("R2"))
    assert rows["settlement_period"].tolist() == [1, 2, 1, 2]
    assert rows["short_price_per_mwh"].dropna().tolist() == [21.5, 22.5]
    assert rows["long_price_per_mwh"].dropna().tolist() == [2.5, -3.5]
    assert set(rows["run"]) == {"R2"}


def test_bmreports_on_the_short_day():
    row = parsed(files.BMREPORTS).iloc[0]
    assert row[["start_utc", *PRICES, "buy_adjuster_per_mwh"]].tolist() == [
        datetime(2015, 3, 29, 22, 30),
        30.5,
        45.25,
        -70.5,
        1.5,
    ]


@pytest.mark.parametrize("ending", ["}\n", "\n", "}\r\n"])
def test_tibco_keeps_the_last_issue_of_an_action(ending):
    lines = [
        files.tibco_line("09:00:00", IP=70),
        files.tibco_line(),
        files.tibco_line(SN=2, NK=None, IP=None),
    ]
    rows = parsed("".join(lines).replace("}\n", ending), "stack_actions").sort_values(
        "sequence_number"
    )
    assert rows["price_per_mwh"].fillna(-1).tolist() == [70, -1]
    assert rows["acceptance_id"].isna().tolist() == [False, True]


def test_tibco_stack_issued_again_shorter_loses_its_old_tail():
    lines = [files.tibco_line(SN=n) for n in (1, 2, 3)] + [
        files.tibco_line("09:00:00", SN=n) for n in (1, 2)
    ]
    assert parsed("".join(lines), "stack_actions")["sequence_number"].tolist() == [1, 2]


def test_tibco_adjusters_and_other_subjects():
    row = parsed(files.tibco_line(subject="NETBSAD", A3=-1.5, A6=2.5)).iloc[0]
    assert (row["sell_adjuster_per_mwh"], row["buy_adjuster_per_mwh"]) == (-1.5, 2.5)
    assert reading(files.tibco_line(subject="DISBSAD")).status == "skipped"


def test_an_acceptance_id_keeps_all_64_bits():
    rows = [
        files.stack_row(5, 50, acceptanceId=2**62 + 1),
        files.stack_row(5, 50, 2, acceptanceId=None),
    ]
    for content in (files.insights("ISPSTACK", rows), files.tibco_line(NK=2**62 + 1)):
        assert parsed(content, "stack_actions")["acceptance_id"].iloc[0] == 2**62 + 1


def test_a_replacement_price_on_no_volume_is_the_market_price_used():
    rows = [
        files.price_row(period=n, replacementPrice=61.5, replacementPriceReferenceVolume=mwh)
        for n, mwh in enumerate((0, 1, None), 1)
    ]
    as_csv = pd.DataFrame(rows).to_csv(index=False)
    for content in (files.insights("DISEBSP", rows), as_csv):
        assert parsed(content)["market_price_per_mwh"].fillna(-1).tolist() == [61.5, -1, -1]
