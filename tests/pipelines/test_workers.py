"""Worker processes change how long work takes, and nothing else."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

import psutil
import pytest

from pipelines.errors import UserError
from pipelines.publishing import editions
from pipelines.publishing.standing import Standing
from pipelines.publishing.writing import write_all
from pipelines.support import workers
from pipelines.support.workers import Workers
from pipelines.workspace import Workspace
from tests.support.editions import bare_report
from tests.support.markets import plain_csv
from tests.support.product import save
from tests.support.real_data import ROOT


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(workers, "local_worker_count", lambda: 2)


def test_work_is_shared_and_comes_back_in_order():
    done = list(Workers().map(lambda n: (n * n, os.getpid()), range(30)))
    assert [square for square, _ in done] == [n * n for n in range(30)]
    assert os.getpid() not in {process for _, process in done}
    assert list(Workers().map(lambda _: os.getpid(), ["one task"])) == [os.getpid()]


def test_an_error_is_raised_here_as_itself_and_a_kill_as_a_sentence():
    with pytest.raises(ZeroDivisionError):
        list(Workers().map(lambda n: 1 / n, range(5)))
    with pytest.raises(UserError, match="A worker process was killed"):
        list(Workers().map(lambda _: os.kill(os.getpid(), signal.SIGKILL), range(5)))
    assert list(Workers().map(abs, [-1, -2])) == [1, 2]


@pytest.mark.long
def test_they_end_when_the_first_process_is_killed():
    script = (
        "import os; from pipelines.support import workers as it\n"
        "it.local_worker_count = lambda: 2\n"
        "print(*set(it.Workers().map(lambda _: os.getpid(), range(9))), flush=True)\n"
        "os.kill(os.getpid(), 9)"
    )
    # This returns only when every process that holds the output has ended.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=200)
    assert done.returncode == -signal.SIGKILL
    for worker_id in map(int, done.stdout.split()):
        with suppress(psutil.NoSuchProcess):
            assert psutil.Process(worker_id).status() == psutil.STATUS_ZOMBIE


def report(text):
    return bare_report("Title", headline=text)


def candidate(name, text):
    return editions.Candidate("GB", name, report(text))


def test_reports_are_the_same_wherever_they_were_drawn(tmp_path):
    together, singly = Workspace.at(tmp_path / "together"), Workspace.at(tmp_path / "singly")
    together.create(), singly.create()
    names = [f"2021-0{month}" for month in range(1, 6)]
    reports = [Standing("GB", name, name, partial(report, name), "", True, True) for name in names]
    reports.insert(1, Standing("GB", "odd", "odd report", lambda: 1 / 0, "", True, True))
    published = write_all(together, reports, is_on_request=True, only_if_new=False)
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


@pytest.mark.long
def test_a_terminal_sees_every_stage(home, tmp_path):
    file = save(tmp_path, "fr.csv", plain_csv("FR", short_price=[9e9] + [50] * 743))
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "pipelines", "--home", home, "import", file]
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
    assert "\x1b" not in printed
