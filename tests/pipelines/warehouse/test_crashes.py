import shutil
import signal

import pytest

from tests.support import crash, files, publishers
from tests.support.product import imbalance, load, save, tables
from tests.support.server import serving

pytestmark = [pytest.mark.long, pytest.mark.usefixtures("recorded")]
RUN = ("run", "--from", "2021-04-13", "--to", "2021-04-13")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """A workspace before the run, its tables before and after, and copies from along the way."""
    folder = tmp_path_factory.mktemp("undisturbed")
    start, end = folder / "start", folder / "end"
    imbalance(start, "import", save(folder, "old.xml", files.BMREPORTS))
    shutil.copytree(start, end)
    with serving(publishers.elexon) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("IMBALANCE_ELEXON_URL", server.url)
        _, copies = crash.in_process(crash.copied_along_the_way, folder, end, RUN)
        assert tables(start) != tables(end)
        yield start, tables(start), tables(end), copies


def assert_whole_and_catches_up(home, before, after):
    assert tables(home) in (before, after)
    result = imbalance(home, *RUN)
    assert tables(home) == after
    assert result.out.count("edition-1") == 2


@pytest.mark.parametrize("tenth", range(10))
def test_wherever_a_run_stops_the_warehouse_is_whole_and_the_next_catches_up(undisturbed, tenth):
    _, before, after, copies = undisturbed
    in_order = list(copies.values())
    assert len(in_order) >= 10
    assert_whole_and_catches_up(in_order[tenth * (len(in_order) - 1) // 9], before, after)


def test_a_kill_while_the_warehouse_is_written_leaves_no_lock_behind(home, undisturbed):
    start, before, after, copies = undisturbed
    shutil.copytree(start, home)
    assert crash.in_process(crash.killed_at, max(copies) // 2, home, RUN)[0] == -signal.SIGKILL
    assert (home / ".draft").exists()
    assert_whole_and_catches_up(home, before, after)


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


def test_kill_during_the_very_first_run(home, undisturbed):
    assert crash.in_process(crash.killed_at, 30, home, RUN)[0] == -signal.SIGKILL
    assert load(home).failures == []
    assert "GB-2021-04.pdf" in imbalance(home, *RUN).out
