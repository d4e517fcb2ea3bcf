"""Installed as a user would, in a new environment outside the checkout."""

import os
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import distribution
from importlib.util import cache_from_source
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import files
from tests.support.product import save
from tests.support.real_data import ROOT


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def with_their_own(requirements):
    """The names of the packages that installing these would bring."""
    seen, waiting = set(), list(map(Requirement, requirements))
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        for extra in {"", *wanted.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                own = map(Requirement, distribution(name).requires or ())
                waiting += (r for r in own if not r.marker or r.marker.evaluate({"extra": extra}))
    return {name for name, _ in seen}


def link_with_bytecode(source, target):
    pairs = [(source, target)]
    if source.suffix == ".py":
        pairs.append((Path(cache_from_source(source)), Path(cache_from_source(target))))
    for old, new in pairs:
        if old.exists() and not new.exists():
            new.parent.mkdir(parents=True, exist_ok=True)
            try:
                new.hardlink_to(old)
            except OSError:  # on another disk
                shutil.copy2(old, new)


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """One environment serves both routes.

    It starts with the declared dependencies and nothing else. They come from the environment that
    runs the tests, since installing and compiling them again takes minutes.
    """
    folder = tmp_path_factory.mktemp("env")
    run(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder)
    (packages,) = folder.glob("lib/*/site-packages")
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    for name in with_their_own(declared):
        for file in distribution(name).files:
            if ".." not in file.parts:  # which leaves out their commands
                link_with_bytecode(Path(file.locate()), packages / file)
    yield folder / "bin/python"
    shutil.rmtree(folder)


@pytest.mark.long
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_installed_package_reports_and_loads_the_definitions(tmp_path, python, route):
    pip = (sys.executable, "-m", "pip", "--python", python, "--quiet")
    run(*pip, "uninstall", "--yes", "imbalance-monitor", cwd=tmp_path)
    requirement = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", ROOT, cwd=tmp_path)
        (requirement,) = tmp_path.glob("*.whl")
    run(
        *pip,
        "install",
        "--no-compile",
        "--constraint",
        ROOT / "constraints.txt",
        requirement,
        cwd=tmp_path,
    )

    command = python.with_name("imbalance")
    if route == "wheel":
        assert "GB-2021-03.pdf" in run(command, "demo", cwd=tmp_path)
    else:  # the same code, so a small job is enough to show that its files came too
        run(command, "import", save(tmp_path, "plain.csv", files.PLAIN), cwd=tmp_path)
        day = ("--market", "FR", "--period", "2023-10-13")
        assert "FR-2023-10-13.pdf" in run(command, "report", *day, cwd=tmp_path)
    check = (
        "import dagster, pipelines.definitions as d; dagster.Definitions.validate_loadable(d.defs);"
        " print(d.__file__)"
    )
    assert run(python, "-c", check, cwd=tmp_path).startswith(str(python.parents[1]))
    installed = {path.name for path in python.parents[1].glob("lib/*/site-packages/*")}
    assert installed & {"pipelines", "sql", "pytest", "openpyxl", "dask"} == {"pipelines"}
