import json

import pytest

from pipelines.warehouse import schema
from pipelines.warehouse.dictionary import dictionary
from tests.support.product import imbalance
from tests.support.real_data import ROOT


@pytest.mark.parametrize(
    "path", sorted((schema.SQL / "examples").glob("*.sql")), ids=lambda path: path.stem
)
def test_each_example_answers_on_the_demo(demo, path):
    assert json.loads(imbalance(demo, "sql", path, "--format", "json").out)


def test_every_declaration_is_read():
    declared = sum(path.read_text().count("CREATE TABLE") for path in schema.declaration_files())
    assert len(schema.tables()) == declared


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs/data-dictionary.md").read_text("utf-8") == dictionary(), (
        "run: make dictionary"
    )
