"""The real Dagster daemon, started as a user starts it."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from urllib.request import urlopen

import psutil
import pytest

from tests.support import files
from tests.support.mail import free_port
from tests.support.product import imbalance, save
from tests.support.server import Answer, serving

pytestmark = pytest.mark.long


def test_serve_fires_the_schedule_imports_the_inbox_and_alerts(home, monkeypatch):
    # France has no token, so each refresh fails, but only after it has published Great Britain.
    save(
        home,
        "imbalance.toml",
        '[refresh]\nmarkets = ["GB", "FR"]\ncron = "* * * * *"\nfirst_date = 2015-03-01\n'
        "[markets.GB]\nsources = []\n",
    )
    save(home, "inbox/dropped.xml", files.BMREPORTS)
    port = free_port()
    command = [sys.executable, "-m", "pipelines", "--home", home, "serve", "--port", str(port)]

    def is_done():
        loaded = imbalance(home, "sql", "SELECT min(settlement_date) FROM periods", status=None).out
        return (
            hook.asked
            and "2015-03-29" in loaded
            and list(home.glob("reports/GB/2015-03/edition-1/*.pdf"))
        )

    with serving(lambda asked: Answer()) as hook, (home / "log").open("w") as log:
        monkeypatch.setenv("IMBALANCE_ALERT_WEBHOOK", hook.url)
        server = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
        try:
            deadline = time.monotonic() + 400
            while not is_done() and server.poll() is None and time.monotonic() < deadline:
                time.sleep(2)
            assert is_done(), (home / "log").read_text()[-3000:]
            with urlopen(f"http://127.0.0.1:{port}/server_info") as reply:
                assert "dagster_version" in json.load(reply)
        finally:
            family = psutil.Process(server.pid).children(recursive=True)
            server.send_signal(signal.SIGHUP)
            with suppress(subprocess.TimeoutExpired):
                server.wait(60)
            _, orphans = psutil.wait_procs(family, 60)
            orphans = [each.cmdline() for each in orphans if each.status() != psutil.STATUS_ZOMBIE]
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)
    assert (server.returncode, orphans) == (0, [])
    assert "ENTSO-E needs a token" in json.loads(hook.asked[0].body)["text"]
