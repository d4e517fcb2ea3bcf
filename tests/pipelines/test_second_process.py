"""The second process changes how long work takes, and nothing else."""

import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial

import psutil
import pytest

from pipelines.publishing import editions
from pipelines.publishing.writing import Task, write_all
from pipelines.support import second_process
from pipelines.workspace import Workspace
from reports.model import Report, Section, Text
from tests.support.markets import plain_csv
from tests.support.product import save
from tests.support.real_data import ROOT

_TWO_CORES = "from pipelines import second_process as it; it._core_count = lambda: 2\n"


@pytest.fixture
def other_id(monkeypatch):
    """The id of a new second process."""
    monkeypatch.setattr(second_process, "_core_count", lambda: 2)
    second_process._connection.cache_clear()
    second_process.start("json")
    yield second_process.call(os.getpid)
    second_process._connection().close()
    second_process._connection.cache_clear()


def test_work_is_shared_and_comes_back_in_order(other_id):
    done = list(second_process.shared(lambda n: (n * n, os.getpid()), range(30)))
    assert [square for square, _ in done] == [n * n for n in range(30)]
    assert {process for _, process in done} == {os.getpid(), other_id}
    assert other_id != os.getpid()


def test_an_error_is_raised_here_as_itself(other_id):
    with pytest.raises(ZeroDivisionError):
        list(second_process.shared(lambda n: 1 / n, range(5)))
    assert second_process.call(os.getpid) == other_id


def test_nothing_is_lost_if_it_is_killed(other_id):
    def work(n):
        if os.getpid() == other_id:
            os.kill(other_id, signal.SIGKILL)
        return n

    assert list(second_process.shared(work, range(20))) == list(range(20))
    assert second_process.call(os.getpid) == os.getpid()


def test_it_ends_when_the_first_process_is_killed():
    script = "import os; it.start(); print(it.call(os.getpid), flush=True); os.kill(os.getpid(), 9)"
    done = subprocess.run([sys.executable, "-c", _TWO_CORES + script], capture_output=True)
    with suppress(psutil.NoSuchProcess):
        other = psutil.Process(int(done.stdout))
        for _ in range(600):
            if other.status() == psutil.STATUS_ZOMBIE:
                break
            time.sleep(0.05)
        assert other.status() == psutil.STATUS_ZOMBIE
    assert done.returncode == -signal.SIGKILL


def candidate(name, text):
    return editions.Candidate(
        "GB", name, Report("Title", "", False, [Text(text)], [Section("Method", [])])
    )


def test_reports_are_the_same_wherever_they_were_drawn(other_id, tmp_path):
    together, singly = Workspace.at(tmp_path / "together"), Workspace.at(tmp_path / "singly")
    together.create(), singly.create()
    names = [f"2021-0{month}" for month in range(1, 6)]
    tasks = [Task(name, partial(candidate, name, name)) for name in names]
    tasks.insert(1, Task("odd report", lambda: 1 / 0))
    published = write_all(together, tasks)
    (failure,) = published.notices.failures
    assert "The odd report could not be written: ZeroDivisionError" in failure
    expected = [editions.publish(singly, candidate(name, name)).files[0] for name in names]
    assert [file.read_text() for file in published.files[::2]] == [f.read_text() for f in expected]
    assert "2021-05" in (together.reports / "index.html").read_text()


def test_an_edition_published_meanwhile_is_not_overwritten(home):
    workspace = Workspace.at(home)
    workspace.create()
    ours = candidate("2021-01", "Ours")
    proof = editions.prove(workspace, ours)
    theirs = editions.publish(workspace, candidate("2021-01", "Theirs"))
    assert editions.commit(workspace, ours, proof).number == 2
    assert "Theirs" in theirs.files[0].read_text()


def test_a_terminal_sees_every_stage_and_the_validator_is_not_loaded_twice(home, tmp_path):
    file = save(tmp_path, "fr.csv", plain_csv("FR", short_price=[9e9] + [50] * 743))
    script = (
        "import atexit, sys; from pipelines.cli.main import main\n"
        "atexit.register(lambda: print('Loaded here:', 'great_expectations' in sys.modules))\n"
        "main()"
    )
    screen, terminal = pty.openpty()
    command = [sys.executable, "-c", _TWO_CORES + script, "--home", home, "import", file]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "200"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, cwd=ROOT, env=environment
    ) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(screen, 65536):
                shown += chunk
        printed = process.stdout.read().decode()
    os.close(screen)
    stages = (b"Starting", b"Copying files", b"Reading and validating", b"Computing", b"quarantine")
    assert [stage for stage in stages if stage not in shown] == []
    assert "Loaded 1 file" in printed
    assert "Loaded here: False" in printed
    assert "\x1b" not in printed
