"""The publishers' files, which are not part of the repository."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.editions import Edition
from tests.support.product import query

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


def assert_settles(home, code, period, options, in_force, rule):
    """In force: short share, wedge and free shift. Under the rule: shift and short share."""
    study = Edition(home, "scenario", "--market", code, "--period", period, *options)
    name = ", ".join(options[1::2])
    (share, wedge, free_mw, _, sd_mw), (new_share, _, _, shift_mw, _) = query(
        home,
        "SELECT short_share, wedge_per_mwh, free_shift_mw, shift_mw, party_imbalance_sd_mw"
        f" FROM scenario_equilibria WHERE market = '{code}' AND scenario = '{name}'"
        f" AND year(first_date) = {period[:4]} ORDER BY NOT is_baseline",
    )
    assert (share, new_share) == pytest.approx((in_force[0], rule[1]), abs=0.003)
    assert (free_mw, shift_mw) == pytest.approx((in_force[2], rule[0]), abs=0.005 * sd_mw)
    assert wedge == pytest.approx(in_force[1], rel=0.01)
    return study
