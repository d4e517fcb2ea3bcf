"""Each example query on a few rows, with its answer worked by hand."""

from datetime import date

import pytest

from pipelines.warehouse import schema
from pipelines.warehouse.dictionary import dictionary
from tests.support.models import at, database
from tests.support.real_data import ROOT

EXAMPLES = {path.name[:2]: path for path in sorted((schema.SQL / "examples").glob("*.sql"))}
JANUARY, FEBRUARY = date(2023, 1, 1), date(2023, 2, 1)


def rows(names, *values, **common):
    return [common | dict(zip(names.split(), row, strict=True)) for row in values]


def periods(names, *values, **common):
    """Consecutive GB half-hours. A row of None leaves a gap."""
    return [
        at("GB", f"2023-01-05 {n // 2:02}:{n % 2 * 30:02}") | rows(names, row, **common)[0]
        for n, row in enumerate(values)
        if row
    ]


def recomputed(method, *values):
    return periods("main_price_per_mwh system_imbalance_mwh", *values, method=method)


CASES = {
    "01": (
        {
            "monthly_metrics": rows(
                "market month incentive short_gain_per_mwh system_position short_share currency",
                ("GB", FEBRUARY, "neutral", 0.5, "balanced", 0.5, "GBP"),
                ("GB", JANUARY, "over_contract", -4, "over_contracted", 0.25, "GBP"),
            )
        },
        [
            ("GB", JANUARY, "over_contract", -4, "over_contracted", 0.25, "GBP"),
            ("GB", FEBRUARY, "neutral", 0.5, "balanced", 0.5, "GBP"),
        ],
    ),
    "02": (
        {
            "regime_metrics": rows(
                "regime first_date last_date mean_spread_per_mwh",
                ("After", FEBRUARY, FEBRUARY, 0),
                ("Before", JANUARY, JANUARY, 12),
                market="GB",
                currency="GBP",
                short_price_sd_per_mwh=3,
                short_share=0.5,
                implied_offset_sds=1,
            )
        },
        [
            ("GB", "Before", JANUARY, JANUARY, "GBP", 12, 3, 0.5, 1),
            ("GB", "After", FEBRUARY, FEBRUARY, "GBP", 0, 3, 0.5, 1),
        ],
    ),
    "03": (
        {"periods": periods("short_price_per_mwh", *((n,) for n in range(1, 13)), (None,))},
        [("GB", date(2023, 1, 5), n, "GBP", n, None, None) for n in range(12, 2, -1)],
    ),
    "04": (
        {
            "recomputed_prices": recomputed("average", (50, 5), (60, 5), (30, -5), (9, 0))
            + recomputed("marginal", (70, 5), (100, 5), (20, -5), (99, 0))
        },
        [("GB", "marginal", "long", 1, -10), ("GB", "marginal", "short", 2, 30)],
    ),
    "05": (
        {
            "stack_summaries": periods(
                "setting_unit_id is_set_by_adjustment",
                *[("B", False), ("A", False), ("B", False), ("7", True), (None, False)],
            ),
            "recomputed_prices": recomputed("in_force", (10, 1), (99, 1), (30, 1), (5, 1), (5, 1))
            + recomputed("average", (1, 1)),
            "units": rows("unit_id name fuel", ("B", "Plant B", "CCGT")),
        },
        [("B", "Plant B", "CCGT", 2, 20), ("A", None, None, 1, 99)],
    ),
    "06": (
        {
            "periods": periods("regime", *[("Old",)] * 4, ("New",)),
            "reconciliation": periods(
                "is_match reason", *[(True, "exact")] * 3, (False, "unexplained"), (True, "exact")
            ),
        },
        [
            ("GB", "New", True, "exact", 1, 1),
            ("GB", "Old", True, "exact", 3, 0.75),
            ("GB", "Old", False, "unexplained", 1, 0.25),
        ],
    ),
    "07": (
        {
            "hourly_metrics": rows(
                "local_hour incentive",
                *[(7, "under_contract"), (7, "neutral"), (7, None), (8, "over_contract")],
                market="GB",
            )
        },
        [("GB", 7, 2, 1, 0), ("GB", 8, 1, 0, 1)],
    ),
    "08": (
        {
            "euro_metrics": rows(
                "market month priced_share mean_spread_per_mwh",
                ("FR", JANUARY, 1, 20),
                ("FR", FEBRUARY, 0.5, 90),
                ("NL", JANUARY, 1, 5),
                ("NL", FEBRUARY, 1, 30),
            )
        },
        [("NL", FEBRUARY, 30, *[None] * 4), ("FR", JANUARY, 20, *[None] * 4)],
    ),
    "09": (
        {
            "periods": periods(
                "system_imbalance_mwh short_penalty_per_mwh",
                *((n, 10 * n) for n in range(20, 0, -1)),
            )
        },
        [("GB", "GBP", n, 2 * n - 0.5, 20 * n - 5) for n in range(1, 11)],
    ),
    "10": (
        {
            "periods": periods(
                "system_direction", *[("short",)] * 2, *[("long",)] * 2, None, *[("short",)] * 2
            )
        },
        [("GB", "long", 0), ("GB", "short", 2 / 3)],
    ),
    "11": (
        {
            "monthly_metrics": rows("month", (JANUARY,), (FEBRUARY,), market="GB"),
            "revisions": [
                *periods("old_value new_value", (10, 12), (5, 6), quantity="short_price_per_mwh"),
                *periods("old_value new_value", (12, 5), quantity="short_price_per_mwh"),
                *periods("old_value new_value", (0, 99), quantity="system_imbalance_mwh"),
            ],
        },
        [("GB", JANUARY, 2, 7), ("GB", FEBRUARY, 0, None)],
    ),
    "12": (
        {
            "coverage": rows(
                "settlement_date priced_minutes reference_minutes recomputed_minutes",
                (JANUARY, 1440, 720, 0),
                (date(2023, 1, 2), 720, 720, 360),
                market="GB",
                day_minutes=1440,
            )
        },
        [("GB", JANUARY, 0.75, 0.5, 0.125)],
    ),
    "13": (
        {
            "stack_actions": periods(
                "unit_id acceptance_id side volume_mwh",
                *[("B", 1, "offer", 30), ("B", 2, "bid", -4), ("A", 3, "offer", 2)],
                ("7", None, "offer", 5),
            ),
            "units": rows("unit_id fuel", ("B", "CCGT")),
        },
        [("CCGT", 30, 4), ("adjustment actions", 5, None), ("unknown", 2, None)],
    ),
}


@pytest.mark.parametrize("number", EXAMPLES)
def test_each_example_gives_its_answer(number):
    tables, expected = CASES[number]
    with database(**tables) as db:
        assert db.execute(EXAMPLES[number].read_text()).fetchall() == expected


def test_every_declaration_is_read():
    declared = sum(path.read_text().count("CREATE TABLE") for path in schema.declaration_files())
    assert len(schema.tables()) == declared


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs/data-dictionary.md").read_text("utf-8") == dictionary(), (
        "run: make dictionary"
    )
