import gzip

import openpyxl
import pytest

from pipelines.errors import FileError
from pipelines.ingest.files import read_file
from pipelines.reading import limits
from pipelines.reading.containers import unpack
from tests.support import files
from tests.support.product import refusal


def test_nested_containers_open_and_clutter_is_left():
    inner = files.zipped(
        **{"a.csv.gz": gzip.compress(b"one"), "__MACOSX/._a": b"", "book.xlsx": files.best_view()}
    )
    assert [(name, body[:3]) for name, body in unpack("x.zip", inner)] == [
        ("x.zip/book.xlsx", b"PK\x03"),
        ("x.zip/a.csv.gz", b"one"),
    ]


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda body: files.zipped(a=body[:600], b=body[600:])]
)
def test_unzipped_size(monkeypatch, pack):
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", 1000)
    assert unpack("x", pack(bytes(1000)))
    with pytest.raises(FileError, match="unzips to over the limit"):
        unpack("x", pack(bytes(1001)))


def test_nesting_depth():
    body = b"x"
    for _ in range(limits.ZIP_DEPTH + 1):
        body = gzip.compress(body)
    with pytest.raises(FileError, match="levels deep"):
        unpack("x", body)


def test_file_size(tmp_path):
    with (tmp_path / "sparse").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(FileError, match="limit of 512 MB"):
        read_file(tmp_path / "sparse")


def test_small_workbook_with_a_vast_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "vast.xlsx")
    assert "span 17,179,869,184 cells" in refusal((tmp_path / "vast.xlsx").read_bytes())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities_are_off(encoding):
    content = (
        '<!DOCTYPE PAGE [<!ENTITY price "1">]><PAGE><ELEMENT><SBP>&price;</SBP></ELEMENT></PAGE>'
    )
    assert "entities are switched off" in refusal(content.encode(encoding))
