"""The demo: simulated files through the ordinary pipeline, to the ordinary reports."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

from analytics.support.windows import Window, Years
from pipelines.defs.launch import launch
from pipelines.demo import great_britain, hungary
from pipelines.errors import UserError
from pipelines.local_time import DAY
from pipelines.publishing.standing import Shelf
from pipelines.publishing.writing import write_all
from pipelines.support.progress import stage
from pipelines.warehouse.store import reading
from pipelines.workspace import Workspace

_SEED = 2021
_QUARTER = Window("quarter", date(2021, 1, 1))


def _files(random: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    """One quarter in full, with an event in GB. Around it, enough prices to compare it with."""
    first, last = _QUARTER.first_day, _QUARTER.last_day
    yield from great_britain.files(random, first, last, tight_day=date(2021, 3, 17))
    yield from hungary.files(random, first, last)
    yield from great_britain.files(random, date(2020, 3, 1), first - DAY, with_stacks=False)
    # Two years, with Hungary's move to one price in the middle.
    yield hungary.plain_file(random, date(2020, 7, 1), first - DAY)
    yield hungary.plain_file(random, last + DAY, date(2022, 6, 30))


def run_demo(workspace: Workspace) -> list[Path]:
    """Returns the reports' files, with the index last."""
    folder = workspace.home / "simulated-files"
    if not folder.exists() and (workspace.archive.exists() or workspace.warehouse.exists()):
        raise UserError(
            f"{workspace.home} holds other data; give the demo a folder of its own with --home."
        )
    folder.mkdir(parents=True, exist_ok=True)
    with stage("Simulating"):
        for name, body in _files(np.random.default_rng(_SEED)):
            if not (folder / name).exists() or (folder / name).read_bytes() != body:
                (folder / name).write_bytes(body)
    if failures := launch(workspace, "load", paths=[str(folder)]).notices.failures:
        raise UserError(" ".join(failures))
    with reading(workspace.warehouse) as db:
        shelf, month = Shelf(workspace, db), Window.around("month", _QUARTER.last_day)
        reports = [
            shelf.market("GB", month),
            shelf.market("HU", month),
            shelf.comparison([], _QUARTER),
            shelf.history("HU", Years(2020, 2022)),
        ]
        published = write_all(workspace, reports, is_on_request=True, only_if_new=False)
    if published.notices.failures:
        raise UserError(" ".join(published.notices.failures))
    return [*published.files, workspace.reports / "index.html"]
