"""Installed as a user would, in a new environment outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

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


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """One environment serves both routes, since its dependencies take a minute to install."""
    folder = tmp_path_factory.mktemp("env")
    run(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder)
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
    assert not list(python.parents[1].glob("lib/*/site-packages/sql"))
