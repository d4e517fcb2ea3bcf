import random
import shutil
import signal

import pytest

from tests.support import crash, files, publishers
from tests.support.product import imbalance, load, save, tables
from tests.support.server import serving

pytestmark = pytest.mark.usefixtures("recorded")
RUN = ("run", "--from", "2021-04-13", "--to", "2021-04-13")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """A workspace before the run, its tables before and after, and the run's length in points."""
    folder = tmp_path_factory.mktemp("undisturbed")
    start, end = folder / "start", folder / "end"
    imbalance(start, "import", save(folder, "old.xml", files.BMREPORTS))
    shutil.copytree(start, end)
    with serving(publishers.elexon) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("IMBALANCE_ELEXON_URL", server.url)
        _, point_count = crash.in_process(crash.killed_at, 0, end, RUN)
        assert tables(start) != tables(end)
        yield start, tables(start), tables(end), point_count


@pytest.mark.parametrize(
    "tenth", [pytest.param(n, marks=[] if n == 6 else pytest.mark.long) for n in range(10)]
)
def test_after_a_kill_the_warehouse_is_whole_and_the_next_run_catches_up(home, undisturbed, tenth):
    start, before, after, point_count = undisturbed
    shutil.copytree(start, home)
    point = 1 + int((tenth + random.Random(tenth).random()) / 10 * (point_count - 1))
    assert crash.in_process(crash.killed_at, point, home, RUN)[0] == -signal.SIGKILL
    assert tables(home) in (before, after)
    result = imbalance(home, *RUN)
    assert tables(home) == after
    assert result.out.count("edition-1") == 2


@pytest.mark.long
def test_after_a_failed_write_the_warehouse_is_as_it_was(home, undisturbed):
    start, before, after, _ = undisturbed
    shutil.copytree(start, home)
    size_bytes = (home / "warehouse.duckdb").stat().st_size
    for limit_bytes in (size_bytes // 2, size_bytes):  # while copying, then while writing
        _, result = crash.in_process(crash.with_full_disk, limit_bytes, home, RUN)
        assert result.status == 1
        assert "could not be written, and is as it was" in result.errors[0]
        assert tables(home) == before
    _, result = crash.in_process(crash.with_full_disk, 1000, home, RUN)  # before Dagster can start
    assert (len(result.errors), tables(home)) == (1, before)
    imbalance(home, *RUN)
    assert tables(home) == after


@pytest.mark.long
def test_kill_during_the_very_first_run(home, undisturbed):
    assert crash.in_process(crash.killed_at, 30, home, RUN)[0] == -signal.SIGKILL
    assert load(home).failures == []
    assert "GB-2021-04.pdf" in imbalance(home, *RUN).out
