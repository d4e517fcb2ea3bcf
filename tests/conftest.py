import gc
import os
import shutil
import socket
from contextlib import ExitStack
from functools import cache

import pytest
from alembic.script import ScriptDirectory
from filelock import FileLock
from hypothesis import HealthCheck, settings

from pipelines.defs import launch
from pipelines.sources.registry import CLIENTS
from pipelines.support.garbage import collect_less_often
from pipelines.warehouse import schema, store
from tests.support import files, operators, publishers, shortcuts
from tests.support.documents import DOCUMENTS
from tests.support.product import imbalance, leave_charts_blank, load, save, set_clock
from tests.support.server import serving

_COMMENT = schema._comment


def pytest_configure(config):
    settings.register_profile(
        "seeded",
        derandomize=True,
        database=None,
        deadline=None,
        # The quick tests try every property, on fewer examples.
        max_examples=20 if config.option.markexpr == "not long" else 100,
        suppress_health_check=list(HealthCheck),
    )
    settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        # Each of these workspaces takes up to half a minute to make.
        if {"demo", "hungary", "europe", "by_api", "gb_history"} & set(item.fixturenames):
            item.add_marker(pytest.mark.long)
    # The longest files first, so that no worker is left to finish one alone.
    longest = ("installation", "crashes", "daemon", "releases", "workers", "real_", "run")
    items.sort(key=lambda item: not item.path.stem.removeprefix("test_").startswith(longest))


@pytest.fixture(autouse=True, scope="session")
def environment():
    """No test reaches a real publisher or a developer's workspace, waits long, or sees the date."""
    with pytest.MonkeyPatch.context() as patch, socket.socket() as never_listening:
        never_listening.bind(("127.0.0.1", 0))
        for name in list(os.environ):
            if name.startswith(
                (
                    "IMBALANCE_",
                    "ENTSOE_",
                    "ELEXON_",
                    "DAGSTER_",
                    "NETZTRANSPARENZ_",
                    "RTE_",
                    "TENNET_",
                )
            ):
                patch.delenv(name)
        # With this set, each new process would compile everything that it imports again.
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        for source in CLIENTS:
            patch.setenv(
                f"IMBALANCE_{source.upper()}_URL",
                f"http://127.0.0.1:{never_listening.getsockname()[1]}",
            )
        patch.setenv("IMBALANCE_REQUESTS_PER_SECOND", "2000")
        patch.setenv("IMBALANCE_BACKOFF_SECONDS", "0.0002")
        # Worker processes would not see what tests patch, and the other core is busy anyway.
        patch.setattr("pipelines.support.workers.local_worker_count", lambda: 1)
        patch.setitem(store._DRAFT_SETTINGS, "threads", "1")
        # Describing every column takes longer than most tests' own work.
        patch.setattr(schema, "_comment", lambda db: None)
        shortcuts.validate_briefly(patch)
        shortcuts.drop_events(patch)
        leave_charts_blank(patch)
        set_clock(patch, "2026-10-15 12:00")
        yield


@pytest.fixture
def home(tmp_path):
    return tmp_path / "home"


@pytest.fixture
def commented(monkeypatch):
    """For tests that read the descriptions inside a warehouse."""
    monkeypatch.setattr(schema, "_comment", _COMMENT)


@pytest.fixture
def validated(monkeypatch):
    """Great Expectations runs every expectation, and writes its Data Docs."""
    shortcuts.validate_in_full(monkeypatch)


@pytest.fixture
def recorded(monkeypatch):
    """Dagster stores the events of its runs."""
    shortcuts.record_events(monkeypatch)


@pytest.fixture
def drawn(monkeypatch):
    """Reports have their charts."""
    shortcuts.draw_in_full(monkeypatch)


@pytest.fixture
def sketched(monkeypatch):
    """For tests that read what charts say, but not how they are laid out."""
    shortcuts.sketch_charts(monkeypatch)


@pytest.fixture
def prices_only(monkeypatch):
    """For tests that load again and again, and read no metrics."""
    shortcuts.build_only(monkeypatch, "periods", "coverage")


@pytest.fixture
def publisher(monkeypatch):
    """Start a publisher's stand-in, by name, and point the product at it."""
    with ExitStack() as servers:

        def start(name):
            server = servers.enter_context(serving(publishers.ANSWERS[name]))
            monkeypatch.setenv(f"IMBALANCE_{name.upper()}_URL", server.url)
            if name == "entsoe":
                monkeypatch.setenv("ENTSOE_API_TOKEN", publishers.TOKEN)
            for variable, value in operators.ENVIRONMENTS.get(name, {}).items():
                monkeypatch.setenv(variable, value)
            return server

        yield start


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's workspace. Tests may add reports and studies to it, but no data."""
    own = tmp_path_factory.getbasetemp()
    # It takes half a minute, so the workers make it once between them.
    made = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "made-demo"
    with FileLock(f"{made}.lock"), shortcuts.no_shortcuts():
        if not (made / "reports/HU/2020..2022").exists():
            imbalance(made, "demo")
    return shutil.copytree(made, own / "demo")


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")
    for name, content in DOCUMENTS.items():
        save(folder, name, content)
    return folder


@pytest.fixture(scope="session")
def whole(tmp_path_factory, folder):
    """A workspace with those documents loaded. Tests read it, or change a copy."""
    home = tmp_path_factory.mktemp("whole")
    # In full, so that whatever is compared with it also shows that the shortcuts change nothing.
    with shortcuts.no_shortcuts():
        assert load(home, folder).failures == []
    return home


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """A workspace with two French periods. Tests read it, or change a copy."""
    home = tmp_path_factory.mktemp("small")
    load(home, save(home, "plain.csv", files.PLAIN))
    return home


@pytest.fixture(autouse=True, scope="session")
def copied_run_history(tmp_path_factory):
    """Making Dagster's databases takes a second, so each workspace after the first gets a copy."""
    create, made = launch.create_instance, tmp_path_factory.getbasetemp() / "dagster"

    def create_or_copy(folder):
        if not made.exists():
            create(made)
        shutil.copytree(made, folder)

    collect_less_often()  # as the command does
    gc.freeze()  # so that no sweep goes through the libraries again
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(launch, "create_instance", create_or_copy)
        # Otherwise every one of Dagster's migrations is imported again for each file that it opens.
        patch.setattr(ScriptDirectory, "from_config", cache(ScriptDirectory.from_config))
        yield
