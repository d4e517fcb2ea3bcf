"""No file takes much more time or memory than its size warrants: it loads or is refused at once."""

import gzip
import io
import json
import os
import resource
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta

import openpyxl
import pandas as pd
import psutil
import pytest
import xlsxwriter

from pipelines.errors import FileError
from pipelines.portfolio.contracts import contracted_mwh
from pipelines.portfolio.file import Readings
from pipelines.reading.containers import unpack
from pipelines.reading.units import Unit
from tests.support import files
from tests.support.crash import PROCESSES
from tests.support.product import parsed, reading, refusal

pytestmark = pytest.mark.long
EXCEL_COLUMNS = 16_384
PLAIN = ["market", "start_utc", "minutes", "currency", "short_price"]
LIBRARY = "DateTime(UTC),ResolutionCode,AreaCode,Price,Currency"
EXPORT = "MTU (UTC),Area,Sequence,Day-ahead Price (EUR/MWh)"
INTERVAL = "13/01/2023 00:00:00 - 13/01/2023 01:00:00"


def capped(work, *arguments, room_mb=1500, cpu_seconds=20, **options):
    """The result of some work in another process, which dies if it takes more than this."""
    with ProcessPoolExecutor(1, PROCESSES) as pool:
        # The libraries reserve address space by the number of cores, so count from there.
        worker = psutil.Process(pool.submit(os.getpid).result())
        cap_bytes = worker.memory_info().vms + room_mb * 2**20
        for kind, cap in (resource.RLIMIT_AS, cap_bytes), (resource.RLIMIT_CPU, cpu_seconds):
            pool.submit(resource.setrlimit, kind, (cap, cap)).result()
        return pool.submit(work, *arguments, **options).result()


def quarters(count):
    return [datetime(2022, 1, 1) + n * timedelta(minutes=15) for n in range(count)]


def plain_rows(count):
    return [PLAIN, *(["NL", str(t), 15, "EUR", n] for n, t in enumerate(quarters(count)))]


def csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def lines(header, row, count):
    return "".join([f"{header}\n", *(row.format(n) + "\n" for n in range(count))])


def with_shared_texts(rows):
    """As Excel saves a workbook. `files.workbook` puts each text in its own cell."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def with_far_cells(sheet_count):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for _ in range(sheet_count):
        sheet = book.create_sheet()
        sheet["A1"] = sheet["Z30002"] = 1
    book.save(file)
    return file.getvalue()


def xlsx(rows):
    return files.workbook(Data=rows)


@pytest.mark.parametrize(
    ("save", "blank", "padded_row", "count"),
    [
        (csv, "", 0, 40_000),
        (csv, "", 1, 40_000),
        (csv, "", 7000, 40_000),
        (xlsx, "", 0, 4000),
        (xlsx, " ", 0, 4000),
        (xlsx, " ", 7, 4000),
        (with_shared_texts, " ", 7, 2500),
    ],
)
def test_a_padded_row_loads(save, blank, padded_row, count):
    rows = plain_rows(count)
    rows[padded_row] = rows[padded_row] + [blank] * (EXCEL_COLUMNS - len(PLAIN))
    loaded = capped(parsed, save(rows))
    assert loaded["short_price_per_mwh"].tolist() == list(range(count))
    assert loaded["start_utc"].tolist() == quarters(count)
    assert loaded["problem"].isna().all()


def test_a_far_value_costs_only_its_row():
    rows = plain_rows(15_000)
    rows[9] += [""] * EXCEL_COLUMNS + ["x"]
    assert capped(parsed, csv(rows)).dropna(subset="problem")["row_number"].tolist() == [10]


def withdrawal(inside, end="2050"):
    span = f"<start>2000-01-01T00:00Z</start><end>{end}-01-01T00:00Z</end>"
    return (
        "<Balancing_MarketDocument><type>A85</type><docStatus><value>A13</value></docStatus>"
        "<area_Domain.mRID>10YNL----------L</area_Domain.mRID>"
        f"<period.timeInterval>{span}</period.timeInterval>{inside.replace('SPAN', span)}"
        "</Balancing_MarketDocument>"
    )


POINT = (
    "<Point><position>1</position><imbalance_Price.amount>1</imbalance_Price.amount>"
    "<imbalance_Price.category>{}</imbalance_Price.category></Point>"
)
REFUSED = {
    "a key for each record": (
        lambda: json.dumps([{str(time): 1.5} for time in quarters(35_000)]),
        "give every record the same few fields",
    ),
    "many lists of such records": (
        lambda: json.dumps({n: [{key: 1} for key in range(900)] for n in range(300)}),
        "give every record the same few fields",
    ),
    "many lists": (
        lambda: json.dumps({n: [{"a": 1}] for n in range(50_000)}),
        "limit of 1,000 sheets",
    ),
    "a curve for each point": (
        lambda: withdrawal(
            "<TimeSeries><curveType>A03</curveType><Period><timeInterval>SPAN</timeInterval>"
            "<resolution>PT15M</resolution>"
            + "".join(POINT.format(n) for n in range(300))
            + "</Period></TimeSeries>"
        ).replace("A13", "A02"),
        "limit of 2,000,000 points",
    ),
    "endless JSON": (lambda: "[" + "{}," * 30_000_000 + "{}]", "limit of 20,000,000 values"),
    "endless XML": (lambda: "<a>" + "<b/>" * 25_000_000 + "</a>", "limit of 20,000,000 tags"),
    "endless lines": (lambda: "a,b" + "\n" * 50_000_000, "limit of 6,000,000 lines"),
    "endless cells": (lambda: "a" + "," * 90_000_000, "limit of 80,000,000 cells"),
    "a far heading with one value": (
        lambda: csv([PLAIN + ["x"] * 1900] + [["y"] * 1905] + [["NL"]] * 200_000),
        "nearly all blank",
    ),
    "many columns": (
        lambda: csv([[f"c{n}" for n in range(100_000)], ["2023-01-13", *range(99_999)]]),
        "limit of 2,000 columns",
    ),
    "many headings over few columns": (
        lambda: lines("when," + ",".join(map("c{}".format, range(50_000))), "x,{}", 20_000),
        "no format",
    ),
    "a far cell in a workbook": (
        lambda: xlsx([PLAIN, *[[]] * 2998, {EXCEL_COLUMNS: 1}]),
        "nearly all blank",
    ),
    "a far cell in many sheets": (
        lambda: with_far_cells(sheet_count=300),
        "nearly all blank",
    ),
    "one long text in many cells": (
        lambda: with_shared_texts([["x" * 32_000] * 10] * 10_000),
        "repeat long texts",
    ),
    "library areas": (
        lambda: lines(LIBRARY, "2023-01-13 00:00,PT60M,A{},1,EUR", 50_000),
        "limit of 500 areas",
    ),
    "export areas": (lambda: lines(EXPORT, INTERVAL + ",BZN|A{},,1", 50_000), "limit of 500 areas"),
    "Energinet areas": (
        lambda: lines("HourUTC,PriceArea,SpotPriceEUR", "2023-01-13 00:00,A{},1", 100_000),
        "limit of 500 areas",
    ),
    "energy price columns": (
        lambda: lines(
            "MTU (UTC),Area,Reserve Type" + ",Up Price" * 1900,
            INTERVAL + ",BZN|A{},aFRR" + ",1" * 1900,
            400,
        ),
        "one area at a time",
    ),
    "withdrawn series": (
        lambda: withdrawal("<TimeSeries/>" * 1000),
        "limit of 2,000,000 points",
    ),
    "withdrawn periods": (
        lambda: withdrawal(
            "<Period><timeInterval>SPAN</timeInterval><resolution>PT1M</resolution></Period>" * 20
        ),
        "limit of 2,000,000 points",
    ),
    "a long heading": (
        lambda: json.dumps([{"t": "2023-01-13 00:00", "imbalanceeur" * 100_000: 1}]),
        "no format",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused_at_once(case):
    make, cause = REFUSED[case]
    result = capped(reading, make())
    assert result.status != "loaded"
    assert cause in result.note


@pytest.mark.parametrize(
    ("field", "cell"),
    [("short_price", "1" * 500_000 + "x"), ("start_utc", "1" + " " * 500_000 + "x")],
    ids=["digits", "spaces"],
)
def test_a_giant_cell_costs_only_its_row(field, cell):
    records = [dict(zip(PLAIN, row, strict=True)) for row in plain_rows(5)[1:]]
    records[2][field] = cell
    rows = capped(parsed, json.dumps(records))
    assert rows["problem"].notna().tolist() == [False, False, True, False, False]


def test_a_giant_label_does_not_widen_every_row():
    days = [["2023-01-13", "SF", 1, 2]] * 20_000
    book = files.workbook(SBP=[["Date", "Run", 1, 2], ["2023-01-12", "x" * 32_000, 1, 2], *days])
    assert capped(parsed, book)["problem"].str.contains("not a settlement run").sum() == 2


def test_many_series_in_an_export():
    content = lines(EXPORT + ",Source", INTERVAL + ",BZN|HU,,1,{}", 50_000)
    assert "limit of 500 series" in capped(refusal, content)


def test_files_are_counted_across_nested_zips():
    inner = files.zipped(**{f"f{n}": b"" for n in range(20_000)})
    outer = gzip.compress(files.zipped(**{f"z{n}": inner for n in range(100)}), 1)
    with pytest.raises(FileError, match="limit of 50,000 files"):
        capped(unpack, "x", outer)


def test_contracts_that_all_overlap():
    year = {"start_utc": datetime(2022, 1, 1), "minutes": 525_600.0, "contracted": 1.0}
    rows = pd.DataFrame(year | {"problem": None, "row": range(10_000)})
    contracts = Readings(rows, {}, {"contracted": Unit("M", is_power=False)}, "", False)
    periods = pd.DataFrame({"start_utc": quarters(35_040), "minutes": 15})
    with pytest.raises(FileError, match="contracts overlap"):
        capped(contracted_mwh, contracts, periods)


def test_a_large_library_table_loads():
    header = (
        "ISP(UTC)\tResolutionCode\tAreaCode\tAreaDisplayName\tAreaTypeCode\tMapCode"
        "\tPositiveImbalancePrice\tNegativeImbalancePrice\tCurrency\tStatus\tUpdateTime(UTC)\n"
    )
    areas = ["10YNL----------L", *(f"10YXX-{n:010}" for n in range(99))]
    content = header + "".join(
        f"{time}\tPT15M\t{area}\tSomewhere\tSCA\tXX\t{n}.5\t{n}.25\tEUR\tFinal\t{time}\n"
        for n, time in enumerate(map(str, quarters(15_000)))
        for area in areas
    )
    rows = capped(parsed, content.encode(), room_mb=1800, cpu_seconds=120)
    assert rows["short_price_per_mwh"].tolist() == [n + 0.25 for n in range(15_000)]
