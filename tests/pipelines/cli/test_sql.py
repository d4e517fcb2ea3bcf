import csv
import json
from datetime import date

import openpyxl
import pyarrow.parquet as pq
import pytest

from tests.support.product import imbalance, one, save

QUERY = """
    SELECT '=1+1' AS "=formula", 'Győr' AS town, '007' AS code, -1.5::DOUBLE AS price,
        NULL::DOUBLE AS gap, DATE '2021-04-13' AS day, 713193611843307055 AS id
"""


def test_standard_output_in_each_format(small):
    assert json.loads(imbalance(small, "sql", QUERY, "--format", "json").out) == [
        {
            "=formula": "=1+1",
            "town": "Győr",
            "code": "007",
            "price": -1.5,
            "gap": None,
            "day": "2021-04-13",
            "id": 713193611843307055,
        }
    ]
    assert (
        imbalance(small, "sql", QUERY, "--format", "csv").out.splitlines()[1]
        == "'=1+1,Győr,007,-1.5,,2021-04-13,713193611843307055"
    )
    assert imbalance(small, "sql", "SELECT '[red]' || chr(27) AS a, NULL AS b").out.split()[
        -2:
    ] == ["[red]\\x1b", "NULL"]


def test_exports_keep_text_as_text(small, tmp_path):
    for suffix in ("csv", "xlsx", "parquet"):
        imbalance(small, "sql", QUERY, "--out", tmp_path / f"out.{suffix}")
    header, row = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (header[0], row[:2]) == ("'=formula", ["'=1+1", "Győr"])
    header, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [(cell.data_type, cell.value) for cell in (header[0], *row[:5], row[6])] == [
        ("s", "=formula"),
        ("s", "=1+1"),
        ("s", "Győr"),
        ("s", "007"),
        ("n", -1.5),
        ("n", None),
        ("s", "713193611843307055"),
    ]
    assert pq.read_table(tmp_path / "out.parquet").to_pylist()[0]["day"] == date(2021, 4, 13)


def test_failed_export_leaves_the_earlier_file(small, tmp_path):
    path = save(tmp_path, "out.csv", "earlier")
    imbalance(small, "sql", "SELECT market::INT FROM periods", "--out", path, status=1)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("earlier", [path])


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM periods",
        "DROP TABLE periods",
        "COPY periods TO '{home}/warehouse.duckdb' (FORMAT csv)",
    ],
)
def test_a_query_cannot_write(small, statement):
    imbalance(small, "sql", statement.format(home=small), status=1)
    assert one(small, "SELECT count(*) FROM periods") == 2
