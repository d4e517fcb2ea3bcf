import re
import subprocess
import sys

import pytest

from tests.support.real_data import ROOT


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [("analytics", "pipelines|reports|dagster|duckdb"), ("reports", "pipelines|dagster|duckdb")],
)
def test_a_layer_imports_only_those_below_it(folder, forbidden):
    pattern = re.compile(rf"^\s*(from|import) ({forbidden})\b", re.M)
    assert [
        path for path in (ROOT / folder).rglob("*.py") if pattern.search(path.read_text("utf-8"))
    ] == []


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["sql", "FROM periods LIMIT 1"], ["status"], ["explain", "GB", "2021-03-01", "1"]],
)
def test_quick_commands_import_nothing_heavy(demo, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "pipelines", "--home", demo, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert done.stdout
    assert "typer" in imported
    assert not imported & {"dagster", "great_expectations", "pandas", "matplotlib", "scipy"}
