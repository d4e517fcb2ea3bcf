"""A table gives the same rows however it was saved."""

import csv
import io
import re
from datetime import datetime

import pandas as pd
import pytest

from tests.support import files
from tests.support.product import parsed, refusal

TABLES = {
    "portal prices": (files.PORTAL_PRICES, "imbalance_versions"),
    "portal index": (files.PORTAL_INDEX, "reference_versions"),
    "old export": (files.OLD_EXPORT, "imbalance_versions"),
    "new export": (files.NEW_EXPORT, "reference_versions"),
    "ecb": (files.ECB_RATES, "rate_versions"),
    "plain": (files.PLAIN, "imbalance_versions"),
}
NUMBER = re.compile(r"-?\d+(\.\d+)?")


def cells(text):
    return list(csv.reader(io.StringIO(text)))


def rewritten(text, delimiter=",", number=str):
    file = io.StringIO()
    rows = (
        [number(cell) if NUMBER.fullmatch(cell) else cell for cell in row] for row in cells(text)
    )
    csv.writer(file, delimiter=delimiter).writerows(rows)
    return file.getvalue()


def grouped(cell, thousands, decimal):
    whole, _, fraction = cell.partition(".")
    return ("-" * cell.startswith("-") + f"{abs(int(whole)):,}").replace(",", thousands) + (
        decimal + fraction
    ) * bool(fraction)


def with_header(text, change):
    header, _, body = text.partition("\n")
    return f"{change(header)}\n{body}"


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: rewritten(text, "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: f"Café export\n{text}".encode("cp1252"),
    "windows-1250": lambda text: f"Időszak\n{text.replace('£', 'GBP')}".encode("cp1250"),
    "old mac lines": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: rewritten(text, ";", lambda cell: cell.replace(".", ",")),
    "declared separator": lambda text: "sep=;\n" + rewritten(text, ";"),
    "comma thousands": lambda text: rewritten(text, ",", lambda cell: grouped(cell, ",", ".")),
    "point thousands": lambda text: rewritten(text, ";", lambda cell: grouped(cell, ".", ",")),
    "space thousands": lambda text: rewritten(text, ";", lambda cell: grouped(cell, "\xa0", ",")),
    "upper-case header": lambda text: with_header(text, str.upper),
    "spaced header": lambda text: with_header(
        text, lambda header: header.replace(" ", "  ").replace("_", " ")
    ),
    "title and blank rows": lambda text: "My export, 2024\n\n" + text.replace("\n", "\n,,\n\n"),
    "workbook": lambda text: files.workbook(
        Notes=[["Notes"]],
        Data=[[float(c) if NUMBER.fullmatch(c) else c for c in row] for row in cells(text)],
    ),
    "workbook of lines": lambda text: files.workbook(Data=[[line] for line in text.splitlines()]),
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("saving", SAVED)
def test_same_rows_as_the_clean_file(table, saving):
    text, dataset = TABLES[table]
    clean, saved = (
        parsed(content, dataset).drop(columns="row_number")
        for content in (text, SAVED[saving](text))
    )
    pd.testing.assert_frame_equal(saved, clean)


@pytest.mark.parametrize("encoding", ["cp1250", "cp1252"])
def test_mavir_saved_as_csv_in_a_code_page(encoding):
    rows = files.mavir_rows(
        "Poz", [("2023.10.13.", "00:00 00:15", "2 000", "100 000", "50,5", "1500,25")]
    )
    content = "".join(";".join(map(str, row)) + "\r\n" for row in rows).encode(encoding, "replace")
    assert parsed(content)[["short_price_per_mwh", "system_imbalance_mwh"]].values.tolist() == [
        [50_500, -1.50025]
    ]


def plain(*starts, price="1"):
    return "market;start;minutes;currency;short_price\n" + "".join(
        f"FR;{start};30;EUR;{price}\n" for start in starts
    )


@pytest.mark.parametrize(
    "spelling",
    [
        "2023-10-13T14:30",
        "2023/10/13 14:30:00",
        "2023. 10. 13. 14:30",
        "13.10.2023 14:30",
        "13/10/23 14:30",
        "10/13/2023 2:30 PM",
        "13-Oct-2023 14:30",
        "Friday, October 13th, 2023 14:30",
        "20231013 14:30",
        "45212,6041666667",
        "2023-10-13 12:30:00.000Z",
        "2023-10-13 14:30 (CEST)",
    ],
)
def test_date_spellings(spelling):
    assert parsed(plain(spelling))["start_utc"].tolist() == [datetime(2023, 10, 13, 12, 30)]


def test_one_telling_date_settles_the_column():
    days = parsed(plain("10/01/2023 12:00", "10/13/2023 12:00"))["settlement_date"]
    assert days.tolist() == [datetime(2023, 10, 1), datetime(2023, 10, 13)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (plain("01/02/2023 00:00"), "day and month cannot be told apart"),
        (plain("13/02/2023 00:00", "02/14/2023 00:00"), "mixes day-first"),
        (files.PORTAL_PRICES.replace("13/04", "04/01").replace("14/04", "04/02"), "day and month"),
        (plain("2023-10-29 01:30", "2023-10-29 02:00", "2023-10-29 03:00"), "happened twice"),
        (plain(*(f"2023-10-29 02:{minute}0" for minute in "0033")), "happened twice"),
        (plain("2023-10-13", price="1.234"), "decimal mark or a thousands separator"),
        (
            files.workbook(
                Data=[
                    cells(files.PORTAL_PRICES)[0],
                    [datetime(2021, 12, 4), 1, 1, 1, 1],
                    ["13/04/2021", 1, 1, 1, 1],
                ]
            ),
            "swaps day and month",
        ),
        (files.PLAIN.replace("long_price", "Short Price"), "could mean the same"),
    ],
)
def test_what_reads_two_ways_is_refused(content, cause):
    assert cause in refusal(content)


def test_repeated_hour_in_a_file_that_runs_backwards():
    starts = [
        f"2023-10-29 {time}" for time in ("03:00", "02:30", "02:00", "02:30", "02:00", "01:30")
    ]
    assert parsed(plain(*starts))["settlement_period"].tolist() == [9, 8, 7, 6, 5, 4]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (files.PORTAL_PRICES + "15/04/2021,1,1,250.5,1,5\n", "more cells than the header"),
        (files.PORTAL_PRICES + "15/04/2021,1,40.5,1", "ends in the middle"),
        (
            files.PORTAL_PRICES + "15/04/2021,1,dear,1,1\n",
            "'dear' under 'System Sell Price(GBP/MWh)'",
        ),
    ],
)
def test_a_broken_row_is_marked_with_its_line(content, problem):
    rows = parsed(content).dropna(subset="problem")
    assert rows["row_number"].tolist() == [5]
    assert problem in rows["problem"].iloc[0]
