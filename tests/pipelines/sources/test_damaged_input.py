"""Whatever is done to a file, its parser gives rows or a clear error."""

import gzip
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.catalog import DATASETS
from pipelines.errors import FileError
from pipelines.ingest.placing import place
from pipelines.reading.containers import unpack
from tests.support import downloads, files
from tests.support.product import MARKETS, reading

QUARTER_HOURS = [
    ("2023-10-29", interval, 10, 500, 50, -10) for interval in ("02:45 02+00", "02+00 02+15")
]
ENERGY_PRICES = files.entsoe_series(
    files.entsoe_period({1: 8}, value="activation_Price.amount"), flowDirection__direction="A01"
)


def as_csv(rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


SAMPLES = {
    "insights prices": files.insights("DISEBSP", [files.price_row(), files.price_row(period=2)]),
    "insights stack": files.insights("ISPSTACK", files.worked_stack()),
    "insights index": files.insights("MID", [files.index_row()]),
    "portal prices": files.PORTAL_PRICES,
    "portal index": files.PORTAL_INDEX,
    "bmreports": files.BMREPORTS,
    "tibco": files.tibco_line()
    + files.tibco_line(SN=2)
    + files.tibco_line(subject="NETBSAD", A3=0, A6=0),
    "best view": files.best_view(),
    "mavir": files.mavir("Poz", QUARTER_HOURS),
    "mavir as text": as_csv(files.mavir_rows("Neg", QUARTER_HOURS)),
    "A44": files.entsoe("A44", files.entsoe_series(files.entsoe_period({1: 8, 3: 9}))),
    "A84": files.entsoe("A84", ENERGY_PRICES),
    "A85": files.imbalance_prices({1: 1}, {1: 2}),
    "A86": files.entsoe(
        "A86", files.volume_series("A01", {1: 5}), files.volume_series("A02", {2: 5})
    ),
    "A86 of one operator": files.entsoe(
        "A86", files.volume_series("A01", {1: 5}), area="10YDE-EON------1"
    ),
    "withdrawn": files.imbalance_prices({1: 1}, {1: 2}, status="A13"),
    "old export": files.OLD_EXPORT,
    "new export": files.NEW_EXPORT,
    "ecb": files.ECB_RATES,
    "energy charts": json.dumps({"unix_seconds": [1_700_002_800, 1_700_006_400], "price": [1, 2]}),
    "plain": files.PLAIN,
    "smard in german": downloads.SMARD_GERMAN,
    "smard in english": downloads.SMARD_ENGLISH,
    "ember": downloads.EMBER,
    "energy charts download": downloads.ENERGY_CHARTS,
    "library day-ahead": downloads.LIBRARY_DAY_AHEAD,
    "library prices": downloads.LIBRARY_PRICES,
    "library volumes": downloads.LIBRARY_VOLUMES,
    "activated energy": downloads.ACTIVATED_ENERGY,
    "bmrs": downloads.BMRS,
    "frame": downloads.FRAME,
    "named columns": downloads.OWN_TABLE,
    "elia": downloads.ELIA,
    "energinet": downloads.ENERGINET,
    "gzip": gzip.compress(files.PLAIN.encode(), mtime=0),
    "zip": files.zipped(one=files.PLAIN),
}
HINTS = {"frame": {"market": "NL"}, "named columns": downloads.OWN_HINTS}
ODD_VALUES = [
    "",
    "0",
    "-1",
    "99",
    "1e999",
    "9" * 30,
    "null",
    "NaN",
    "[]",
    "{}",
    '"',
    "x",
    "\0",
    "²",
    "0001",
    "9999",
    "1.5",
    "true",
    "\n",
]


@st.composite
def damaged(draw, sample):
    body = sample if isinstance(sample, bytes) else sample.encode()
    for _ in range(draw(st.integers(1, 3))):
        words = [match.span() for match in re.finditer(rb"\w+", body)] or [(0, 0)]
        start, end = draw(st.sampled_from(words))
        body = draw(
            st.sampled_from(ODD_VALUES).map(
                lambda odd, a=body[:start], b=body[end:]: a + odd.encode() + b
            )
            | st.binary(max_size=4).map(lambda noise, a=body[:start], b=body[end:]: a + noise + b)
            | st.sampled_from(
                [
                    body[:start],
                    body[end:],
                    body[:end] + body[start:],
                    body[:start] + body[end + 40 :],
                ]
            )
        )
    return body


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=min(80, settings().max_examples))
@given(data=st.data())
def test_rows_or_a_clear_error(name, data):
    try:
        documents = unpack("bzn=HU", data.draw(damaged(SAMPLES[name])))
    except FileError as error:
        assert str(error).startswith("it ")
        return
    for origin, body in documents:
        result = reading(body, origin, **HINTS.get(name, {}))
        assert result.tables or result.note
        for dataset, table in result.tables[:2]:
            assert len(place(table, DATASETS[dataset], MARKETS)) <= len(table)


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_is_sound_before_it_is_damaged(name):
    sample = SAMPLES[name]
    ((origin, body),) = unpack("bzn=HU", sample if isinstance(sample, bytes) else sample.encode())
    assert reading(body, origin, **HINTS.get(name, {})).status == "loaded"
