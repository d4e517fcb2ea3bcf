"""The publishers' files, which are not part of the repository."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"

needs_real_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the publishers' files are not in ../shared/data"
)


@contextmanager
def elexon_replay(*options):
    """The base URL of a loopback server that answers with Elexon's real figures."""
    command = [sys.executable, SHARED / "tools/elexon_replay.py", "--seconds", "600", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.kill()
