import gc
import os
import shutil
import socket
from contextlib import ExitStack

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from pipelines.defs import launch
from pipelines.sources.registry import CLIENTS
from pipelines.warehouse import schema, store
from tests.support import publishers
from tests.support.documents import DOCUMENTS
from tests.support.product import imbalance, leave_charts_blank, load, save, set_clock
from tests.support.server import serving

_COMMENT = schema._comment
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        # Each of these workspaces takes half a minute to make.
        if {"hungary", "by_api", "gb_history"} & set(item.fixturenames):
            item.add_marker(pytest.mark.long)
    # The longest files first, so that no worker is left to finish one alone.
    longest = ("test_installation", "test_crashes", "test_daemon")
    items.sort(key=lambda item: item.path.stem not in longest)


@pytest.fixture(autouse=True, scope="session")
def environment():
    """No test reaches a real publisher or a developer's workspace, waits long, or sees the date."""
    with pytest.MonkeyPatch.context() as patch, socket.socket() as never_listening:
        never_listening.bind(("127.0.0.1", 0))
        for name in list(os.environ):
            if name.startswith(("IMBALANCE_", "ENTSOE_", "ELEXON_", "DAGSTER_")):
                patch.delenv(name)
        # With this set, each new process would compile everything that it imports again.
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        for source in CLIENTS:
            patch.setenv(
                f"IMBALANCE_{source.upper()}_URL",
                f"http://127.0.0.1:{never_listening.getsockname()[1]}",
            )
        patch.setenv("IMBALANCE_REQUESTS_PER_SECOND", "2000")
        patch.setenv("IMBALANCE_BACKOFF_SECONDS", "0.002")
        # Worker processes would not see what tests patch, and the other core is busy anyway.
        patch.setattr("pipelines.support.workers.local_worker_count", lambda: 1)
        patch.setitem(store._DRAFT_SETTINGS, "threads", "1")
        # Describing every column takes longer than most tests' own work.
        patch.setattr(schema, "_comment", lambda db: None)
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
def undrawn(monkeypatch):
    """For tests that publish many reports and look at none of their charts."""
    leave_charts_blank(monkeypatch)


@pytest.fixture
def publisher(monkeypatch):
    """Start a publisher's stand-in, by name, and point the product at it."""
    with ExitStack() as servers:

        def start(name):
            server = servers.enter_context(serving(publishers.ANSWERS[name]))
            monkeypatch.setenv(f"IMBALANCE_{name.upper()}_URL", server.url)
            if name == "entsoe":
                monkeypatch.setenv("ENTSOE_API_TOKEN", publishers.TOKEN)
            return server

        yield start


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's workspace. Tests may add reports and studies to it, but no data."""
    own = tmp_path_factory.getbasetemp()
    # It takes half a minute, so the workers make it once between them.
    made = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "made-demo"
    with FileLock(f"{made}.lock"):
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
    assert load(home, folder).failures == []
    return home


@pytest.fixture(autouse=True, scope="session")
def copied_run_history(tmp_path_factory):
    """Making Dagster's databases takes a second, so each workspace after the first gets a copy."""
    create, made = launch.create_instance, tmp_path_factory.getbasetemp() / "dagster"

    def create_or_copy(folder):
        if not made.exists():
            create(made)
        shutil.copytree(made, folder)

    gc.set_threshold(200_000)  # as the command does
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(launch, "create_instance", create_or_copy)
        yield
