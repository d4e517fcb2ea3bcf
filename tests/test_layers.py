"""Imports run one way, and each library is used only where it belongs."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import version

import pytest

from tests.support.product import imbalance
from tests.support.real_data import ROOT

# Each may import from itself, and from any line above its own.
LAYERS = """
    analytics
    reports
    errors local_time
    support markets
    reading
    warehouse
    expectations sources
    ingest
    models
    engines
    settings catalog
    workspace health
    publishing
    portfolio rule_study steps
    defs
    definitions demo
    cli
    __main__
"""
HEIGHTS = {name: n for n, line in enumerate(LAYERS.split("\n")) for name in line.split()}
SOURCE = [
    path.relative_to(ROOT)
    for folder in ("analytics", "reports", "pipelines")
    for path in (ROOT / folder).rglob("*.py")
]


def imports(path):
    for node in ast.walk(ast.parse((ROOT / path).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((*node.module.split("."), alias.name) for alias in node.names)


def layer(parts):
    return parts[1].removesuffix(".py") if parts[0] == "pipelines" else parts[0]


def test_imports_run_one_way():
    upward = [
        (path, name)
        for path in SOURCE
        for name in imports(path)
        if name[0] in ("analytics", "reports", "pipelines")
        and layer(name) != layer(path.parts)
        and HEIGHTS[layer(name)] >= HEIGHTS[layer(path.parts)]
    ]
    assert upward == []


@pytest.mark.parametrize("kind", ["sources", "engines"])
def test_nothing_reaches_into_a_source_or_an_engine(kind):
    folders = {path.parent.name for path in (ROOT / "pipelines" / kind).glob("*/__init__.py")}
    intruders = [
        (path, name)
        for path in SOURCE
        for name in imports(path)
        if name[:2] == ("pipelines", kind) and name[2] in folders and path.parts[:3] != name[:3]
    ]
    assert folders
    assert intruders == []


def test_only_an_engine_asks_which_engine_a_market_has():
    asks = re.compile(r"\.engine\s*(==|!=|in\b|not in\b)")
    outside = [path for path in SOURCE if "engines" not in path.parts]
    assert [path for path in outside if asks.search((ROOT / path).read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("library", "allowed"),
    [
        ("dagster", {"defs", "cli"}),
        ("great_expectations", {"expectations", "publishing"}),
        ("duckdb", set(HEIGHTS) - {"analytics", "reports", "reading", "sources"}),
    ],
)
def test_a_library_stays_in_its_layers(library, allowed):
    users = {layer(path.parts) for path in SOURCE for name in imports(path) if name[0] == library}
    assert users
    assert users <= allowed


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["sql", "FROM periods LIMIT 1"], ["status"], ["explain", "GB", "2021-04-13", "1"]],
)
def test_quick_commands_import_nothing_heavy(whole, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "pipelines", "--home", whole, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert done.stdout
    assert "typer" in imported
    assert not imported & {"dagster", "great_expectations", "pandas", "matplotlib", "scipy"}


@pytest.mark.parametrize("folder", ["pipelines", "reports"])
def test_few_modules_are_loose(folder):
    assert len(list((ROOT / folder).glob("*.py"))) <= 10


def test_a_library_whose_internals_we_use_has_an_upper_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    bounded = {
        each.split(">")[0].replace("-", "_") for each in project["dependencies"] if "<" in each
    }
    names = {name for path in SOURCE for name in imports(path) if name[0] not in HEIGHTS}
    private = {name[0] for name in names if re.search(r"\._[a-z]|\.render\.", ".".join(name))}
    assert {"dagster"} <= private - {"pipelines"} <= bounded
    assert not any(name[0] == "unittest" for name in names)


def test_the_version_is_the_packages(home):
    assert imbalance(home, "--version").out == f"imbalance-monitor {version('imbalance-monitor')}\n"
